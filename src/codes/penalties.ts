// Optimal codeword lengths for convex penalties: Baer, "Source Coding for Campbell's Penalties".
import { bitLength } from '../core/bits/integers.js';
import { describeValue, RiceletError, requireInteger } from '../core/errors.js';
import { invalidArgument, rankSymbols, requireNumber } from './arguments.js';
import { MAX_CODEWORD_LENGTH } from './canonical.js';
import { type NodeWeight, packageMerge } from './package-merge.js';

/** Campbell's φ: what a codeword of this length costs. It must be increasing and convex. */
export type LengthCost = (length: number) => number;

/**
 * The f of equation 2: one symbol's share of the penalty. It must be increasing and convex in the length,
 * and each further bit must cost a likelier symbol no less than a rarer one.
 */
export type Penalty = (length: number, probability: number) => number;

export interface LengthOptions {
  /** Minimises the mean of this cost. By default the length itself, which gives Huffman's lengths. */
  cost?: LengthCost;
  /** Instead of `cost`, minimises the sum of this over the symbols. */
  penalty?: Penalty;
  maxLength?: number;
}

/** Symbols times levels, to which the time is proportional. */
const MAX_NODES = 2 ** 27;
const LOG_GOLDEN_RATIO = Math.log((1 + Math.sqrt(5)) / 2);

/** φ(l) = l^exponent. */
export function momentCost(exponent: number): LengthCost {
  requireNumber('The exponent', exponent, 1, 100);
  return (length) => length ** exponent;
}

/** φ(l) = base^l (equation 4). */
export function exponentialCost(base: number): LengthCost {
  requireNumber('The base', base, 1 + 1e-6, 1e6);
  return (length) => base ** length;
}

/** What the level-th bit adds, and how far rounding may have moved that figure. */
function increment(cost: LengthCost, level: number): { step: number; noise: number } {
  const [before, after] = [cost(level - 1), cost(level)];
  if (after === Infinity) return { step: Infinity, noise: 0 };
  const noise = 1e-12 * (Math.abs(before) + Math.abs(after));
  if (Number.isFinite(after) && Number.isFinite(before) && after > before)
    return { step: after - before, noise };
  throw invalidArgument(
    `A cost or penalty must be a number that grows with the length, but goes from ${describeValue(before)} ` +
      `at length ${level - 1} to ${describeValue(after)} at length ${level}.`,
  );
}

/** The increments of a cost for levels 1 to `levels`, checked for convexity. */
function convexSteps(cost: LengthCost, levels: number): Float64Array {
  const steps = new Float64Array(levels + 1);
  for (let level = 1; level <= levels; level++) {
    const { step, noise } = increment(cost, level);
    if (step + noise < steps[level - 1]) {
      throw invalidArgument(
        `A cost or penalty must be convex, but bit ${level} adds less than bit ${level - 1}.`,
      );
    }
    steps[level] = step;
  }
  return steps;
}

/** Checks definitions 1 and 2 at every node: without them the result would not be optimal. */
function penaltyWeights(penalty: Penalty, probabilities: Float64Array, levels: number): NodeWeight {
  let rarer: Float64Array = new Float64Array(levels + 1);
  for (const probability of probabilities) {
    const steps = convexSteps((length) => penalty(length, probability), levels);
    if (steps.some((step, level) => step < rarer[level] * (1 - 1e-9))) {
      throw invalidArgument('A penalty must not charge a likelier symbol less for a bit than a rarer one.');
    }
    rarer = steps;
  }
  return (symbol, level) => {
    const after = penalty(level, probabilities[symbol]);
    return after === Infinity ? after : after - penalty(level - 1, probabilities[symbol]);
  };
}

function checkOptions({ cost, penalty }: LengthOptions): void {
  if (cost !== undefined && penalty !== undefined)
    throw invalidArgument('Give a cost or a penalty, not both.');
  const given = cost ?? penalty;
  if (given === undefined || typeof given === 'function') return;
  throw invalidArgument(`A cost or penalty must be a function, but is ${describeValue(given)}.`);
}

/** A codeword length for each weight, for `canonicalCode`. A weight of 0 gets length 0: no codeword. */
export function optimalLengths(weights: ArrayLike<number>, options: LengthOptions = {}): number[] {
  checkOptions(options ?? {});
  const { cost = momentCost(1), penalty, maxLength = MAX_CODEWORD_LENGTH } = options ?? {};
  const { symbols, weights: sorted, total } = rankSymbols(weights);
  const count = symbols.length;
  requireInteger(`maxLength for ${count} symbols`, maxLength, bitLength(count - 1) || 1, MAX_CODEWORD_LENGTH);
  const lengths = new Array<number>(weights.length).fill(0);
  if (count === 1) return lengths.with(symbols[0], 1);

  symbols.reverse();
  sorted.reverse();
  // Section IX: a convex cost needs no longer word than Huffman's, which the golden ratio bounds.
  const deepest = penalty ? Infinity : Math.ceil(Math.log(total / sorted[0]) / LOG_GOLDEN_RATIO) + 1;
  const levels = Math.min(count - 1, maxLength, deepest);
  if (count * levels > MAX_NODES) {
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      `${count} symbols with codewords of up to ${levels} bits are too many to search. ` +
        `Set maxLength to ${Math.floor(MAX_NODES / count)} or less.`,
    );
  }
  let weightOf: NodeWeight;
  if (penalty) {
    weightOf = penaltyWeights(
      penalty,
      sorted.map((weight) => weight / total),
      levels,
    );
  } else {
    const steps = convexSteps(cost, levels);
    weightOf = (symbol, level) => sorted[symbol] * steps[level];
  }
  for (const [rank, length] of packageMerge(count, levels, weightOf).entries())
    lengths[symbols[rank]] = length;
  return lengths;
}
