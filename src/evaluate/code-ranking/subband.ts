import type { IntegerCode } from '../../codes/code.js';
import { fold, mapDifferences } from '../../stages/mapping.js';
import { extractSubband, type Plane, type SubbandName } from '../../stages/wavelet/plane.js';

/** The values that occur, ascending, and how often. */
export interface Histogram {
  distinct: number[];
  counts: number[];
}

/** A subband as the non-negative values that every code is given. */
export interface Subband extends Histogram {
  width: number;
  height: number;
  values: Uint32Array;
  /** Entry n is the number of values below `distinct[n]`. */
  below: number[];
  largest: number;
  mean: number;
}

/** Adds occurrences of a value that is no smaller than any added before. */
export function tally({ distinct, counts }: Histogram, value: number, count: number): void {
  if (distinct[distinct.length - 1] === value) {
    counts[counts.length - 1] += count;
  } else {
    distinct.push(value);
    counts.push(count);
  }
}

function histogramOf(values: Uint32Array): Histogram {
  // Small values, which are most, are counted. Only the rest need sorting.
  const small = new Uint32Array(Math.min(values.length, 2 ** 20));
  const large: number[] = [];
  for (let index = 0; index < values.length; index++) {
    if (values[index] < small.length) small[values[index]]++;
    else large.push(values[index]);
  }
  const histogram: Histogram = { distinct: [], counts: [] };
  for (let value = 0; value < small.length; value++)
    if (small[value] > 0) tally(histogram, value, small[value]);
  for (const value of Uint32Array.from(large).sort()) tally(histogram, value, 1);
  return histogram;
}

export function readSubband(coefficients: Plane, name: SubbandName): Subband {
  const { width, height, values: signed } = extractSubband(coefficients, name);
  // Mapping over the whole 32-bit range leaves no depth to send.
  const values = name === 'LL3' ? mapDifferences(signed, 32) : new Uint32Array(signed.map(fold).buffer);
  const { distinct, counts } = histogramOf(values);
  const below = [0];
  for (const count of counts) below.push(below[below.length - 1] + count);
  const mean = distinct.reduce((sum, value, n) => sum + value * counts[n], 0) / values.length;
  return { width, height, values, distinct, counts, below, largest: distinct[distinct.length - 1], mean };
}

export function entropyBits({ counts, values }: Subband): number {
  return counts.reduce((bits, count) => bits + count * Math.log2(values.length / count), 0);
}

/** Length of a value's codeword, with the code's range moved to start at 0. */
export function lengthFromZero(code: IntegerCode): (value: number) => number {
  return (value) => code.length(value + code.min);
}

export function totalLength({ distinct, counts }: Histogram, length: (value: number) => number): number {
  return distinct.reduce((bits, value, n) => bits + counts[n] * length(value), 0);
}

/** `totalLength` for lengths that never fall as values rise: a run with equal ends is equal throughout. */
export function totalRisingLength({ distinct, below }: Subband, length: (value: number) => number): number {
  const sumBefore = (low: number, high: number, lowLength: number, highLength: number): number => {
    if (lowLength === highLength || high - low <= 1) return lowLength * (below[high] - below[low]);
    const middle = (low + high) >> 1;
    const middleLength = length(distinct[middle]);
    return (
      sumBefore(low, middle, lowLength, middleLength) + sumBefore(middle, high, middleLength, highLength)
    );
  };
  const last = distinct.length - 1;
  const lastLength = length(distinct[last]);
  return sumBefore(0, last, length(distinct[0]), lastLength) + lastLength * (below[last + 1] - below[last]);
}
