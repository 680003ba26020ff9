import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packageMerge } from '../../src/codes/package-merge.js';
import { canonicalCode, exponentialCost, momentCost, optimalLengths } from '../../src/codes.js';
import { errorCode, isPrefixFree, range, SEEDED, sum, word, words } from './support.js';

/** The lengths, ascending, of every full binary tree with `leaves` leaves under `open` nodes at `depth`. */
function trees(leaves, open = 2, depth = 1) {
  if (open === 0 || open > leaves) return leaves === 0 && open === 0 ? [[]] : [];
  return range(0, open).flatMap((here) =>
    trees(leaves - here, 2 * (open - here), depth + 1).map((rest) => [...Array(here).fill(depth), ...rest]),
  );
}

function fillsTree(lengths) {
  const deepest = Math.max(...lengths);
  return (
    lengths.reduce((kraft, length) => kraft + (1n << BigInt(deepest - length)), 0n) === 1n << BigInt(deepest)
  );
}

/** The penalty of Huffman's procedure, or with `base` that of Hu, Kleitman and Tamaki's exponential one. */
function mergedPenalty(weights, base) {
  const queue = [...weights];
  let bits = 0;
  while (queue.length > 1) {
    const pair = queue.sort((a, b) => b - a).pop() + queue.pop();
    queue.push((base ?? 1) * pair);
    bits += pair;
  }
  return base ? queue[0] : bits;
}

const weight = fc.oneof(
  fc.integer({ min: 1, max: 4 }),
  fc.integer({ min: 1, max: 1000 }),
  fc.nat(20).map((n) => 2 ** n),
);

