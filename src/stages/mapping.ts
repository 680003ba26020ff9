import { requireInteger } from '../core/errors.js';
import { sampleRange } from '../core/image.js';

/** 0, −1, 1, −2, … become 0, 1, 2, 3, … */
export function fold(value: number): number {
  return ((value << 1) ^ (value >> 31)) >>> 0;
}

export function unfold(folded: number): number {
  return (folded >>> 1) ^ -(folded & 1);
}

/** Kiely's appendix C, which is equation 19 of CCSDS 122.0-B-2, for values from `min` to `max`. */
export function mapDifference(value: number, previous: number, min: number, max: number): number {
  const difference = value - previous;
  const theta = Math.min(previous - min, max - previous);
  return Math.abs(difference) <= theta ? fold(difference) : theta + Math.abs(difference);
}

export function unmapDifference(mapped: number, previous: number, min: number, max: number): number {
  const theta = Math.min(previous - min, max - previous);
  if (mapped <= 2 * theta) return previous + unfold(mapped);
  // Past θ only one direction is left: away from the nearer end of the range.
  return theta === previous - min ? min + mapped : max - mapped;
}

/** Maps signed `depth`-bit values in order, the value before the first being 0. */
export function mapDifferences(values: Int32Array, depth: number): Uint32Array {
  const { min, max } = sampleRange({ bitDepth: requireInteger('depth', depth, 1, 32), signed: true });
  const mapped = new Uint32Array(values.length);
  for (let index = 0, previous = 0; index < values.length; previous = values[index++]) {
    const value = requireInteger('A quantized value', values[index], min, max, 'VALUE_OUT_OF_RANGE');
    mapped[index] = mapDifference(value, previous, min, max);
  }
  return mapped;
}

export function unmapDifferences(mapped: Uint32Array, depth: number): Int32Array {
  const { min, max } = sampleRange({ bitDepth: requireInteger('depth', depth, 1, 32), signed: true });
  const values = new Int32Array(mapped.length);
  for (let index = 0, previous = 0; index < mapped.length; previous = values[index++]) {
    const value = requireInteger('A mapped value', mapped[index], 0, max - min, 'VALUE_OUT_OF_RANGE');
    values[index] = unmapDifference(value, previous, min, max);
  }
  return values;
}
