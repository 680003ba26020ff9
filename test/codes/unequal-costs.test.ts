import fc from 'fast-check';
import { expect, test } from 'vitest';
import { oneEndedCode, unequalCostCode } from '../../src/codes.js';
import { entropy, errorCode, isPrefixFree, range, SEEDED, sum, word } from './support.js';

const weightLists = fc.array(
  fc.oneof(
    fc.integer({ min: 1, max: 20 }),
    fc.integer({ min: -70, max: 20 }).map((n) => 2 ** n),
  ),
  { minLength: 2, maxLength: 80, size: 'max' },
);

const spell = (code) =>
  range(0, code.max)
    .map((symbol) =>
      code
        .letters(symbol)
        .map((letter) => letter + 1)
        .join(''),
    )
    .join(' ');

/** Definition 3's normalized redundancy, less the term 2(1 − p₁) that every bound has. */
function excess(weights, code, costOf) {
  const spelled = weights.map((_, symbol) => code.letters(symbol));
  const meanCost = sum(spelled.map((letters, n) => weights[n] * sum(letters.map(costOf)))) / sum(weights);
  const redundancy = code.root * meanCost - entropy(weights);
  expect(code.meanCost).toBeCloseTo(meanCost, 9);
  expect([redundancy > -1e-9, isPrefixFree(spelled.map((letters) => `${letters},`))]).toEqual([true, true]);
  return redundancy - 2 * (1 - Math.max(...weights) / sum(weights));
}

test("figure 2's source", () => {
  const weights = [2, 2, 1, 1];
  expect(unequalCostCode(weights, [1, 1]).meanCost).toBe(2);
  // The figure's optimum for costs 1 and 3 is 3.5. Figure 6, worked by hand, splits two and two.
  const code = unequalCostCode(weights, [1, 3]);
  expect([spell(code), code.meanCost]).toEqual(['11 12 21 22', 11 / 3]);
});

// The figures give no probabilities, and no descending ones send both p₂ and p₃ to the second bin as figure 4
// does: that needs p₃ over 0.32 of the three, which leaves the middle of p₂ short of the bin's edge at 0.54.
test('the splits of figures 3 and 5, for costs 1, 2 and 3', () => {
  expect(spell(unequalCostCode([1, 1, 1, 1, 1, 1], [1, 2, 3]))).toBe('111 112 12 21 22 3');
});

test('the left shift fills empty bins, and the right shift empties a full one', () => {
  expect(spell(unequalCostCode([90, 5, 5], Array(9).fill(1)))).toBe('1 2 3');
  expect(spell(unequalCostCode([1, 1, 1], [1, 1000]))).toBe('11 12 2');
});

test('the characteristic roots of section VI', () => {
  const root = (costs) => unequalCostCode([1, 1], costs).root;
  const fibonacci = (n) => Math.round(((1 + Math.sqrt(5)) / 2) ** n / Math.sqrt(5));
  expect(root([1, 2])).toBeCloseTo(1 - Math.log2(Math.sqrt(5) - 1), 12);
  expect(root((m) => m + 1)).toBeCloseTo(1, 12);
  expect(root((m) => 1 + Math.floor(m / 100))).toBeCloseTo(Math.log2(101), 11);
  expect(root((j) => ({ cost: j + 1, count: fibonacci(j + 1) }))).toBeCloseTo(-Math.log2(Math.SQRT2 - 1), 11);
});

test('theorems 1, 2 and 3 bound the redundancy for finite alphabets in any order', () => {
  const cost = fc.oneof(
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 5, max: 3000 }).map((n) => n / 7),
  );
  const property = fc.property(
    weightLists,
    fc.array(cost, { minLength: 2, maxLength: 9 }),
    (weights, costs) => {
      const code = unequalCostCode(weights, costs);
      const scaled = costs.map((each) => each * code.root).sort((a, b) => a - b);
      const beta = Math.max(
        ...scaled.map((own, m) => sum(scaled.slice(m).map((other) => 2 ** (own - other)))),
      );
      const bounds = [
        scaled.at(-1),
        ...[beta, costs.length].map((b) => Math.max(scaled[1] - scaled[0], 1 + Math.log2(b))),
      ];
      return excess(weights, code, (letter) => costs[letter]) <= Math.min(...bounds);
    },
  );
  fc.assert(property, SEEDED);
});

test('lemma 9 bounds it for d letters of each whole cost (example 3)', () => {
  const property = fc.property(weightLists, fc.integer({ min: 1, max: 5 }), (weights, d) => {
    const costOf = (letter) => 1 + Math.floor(letter / d);
    return excess(weights, unequalCostCode(weights, costOf), costOf) <= 1 + Math.log2(d + 1);
  });
  fc.assert(property, SEEDED);
});

test('1-ended codewords end in a one, cost their bits, and keep the bound of example 3', () => {
  const property = fc.property(weightLists, (weights) => {
    const code = oneEndedCode(weights);
    const codewords = weights.map((_, symbol) => word(code, symbol));
    expect(sum(codewords.map((bits, n) => bits.length * weights[n])) / sum(weights)).toBeCloseTo(
      code.meanCost,
      9,
    );
    return (
      codewords.every((bits) => bits.endsWith('1')) &&
      isPrefixFree(codewords) &&
      excess(weights, code, (m) => m + 1) <= 2
    );
  });
  fc.assert(property, SEEDED);
});

test('balanced words (case 5) need their root given', () => {
  const catalan = (n) => range(1, n).reduce((product, i) => Math.round((product * (4 * i - 2)) / (i + 1)), 1);
  const balanced = (n) => ({ cost: 2 * n + 2, count: 2 * catalan(n) });
  expect(() => unequalCostCode([3, 2, 1], balanced)).toThrow(/give the root/);
  expect(spell(unequalCostCode([3, 2, 1], balanced, 1))).toBe('1 2 3');
});

test('a tree as deep as it has leaves needs no deep stack', () => {
  expect(unequalCostCode(Array(30_000).fill(1), [1, 1e12]).letters(0)).toHaveLength(29_999);
});

test('unused and lone symbols, and bad alphabets', () => {
  const code = oneEndedCode([0, 4]);
  expect([word(code, 1), errorCode(() => word(code, 0))]).toEqual(['1', 'VALUE_OUT_OF_RANGE']);
  const alphabets = [
    [1],
    [1, 0],
    [1, Number.NaN],
    undefined,
    (m) => 9 - m,
    () => undefined,
    () => ({ cost: 1, count: 0 }),
  ];
  expect(alphabets.map((costs) => errorCode(() => unequalCostCode([1, 1], costs)))).toEqual(
    alphabets.map(() => 'INVALID_ARGUMENT'),
  );
  expect(errorCode(() => unequalCostCode([1, 1], () => 1))).toBe('LIMIT_EXCEEDED');
});
