// Kiely's rules for choosing a block's code. Choosing takes integers only, and no division.
import { requireChoice } from '../core/errors.js';
import { blockLength, UNCODED } from './gpo2.js';

export const SELECTION_RULES = ['exhaustive', 'geometric', 'simple'] as const;
export type SelectionRule = (typeof SELECTION_RULES)[number];

export interface Fraction {
  numerator: number;
  denominator: number;
}

/** The rational stand-in for f* = 2 − φ (section IV.B). */
export const DEFAULT_FRACTION: Readonly<Fraction> = { numerator: 49, denominator: 128 };

/** M of section III.A: the tables hold means as integer multiples of 1/M. */
const TABLE_SCALE = 2 ** 24;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Entry n is Q_M of 1 / (base^(2^(first − n)) − 1), the form of both μ*_k and μ†_N. */
function meanTable(base: number, first: number): number[] {
  return Array.from({ length: 34 }, (_, n) =>
    Math.round(TABLE_SCALE / Math.expm1(2 ** (first - n) * Math.log(base))),
  );
}

/** μ*_k: above this mean, k beats k − 1 on a geometric source. */
const SWITCH_MEANS = meanTable(GOLDEN_RATIO, 1);
/** μ†_N: above this mean, N-bit values are best sent uncoded (section III.B). */
const UNCODED_MEANS = meanTable(2, 2);

/** Equation 10: the largest k with 2^k ≤ mean + f, or 0. */
export function simpleParameter(sum: number, count: number, f: Fraction = DEFAULT_FRACTION): number {
  const scaledMean = f.denominator * sum + count * f.numerator;
  let k = 0;
  for (let next = 2 * count * f.denominator; next > 0 && next <= scaledMean; next *= 2) k++;
  return k;
}

/** Equation 8, by the table look-up of equation 9. */
export function geometricParameter(sum: number, count: number): number {
  let k = 0;
  while (count * SWITCH_MEANS[k + 1] < TABLE_SCALE * sum) k++;
  return k;
}

/** Whether the block's mean exceeds μ†_N. One-bit values have no k to choose. */
export function prefersUncoded(sum: number, count: number, depth: number): boolean {
  return depth < 2 || count * UNCODED_MEANS[depth] < TABLE_SCALE * sum;
}

/** The cheapest option. Ties go to uncoded, then to the smallest k (CCSDS 122.0-B-2, 4.3.2.13). */
function exhaustiveOption(block: ArrayLike<number>, depth: number): number {
  let best = UNCODED;
  let fewestBits = blockLength(block, UNCODED, depth);
  for (let k = 0; k <= depth - 2; k++) {
    const bits = blockLength(block, k, depth);
    if (bits < fewestBits) [best, fewestBits] = [k, bits];
  }
  return best;
}

/** The code option for a block of `depth`-bit values: a k from 0 to depth − 2, or `UNCODED`. */
export function selectOption(
  block: ArrayLike<number>,
  depth: number,
  rule: SelectionRule,
  f: Fraction = DEFAULT_FRACTION,
): number {
  if (requireChoice('The rule', rule, SELECTION_RULES) === 'exhaustive')
    return exhaustiveOption(block, depth);
  let sum = 0;
  for (let index = 0; index < block.length; index++) sum += block[index];
  if (prefersUncoded(sum, block.length, depth)) return UNCODED;
  const k = rule === 'simple' ? simpleParameter(sum, block.length, f) : geometricParameter(sum, block.length);
  return Math.min(k, depth - 2);
}

/** Table 4-10 of CCSDS 122.0-B-2: the simple rule, with the standard's own test for uncoded. */
export function standardHeuristicOption(sum: number, count: number, depth: number): number {
  return 64 * sum >= 23 * count * 2 ** depth ? UNCODED : Math.min(simpleParameter(sum, count), depth - 2);
}

/** The largest block sums that stay under μ*_k and under μ†_N, for the kernels to compare with. */
export function sumThresholds(count: number): { geometric: number[]; uncoded: number[] } {
  const toSum = (mean: number): number => Math.floor((count * mean) / TABLE_SCALE);
  return { geometric: SWITCH_MEANS.map(toSum), uncoded: UNCODED_MEANS.map(toSum) };
}
