// What is coded, and in how many steps.
import type { SampleArray } from '../../../core/image.js';

/** A stack of planes of integers. */
export interface Planes {
  width: number;
  height: number;
  bands: number;
  /** Plane after plane. */
  values: SampleArray;
  /** Bounds of the valid values, as `values` reads them. */
  least: number;
  most: number;
  /** Nonzero where a sample is coded: for one plane, which all then share, or for each. */
  valid?: Uint8Array | undefined;
}

/** Rows that advance together. */
export const LANES = 16;
/** Columns between one strip's end and the next one's start, which no term reaches across. */
const GAP = 4;
type Shape = Pick<Planes, 'width' | 'height' | 'bands'>;

/** Limits of the format, which bound a decoder's memory and time. */
const MAX_STEPS = 2 ** 16;
const MAX_TOTAL_STEPS = 2 ** 20;

/** Rows follow each other closely where no term looks further right than the north-east. */
export const SHORT_LAG = 2;
export const LONG_LAG = 4;

export function measure({ width, height }: Shape, lag: number): { period: number; steps: number } {
  const period = Math.max(width + GAP, LANES * lag);
  const last = height - 1;
  return { period, steps: Math.floor(last / LANES) * period + (last % LANES) * lag + width };
}

export function withinLimits(planes: Shape): boolean {
  const { steps } = measure(planes, LONG_LAG);
  return (planes.bands === 1 || steps <= MAX_STEPS) && steps * planes.bands <= MAX_TOTAL_STEPS;
}

/** Whether differences may need more than 16 bits, and so are multiplied as floats. */
export function isDeep({ least, most }: Planes): boolean {
  return most - least >= 2 ** 16;
}
