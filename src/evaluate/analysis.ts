// The formulas of Kiely's sections II to IV. `mean` is the source's mean μ; rates are bits a value.
import { describeValue, RiceletError, requireInteger } from '../core/errors.js';
import { geometricParameter, simpleParameter } from '../stages/selection.js';

/** f* = 2 − φ: the f that minimises the peak redundancy on a geometric source (section IV.B). */
export const OPTIMAL_FRACTION = (3 - Math.sqrt(5)) / 2;

export interface Bounds {
  lower: number;
  upper: number;
}

function checkNumber(name: string, value: number, max: number): void {
  if (typeof value === 'number' && value >= 0 && value <= max) return;
  throw new RiceletError(
    'INVALID_ARGUMENT',
    `${name} must be a number from 0 to ${max}, but is ${describeValue(value)}.`,
  );
}

function checkMean(mean: number): void {
  checkNumber('The mean', mean, 2 ** 32);
}

/** The tight bounds on the rate of G_k over all sources with this mean (section II.A). */
export function rateBounds(mean: number, k: number): Bounds {
  checkMean(mean);
  requireInteger('k', k, 0, 32);
  return { lower: k + Math.max(1, (mean + 1) / 2 ** k), upper: k + 1 + mean / 2 ** k };
}

/** Equation 2: every source with this mean has a best k in this range. */
export function optimalParameterBounds(mean: number): Bounds {
  checkMean(mean);
  return {
    lower: Math.max(0, Math.floor(Math.log2((2 * (mean + 1)) / 3))),
    upper: Math.max(0, Math.ceil(Math.log2(mean))),
  };
}

/** Equation 8: the best k for a geometric source. */
export function geometricParameterForMean(mean: number): number {
  checkMean(mean);
  return geometricParameter(mean, 1);
}

/** Equation 10: the k of the simple rule. */
export function simpleParameterForMean(mean: number, f: number = OPTIMAL_FRACTION): number {
  checkMean(mean);
  checkNumber('f', f, 1);
  return simpleParameter(mean, 1, { numerator: f, denominator: 1 });
}

/** Equation 7: the rate of G_k on a geometric source. By default k is the best one. */
export function geometricRate(mean: number, k: number = geometricParameterForMean(mean)): number {
  checkMean(mean);
  requireInteger('k', k, 0, 32);
  // 1 − α^(2^k) with α = μ/(μ + 1), in a form that keeps its digits as α nears 1.
  return mean === 0 ? k + 1 : k - 1 / Math.expm1(-(2 ** k) * Math.log1p(1 / mean));
}

/** The entropy of a geometric source (section III.C). */
export function geometricEntropy(mean: number): number {
  checkMean(mean);
  return mean === 0 ? 0 : (Math.log1p(mean) + mean * Math.log1p(1 / mean)) / Math.LN2;
}

/** (R_k − H)/H on a geometric source (section III.C). By default k is the best one. */
export function geometricRedundancy(mean: number, k?: number): number {
  return geometricRate(mean, k) / geometricEntropy(mean) - 1;
}

/** ρ⁺ of section IV.C: the most that the simple rule can add to the rate of any source. */
export function addedRateBound(mean: number, f: number = OPTIMAL_FRACTION): number {
  const k = simpleParameterForMean(mean, f);
  const overSmallerK = k > 0 ? 3 / 2 - (mean + 1) / 2 ** k : 0;
  const overLargerK = mean / 2 ** (k + 1) - 1 / 2;
  return Math.max(0, overSmallerK, overLargerK);
}

/**
 * Equation 13: the most that the simple rule can add, as a share of the best rate. It jumps where
 * k changes, and the paper's maxima (at μ = 2 − f) are its limits from below.
 */
export function inefficiencyBound(mean: number, f: number = OPTIMAL_FRACTION): number {
  const { lower, upper } = optimalParameterBounds(mean);
  let lowestRate = Number.POSITIVE_INFINITY;
  for (let k = lower; k <= upper; k++) lowestRate = Math.min(lowestRate, rateBounds(mean, k).lower);
  return addedRateBound(mean, f) / lowestRate;
}
