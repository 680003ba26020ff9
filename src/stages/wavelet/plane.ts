import { roundUp } from '../../core/bits/integers.js';
import { invalidArgument } from '../../core/errors.js';
import type { Rectangle } from '../../core/image.js';

export const LEVELS = 3;

/** One band of samples or coefficients, row after row. */
export interface Plane {
  width: number;
  height: number;
  values: Int32Array;
}

/** Coarsest first. The first letter is the horizontal filter (CCSDS 122.0-B-2, figure 3-2). */
export const SUBBANDS = ['LL3', 'HL3', 'LH3', 'HH3', 'HL2', 'LH2', 'HH2', 'HL1', 'LH1', 'HH1'] as const;
export type SubbandName = (typeof SUBBANDS)[number];

/** Repeats the last column and row up to multiples of 8 (3.2.5). */
export function padPlane(samples: ArrayLike<number>, width: number, height: number): Plane {
  if (!(width >= 1 && height >= 1) || samples.length !== width * height) {
    throw invalidArgument(
      `A ${width}×${height} plane needs ${width * height} samples, but has ${samples.length}.`,
    );
  }
  const size = { width: roundUp(width, 8), height: roundUp(height, 8) };
  const values = new Int32Array(size.width * size.height);
  for (let y = 0; y < size.height; y++) {
    const row = Math.min(y, height - 1) * width;
    for (let x = 0; x < size.width; x++) values[y * size.width + x] = samples[row + Math.min(x, width - 1)];
  }
  return { ...size, values };
}

export function cropPlane(plane: Plane, { x, y, width, height }: Rectangle): Plane {
  const values = new Int32Array(width * height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * plane.width + x;
    values.set(plane.values.subarray(start, start + width), row * width);
  }
  return { width, height, values };
}

/** Where a subband lies in a transformed plane (figure 3-2). */
export function subbandRectangle(plane: Pick<Plane, 'width' | 'height'>, name: SubbandName): Rectangle {
  const level = Number(name[2]);
  const width = plane.width >> level;
  const height = plane.height >> level;
  return { x: name[0] === 'H' ? width : 0, y: name[1] === 'H' ? height : 0, width, height };
}

/** A copy of one subband of a transformed plane. */
export function extractSubband(plane: Plane, name: SubbandName): Plane {
  return cropPlane(plane, subbandRectangle(plane, name));
}
