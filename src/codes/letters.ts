// The code alphabets of Golin and Li, and the root of their characteristic equation (definition 2).
import { RiceletError } from '../core/errors.js';
import { invalidArgument, requireList, requireNumber } from './arguments.js';

/** `count` letters of one cost: the paper's d_j. */
export interface LetterGroup {
  cost: number;
  count: number;
}

/**
 * The costs of a finite alphabet, or a function that lists an infinite one from index 0, cheapest first,
 * a letter or a group of letters at a time.
 */
export type LetterCosts = ArrayLike<number> | ((index: number) => number | LetterGroup);

export interface Alphabet {
  size: number;
  /** The cheapest letters, by the caller's numbering. */
  cheapest: { letter: number; cost: number }[];
  /** c: the sum of 2^(−c·cost) over the letters is 1. */
  root: number;
}

const MAX_GROUPS_FOR_ROOT = 2 ** 16;

function requireCost(cost: unknown, least = 1e-9): number {
  return requireNumber('A letter cost', cost, least, 1e15);
}

function characteristicRoot(groups: readonly LetterGroup[]): number {
  const exceedsOne = (root: number): boolean =>
    groups.reduceRight((sum, { cost, count }) => sum + 2 ** (Math.log2(count) - root * cost), 0) > 1;
  let [low, high] = [0, 1];
  while (exceedsOne(high)) high *= 2;
  for (let middle = high / 2; high - low > 1e-16 * high && middle > low && middle < high; ) {
    if (exceedsOne(middle)) low = middle;
    else high = middle;
    middle = (low + high) / 2;
  }
  return high;
}

function* listGroups(costs: (index: number) => number | LetterGroup): Generator<LetterGroup, never> {
  for (let index = 0, least: number | undefined; ; index++) {
    const entry = costs(index);
    const { cost, count } = typeof entry === 'object' && entry !== null ? entry : { cost: entry, count: 1 };
    least = requireCost(cost, least);
    if (!(Number.isInteger(count) && count >= 1)) {
      throw invalidArgument(
        `Letter group ${index} must count a whole number of letters from 1 up, but counts ${count}. ` +
          'If the counts outgrow a number, give the root, so that fewer groups are needed.',
      );
    }
    yield { cost, count };
  }
}

/** The roots of longer and longer beginnings of the alphabet rise to its own (section VI, case 2). */
function limitingRoot(source: Generator<LetterGroup, never>): number {
  const groups: LetterGroup[] = [];
  for (let wanted = 16, previous = 0; wanted <= MAX_GROUPS_FOR_ROOT; wanted *= 2) {
    while (groups.length < wanted) groups.push(source.next().value);
    const root = characteristicRoot(groups);
    if (root - previous <= 1e-12 * root) return root;
    previous = root;
  }
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `The characteristic root of this alphabet does not settle within ${MAX_GROUPS_FOR_ROOT} entries. ` +
      'List letters of equal cost as groups, or give the root.',
  );
}

/** Checks an alphabet. Of an infinite one it lists `needed` letters. */
export function readAlphabet(costs: LetterCosts, needed: number, knownRoot?: number): Alphabet {
  if (knownRoot !== undefined) requireNumber('The root', knownRoot, 1e-15, 1e15);
  if (typeof costs !== 'function') {
    const cheapest = requireList('The letter costs', costs, 2)
      .map((cost, letter) => ({ letter, cost: requireCost(cost) }))
      .sort((a, b) => a.cost - b.cost);
    const root = knownRoot ?? characteristicRoot(cheapest.map(({ cost }) => ({ cost, count: 1 })));
    return { size: cheapest.length, cheapest, root };
  }
  const root = knownRoot ?? limitingRoot(listGroups(costs));
  const cheapest: Alphabet['cheapest'] = [];
  for (const groups = listGroups(costs); cheapest.length < needed; ) {
    const { cost, count } = groups.next().value;
    const end = Math.min(needed, cheapest.length + count);
    while (cheapest.length < end) cheapest.push({ letter: cheapest.length, cost });
  }
  return { size: Infinity, cheapest, root };
}
