// A VAX F real has the fields of an IEEE single, with its two words swapped and an exponent that is 2 more.
// These work in place, on the bits, and refuse the few values that only one of the two forms has.
import { RiceletError } from '../core/errors.js';
import type { SampleArray } from '../core/image.js';

const BIAS = 2 << 23;
const swapped = (bits: number): number => (bits << 16) | (bits >>> 16);
const exponentOf = (bits: number): number => (bits >>> 23) & 255;

export function fromVax(words: SampleArray): void {
  for (let at = 0; at < words.length; at++) {
    const bits = swapped(words[at]);
    if (exponentOf(bits) > 2) words[at] = bits - BIAS;
    else if (bits !== 0) throw new RiceletError('SAMPLE_OUT_OF_RANGE', 'A VAX real has no exact IEEE form.');
  }
}

export function toVax(words: SampleArray): void {
  for (let at = 0; at < words.length; at++) {
    const exponent = exponentOf(words[at]);
    if (exponent > 0 && exponent < 254) words[at] = swapped(words[at] + BIAS);
    else if (words[at] << 1 === 0) words[at] = 0;
    else {
      throw new RiceletError(
        'CANNOT_HOLD',
        'VAX reals cannot hold NaN, infinities, or the largest and smallest floats. Write TIFF (.tif) instead.',
      );
    }
  }
}