test.each([
  ['the mean length', {}],
  ['a limit of 4 bits', { maxLength: 4 }],
  ['the second moment', { cost: momentCost(2) }],
  ['moment 1.3 with a limit', { cost: momentCost(1.3), maxLength: 5 }],
  ['an exponential cost', { cost: exponentialCost(1.5) }],
  ['the quadratic cost of equation 3', { cost: (l) => 0.7 * l + 0.1 * l * l }],
  ['the infinite cost of equation 5', { cost: (l) => (l > 4 ? Infinity : l) }],
  ['equation 5 as a penalty', { penalty: (l, p) => (l > 4 ? Infinity : p * l) }],
  ['the penalty (1 − p)^−l', { penalty: (l, p) => (1 - p) ** -l }],
  ['the penalty l·p², which is not flatter than linear', { penalty: (l, p) => l * p * p }],
])('Package-Merge equals brute force for %s', (_, options) => {
  const { cost = (l) => l, penalty = (l, p) => p * cost(l), maxLength = Infinity } = options;
  const property = fc.property(fc.array(weight, { minLength: 2, maxLength: 12, size: 'max' }), (weights) => {
    const total = (lengths, of) => sum(lengths.map((length, n) => penalty(length, of[n] / sum(of))));
    const sorted = weights.toSorted((a, b) => b - a);
    const allowed = trees(weights.length).filter((lengths) => lengths.at(-1) <= maxLength);
    const least = Math.min(...allowed.map((lengths) => total(lengths, sorted)));
    const lengths = optimalLengths(weights, options);
    return (
      fillsTree(lengths) &&
      Math.max(...lengths) <= maxLength &&
      total(lengths, weights) <= least * (1 + 1e-12)
    );
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test('on larger alphabets it equals the merging procedures, however far apart the weights are', () => {
  const anyScale = fc
    .tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: -90, max: 90 }))
    .map(([m, e]) => m * 2 ** e);
  const lists = fc.oneof(
    ...[weight, anyScale].map((entry) => fc.array(entry, { minLength: 2, maxLength: 150, size: 'max' })),
  );
  const property = fc.property(
    lists,
    fc.constantFrom(undefined, 1.1, 2),
    fc.boolean(),
    (weights, base, asPenalty) => {
      const cost = base ? exponentialCost(base) : momentCost(1);
      // The increments of p·l differ by rounding, which outweighs the lightest symbols.
      const lengths = optimalLengths(weights, asPenalty ? { penalty: (l, p) => p * cost(l) } : { cost });
      const ratio = sum(lengths.map((length, n) => weights[n] * cost(length))) / mergedPenalty(weights, base);
      return fillsTree(lengths) && Math.abs(ratio - 1) < 1e-12;
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 300 });
});

test('symbols too light to show in any sum still get their share of the tree', () => {
  const weights = [9, 8, 8, 7, 7, 1, 1e-18, 1e-18, 1e-19, 1e-19, 1e-20, 1e-20];
  expect(fillsTree(optimalLengths(weights, { penalty: (l, p) => p * l }))).toBe(true);
});

test('ties give the shortest longest word, and earlier symbols the shorter words', () => {
  expect(optimalLengths([2, 2, 1, 1])).toEqual([2, 2, 2, 2]);
  expect(optimalLengths([1, 1, 1, 1, 1])).toEqual([2, 2, 2, 3, 3]);
});

test('a tree can be deeper than a number has bits', () => {
  const lengths = optimalLengths(range(0, 599).map((n) => 2 ** -n));
  expect(lengths).toEqual([...range(1, 599), 599]);
  expect(word(canonicalCode(lengths), 598)).toBe(`${'1'.repeat(598)}0`);
});

test('the space is linear: 4 million nodes take the buffers of 2,000 symbols', () => {
  const start = process.memoryUsage().arrayBuffers;
  let [calls, peak] = [0, 0];
  const weightOf = () => {
    if (calls++ % 100_000 === 0) peak = Math.max(peak, process.memoryUsage().arrayBuffers - start);
    return 1;
  };
  expect(new Set(packageMerge(2048, 2047, weightOf))).toEqual(new Set([11]));
  expect(peak).toBeLessThan(2048 * 64);
  // Theorem 5: the recursion at most doubles the work.
  expect(calls).toBeLessThan(2 * 2048 * 2047);
});

test('unused and lone symbols', () => {
  expect(optimalLengths([0, 3, 0, 1, 1])).toEqual([0, 1, 0, 2, 2]);
  expect(optimalLengths(Uint32Array.of(0, 7))).toEqual([0, 1]);
  expect(optimalLengths([Number.MAX_VALUE, Number.MAX_VALUE, Number.MIN_VALUE])).toEqual([1, 2, 2]);
  expect(errorCode(() => word(canonicalCode([0, 1]), 0))).toBe('VALUE_OUT_OF_RANGE');
});

test('canonical codewords are those of DEFLATE (RFC 1951, 3.2.2)', () => {
  expect(words(canonicalCode([3, 3, 3, 3, 3, 2, 4, 4]), range(0, 7))).toBe(
    '010 011 100 101 110 00 1110 1111',
  );
});

test('any lengths within the Kraft inequality give a prefix code, and no others do', () => {
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1 }), (lengths) => {
    if (sum(lengths.map((length) => 2 ** -length)) > 1)
      return errorCode(() => canonicalCode(lengths)) === 'INVALID_ARGUMENT';
    const codewords = lengths.map((_, symbol) => word(canonicalCode(lengths), symbol));
    return isPrefixFree(codewords) && codewords.every((codeword, n) => codeword.length === lengths[n]);
  });
  fc.assert(property, SEEDED);
  expect(errorCode(() => canonicalCode([1, 1, 900]))).toBe('INVALID_ARGUMENT');
});

test('bad weights, limits and penalties are refused', () => {
  const five = [5, 4, 3, 2, 1];
  const attempts = [
    ...[[], [0, 0], [1, -1], [1, Number.NaN], [1, Infinity], ['1', '2'], null, 5].map(
      (weights) => () => optimalLengths(weights),
    ),
    ...[
      { maxLength: 2 },
      { cost: Math.sqrt },
      { cost: (l) => -l },
      { cost: () => Number.NaN },
      { cost: 2 },
      { cost: (l) => (l > 2 ? Infinity : l) },
      { penalty: (l, p) => 2 ** l / p },
      { cost: (l) => l, penalty: (l) => l },
    ].map((options) => () => optimalLengths(five, options)),
    () => momentCost(0.5),
    () => exponentialCost(1),
    () => canonicalCode([0, 0]),
    () => canonicalCode([1.5]),
  ];
  expect(attempts.map(errorCode)).toEqual(attempts.map(() => 'INVALID_ARGUMENT'));
  expect(errorCode(() => optimalLengths({ length: 2 ** 20 + 1 }))).toBe('LIMIT_EXCEEDED');
  expect(errorCode(() => optimalLengths(Array(20_000).fill(1), { penalty: (l) => l }))).toBe(
    'LIMIT_EXCEEDED',
  );
});
