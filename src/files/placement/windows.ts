// Cuts a strip of rows into windows: stretches of the file that are read or written in one call.
import type { ImageShape } from '../../core/image.js';
import { PIECE_BYTES } from '../bytes.js';
import { type Axis, blocksOf, extentOf, lineAxes, type Placement, storedBits } from './placement.js';

export interface Window {
  /** Undefined in an absent block. */
  offset: number | undefined;
  /** Where its first sample is in the strip. */
  at: number;
  /** Each with its step in the strip. */
  axes: (Axis & { step: number })[];
}

export const samplesIn = (axes: readonly Axis[]): number =>
  axes.reduce((product, { count }) => product * count, 1);

/** A window spans gaps, but never samples of other rows, which another thread may be writing. */
export function* windowsOf(
  shape: ImageShape,
  placement: Placement,
  top: number,
  rows: number,
): Generator<Window> {
  const { width, height } = shape;
  const bits = storedBits(shape, placement);
  const storedTop = placement.bottomUp ? height - top - rows : top;
  const steps = { width: 1, height: placement.bottomUp ? -width : width, bands: rows * width };
  const firstRow = placement.bottomUp ? (rows - 1) * width : 0;
  const wholeAxes = placement.packedBits ? lineAxes(placement) : 0;
  for (const { offset, start, axes: all } of blocksOf(shape, placement, storedTop, rows)) {
    const down = all.find(({ dimension }) => dimension === 'height') as Axis;
    const first = Math.max(storedTop, start.height);
    const taken = Math.min(storedTop + rows, start.height + down.count) - first;
    const axes = all.map((axis) => ({
      dimension: axis.dimension,
      count: axis === down ? taken : axis.count,
      stride: axis.stride,
      step: steps[axis.dimension],
    }));
    let cut = wholeAxes;
    while (
      cut < 2 &&
      axes[cut].count === all[cut].count &&
      extentOf(axes.slice(0, cut + 1), bits) <= PIECE_BYTES
    )
      cut++;
    const [a, b, c] = axes.map(({ count, stride }, index) =>
      index < cut ? count : index > cut ? 1 : Math.ceil(PIECE_BYTES / stride),
    );
    const part = (index: number, most: number, done: number): Window['axes'][0] => {
      const { dimension, count, stride, step } = axes[index];
      return { dimension, count: Math.min(most, count - done), stride, step };
    };
    const origin = (first - start.height) * down.stride;
    const corner = firstRow + start.width + (first - storedTop) * steps.height + start.bands * steps.bands;
    for (let k = 0; k < axes[2].count; k += c) {
      for (let j = 0; j < axes[1].count; j += b) {
        for (let i = 0; i < axes[0].count; i += a) {
          const within = origin + i * axes[0].stride + j * axes[1].stride + k * axes[2].stride;
          yield {
            offset: offset === undefined ? undefined : offset + within,
            at: corner + i * axes[0].step + j * axes[1].step + k * axes[2].step,
            axes: [part(0, a, i), part(1, b, j), part(2, c, k)],
          };
        }
      }
    }
  }
}

/** How many of the fastest axes have no gap, with `spacing` giving the distance along an axis. */
export function denseAxes<Each extends Axis>(
  axes: Each[],
  unit: number,
  spacing: (axis: Each) => number,
): number {
  let length = unit;
  for (const [index, axis] of axes.entries()) {
    if (axis.count > 1 && spacing(axis) !== length) return index;
    length *= axis.count;
  }
  return axes.length;
}

/** Pairs each row of each band in a window with its place in the strip. */
export function forEachRow(
  { at, axes }: Window,
  visit: (inWindow: number, step: number, inStrip: number, count: number) => void,
): void {
  const spacings = [1, axes[0].count, axes[0].count * axes[1].count];
  const across = axes.findIndex(({ dimension }) => dimension === 'width');
  const [inner, outer] = [across === 0 ? 1 : 0, across === 2 ? 1 : 2];
  // Numbers that came through a division are doubles, which would slow every loop that they reach.
  const [step, count] = [spacings[across] | 0, axes[across].count | 0];
  for (let j = 0; j < axes[outer].count; j++) {
    for (let i = 0; i < axes[inner].count; i++) {
      const inStrip = at + i * axes[inner].step + j * axes[outer].step;
      visit((i * spacings[inner] + j * spacings[outer]) | 0, step, inStrip >>> 0, count);
    }
  }
}
