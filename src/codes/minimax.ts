// Elias, "Minimax Optimal Universal Codeword Sets" (1982), section 5.
import { RiceletError, requireChoice, requireInteger } from '../core/errors.js';
import { invalidArgument, requireNumber } from './arguments.js';
import { fitsKraft, rankCode } from './canonical.js';
import type { IntegerCode } from './code.js';
import {
  entropyTangent,
  MAX_MESSAGES,
  optimalCodeTangent,
  type Point,
  type Tangent,
} from './minimax-bounds.js';

export interface MinimaxOptions {
  /** m: the most messages that a source has, or `Infinity`. */
  messages: number;
  /**
   * The sources to serve (equation 2.4). In U no message is likelier than 1/k. In V, the default, all
   * are less likely than that. W is the part of V that uses all m messages.
   */
  sources?: 'U' | 'V' | 'W';
  /** 1 by default. */
  k?: number;
  /** What the mean length is compared with: each source's own optimal code h (the default), or its entropy H. */
  baseline?: 'optimal' | 'entropy';
  /** Fixes d in "mean length ≤ d + r · baseline", and r is minimised. 0 by default. */
  overhead?: number;
  /** Fixes r instead, and d is minimised. */
  ratio?: number;
  /** b: the letters in the code alphabet, 2 by default. */
  radix?: number;
}

/** On every source of the class, the mean length is at most overhead + ratio · baseline. */
export interface MinimaxSet {
  overhead: number;
  ratio: number;
  /** φ_λ: `counts[n]` codewords have length n. For an infinite set, the lengths that fit in 2^40 words. */
  counts: number[];
}

const MAX_COST = 64;

/** Problem 2: the lengths with the least Kraft sum under the bound, and the points where it binds. */
function longestLengths(
  tangent: Tangent,
  m: number,
  overhead: number,
  ratio: number,
): { counts: number[]; binding: (Point & { bits: number })[] } {
  const touch = (length: number): Point & { bits: number } => {
    const { j, total } = tangent(length <= overhead ? 0 : (length - overhead) / ratio);
    return { j, total, bits: Math.floor(overhead * j + ratio * total) };
  };
  const counts: number[] = [];
  const binding = [touch(0)];
  for (let length = 0, assigned = 0; assigned < m; length++) {
    const [here, next] = [binding[length], touch(length + 1)];
    // j_k of equation 5.10. It lies between the two tangents, whatever rounding says.
    const crossing = next.j + length * (next.j - here.j) - (next.bits - here.bits);
    const reached = Math.max(assigned, here.j, Math.min(crossing, next.j));
    counts.push(reached - assigned);
    binding.push(next);
    assigned = reached;
  }
  return { counts, binding };
}

function tangentFor(options: MinimaxOptions, m: number, radix: number): Tangent {
  const { sources = 'V', k = 1, baseline = 'optimal' } = options;
  requireChoice('sources', sources, ['U', 'V', 'W']);
  requireInteger('k', k, 1, Math.min(sources === 'U' ? m : m - 1, 2 ** 32));
  if (requireChoice('baseline', baseline, ['optimal', 'entropy']) === 'entropy')
    return entropyTangent(k, m, radix);
  if (sources === 'U' && k === 1) return optimalCodeTangent(1, m, radix, false);
  let power = radix;
  while (power - radix + 1 < k) power *= radix;
  if (sources === 'U' || power - radix + 1 !== k) {
    throw invalidArgument(
      `Against the optimal code, k must be 1 for U, and ${radix}^a − ${radix - 1} for V and W, but is ${k}. ` +
        "Choose such a k, or the baseline 'entropy'.",
    );
  }
  return optimalCodeTangent(Math.min(sources === 'W' ? power - 1 : power, m), m, radix, sources === 'W');
}

/** Problem 1: bisects on the cost that is free, until the lengths just satisfy the Kraft inequality. */
function solve(options: MinimaxOptions, m: number, radix: number): MinimaxSet {
  const { overhead = 0, ratio } = options;
  const tangent = tangentFor(options, m, radix);
  const lengthsAt = (cost: number): ReturnType<typeof longestLengths> =>
    ratio === undefined
      ? longestLengths(tangent, m, overhead, cost)
      : longestLengths(tangent, m, cost, ratio);
  const fits = (cost: number): boolean => fitsKraft(lengthsAt(cost).counts, radix);
  let [low, high] = [0, 1];
  for (; !fits(high); high *= 2) {
    if (high < MAX_COST) continue;
    throw invalidArgument(
      'No codeword set has a finite cost on these sources. Allow an overhead of 1 or a ratio over 1, ' +
        'or narrow the sources with k or fewer messages.',
    );
  }
  if (fits(0)) high = 0;
  while (high - low > 1e-14 * Math.max(high, 1)) {
    const middle = (low + high) / 2;
    if (fits(middle)) high = middle;
    else low = middle;
  }
  // The bound is met exactly at one of the points, which gives the cost free of the bisection's error.
  const { counts, binding } = lengthsAt(high);
  const cost = binding.reduce((worst, { j, total, bits }) => {
    const needed = ratio === undefined ? (bits - overhead * j) / total : (bits - ratio * total) / j;
    return Number.isFinite(needed) && j <= MAX_MESSAGES ? Math.max(worst, needed) : worst;
  }, 0);
  const exact = high - cost < 1e-12 ? cost : high;
  return ratio === undefined ? { overhead, ratio: exact, counts } : { overhead: exact, ratio, counts };
}

/** The costs grow with m in ever smaller steps, so two vast sets that agree give the limit. */
function solveInfinite(options: MinimaxOptions, radix: number): MinimaxSet {
  const [near, far] = [2 ** 450, 2 ** 900].map((m) => solve(options, m, radix));
  if (Math.abs(far.overhead + far.ratio - near.overhead - near.ratio) > 1e-9) {
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      'The cost on these sources is still growing at 2^900 messages. Give a finite number, or a larger ratio.',
    );
  }
  let words = 0;
  const counts = far.counts.filter((count) => {
    words += count;
    return words <= MAX_MESSAGES;
  });
  return { ...far, counts };
}

/** The codeword lengths that are best for the worst source of a class. */
export function minimaxSet(options: MinimaxOptions): MinimaxSet {
  const { messages, overhead, ratio, radix = 2 } = options ?? {};
  requireInteger('radix', radix, 2, 2 ** 16);
  if (overhead !== undefined && ratio !== undefined) {
    throw invalidArgument('Fix the overhead or the ratio, not both: the other one is minimised.');
  }
  requireNumber(ratio === undefined ? 'overhead' : 'ratio', ratio ?? overhead ?? 0, 0, MAX_COST);
  if (messages === Infinity) return solveInfinite(options, radix);
  return solve(options, requireInteger('messages', messages, 2, MAX_MESSAGES), radix);
}

/** The binary minimax set as a code. Value 0 is the likeliest message, 1 the next, and so on. */
export function minimaxCode(options: Omit<MinimaxOptions, 'radix'>): IntegerCode {
  const { counts } = minimaxSet({ ...options, radix: 2 });
  return rankCode(`minimax(${options.messages})`, counts);
}
