import fc from 'fast-check';
import { expect, test } from 'vitest';
import { minimaxCode, minimaxSet, optimalLengths } from '../../src/codes.js';
import { errorCode, range, SEEDED, sum } from './support.js';

const ratioOf = (options) => minimaxSet(options).ratio;
const countsOf = (options, lengths) =>
  minimaxSet(options)
    .counts.slice(1, lengths && lengths + 1)
    .join(' ');

test('r* on V is 1 at m = 2, 3/2 from 3 to 53, and 253/160 from about 2^17 on (proposition 6)', () => {
  expect(range(2, 53).map((messages) => ratioOf({ messages }))).toEqual([1, ...Array(51).fill(3 / 2)]);
  expect(ratioOf({ messages: 54 })).toBeGreaterThan(3 / 2);
  expect(ratioOf({ messages: 2 ** 16 })).toBeLessThan(253 / 160);
  expect([2 ** 17, 2 ** 40, Infinity].map((messages) => ratioOf({ messages }))).toEqual(
    Array(3).fill(253 / 160),
  );
});

test('r* on W is 1 up to m = 3, 4/3 from 11 to 29, and 559/385 in the limit', () => {
  const ratios = [2, 3, ...range(11, 29), Infinity].map((messages) => ratioOf({ messages, sources: 'W' }));
  expect(ratios).toEqual([1, 1, ...Array(19).fill(4 / 3), 559 / 385]);
});

test('the length distributions 6.9, 6.11 and 6.12', () => {
  expect(countsOf({ messages: Infinity, overhead: 1 }, 16)).toBe(
    '0 2 0 0 2 4 6 10 16 24 64 96 160 256 384 1024',
  );
  expect(countsOf({ messages: 53 })).toBe('1 1 0 1 1 4 4 4 16 11 10');
  expect(countsOf({ messages: Infinity }, 15)).toBe('1 1 0 1 1 3 1 8 8 8 30 25 41 98 78');
});

test('table 1: r* on V by radix', () => {
  const table = { 2: 1.58125, 4: 1.5, 8: 1.375, 16: 1.36914, 32: 1.34619, 256: 1.3359375, 1024: 1.33398 };
  for (const [radix, ratio] of Object.entries(table))
    expect(ratioOf({ messages: Infinity, radix: Number(radix) })).toBeCloseTo(ratio, 5);
});

test('table 2: R* on U with 32 messages', () => {
  const ratios = [2, 4, 5, 6, 12].map((k) => ratioOf({ messages: 32, sources: 'U', k, baseline: 'entropy' }));
  expect(ratios.slice(0, 4).map((ratio) => ratio.toFixed(2))).toEqual(['1.50', '1.33', '1.29', '1.23']);
  // The table prints 1.16 for k = 12, but twelve 4-bit words attain 1.116, just over Rissanen's bound of 1.11.
  expect(ratios[4]).toBeCloseTo(4 / Math.log2(12), 12);
});

test('proposition 4 and distribution 6.4: whole-number overheads at a ratio of 1', () => {
  for (const d of [1, 2, 3]) {
    const m = 2 ** (2 ** (d + 2) - 4);
    const classes = Object.entries({ U: m, V: 2 * m, W: 4 * m - 1 });
    expect(
      classes.map(([sources, messages]) => minimaxSet({ messages, sources, ratio: 1 }).overhead),
    ).toEqual([d, d, d]);
  }
  expect(countsOf({ messages: 32, ratio: 1 })).toBe('0 2 0 2 4 8 16');
  expect(minimaxSet({ messages: 2 ** 18, ratio: 1 }).overhead).toBe(5 / 2);
  expect(minimaxSet({ messages: 12, sources: 'U', baseline: 'entropy', ratio: 1 }).overhead).toBe(1);
});

test('proposition 5: ratios with an overhead of 1', () => {
  const ratio = (options) => ratioOf({ messages: Infinity, overhead: 1, ...options });
  expect([ratio({ sources: 'U' }), ratio({ sources: 'V' })]).toEqual([207 / 160, 5 / 4]);
  // The paper's 967/800 is attainable but 0.00003 above the least: in exact fractions the Kraft sum
  // passes 1 between 1.20872 and 1.20873.
  expect(ratio({ sources: 'W' })).toBeCloseTo(1.208725, 5);
  expect([1, 2].map((k) => Math.ceil(100 * ratio({ sources: 'U', k, baseline: 'entropy' })))).toEqual([
    130, 126,
  ]);
});

/** Every ascending list of m lengths up to `longest`. */
function lengthLists(m, longest, least = 1) {
  if (m === 0) return [[]];
  return range(least, longest).flatMap((first) =>
    lengthLists(m - 1, longest, first).map((rest) => [first, ...rest]),
  );
}

test.each([2, 3, 4])('radix %i: no list of lengths does better on the uniform sources', (radix) => {
  const fits = (lengths) => sum(lengths.map((length) => radix ** (8 - length))) <= radix ** 8;
  const all = range(0, 11).map((m) => lengthLists(m, radix === 2 ? 7 : 5).filter(fits));
  const leastTotal = (j, m) => Math.min(...all[m].map((lengths) => sum(lengths.slice(0, j))));
  for (const m of range(radix + 1, 11)) {
    const classes = [
      [{ sources: 'V' }, radix, (j) => leastTotal(j, j)],
      [{ sources: 'W' }, radix - 1, (j) => leastTotal(j, m)],
      [{ sources: 'U', k: 3, baseline: 'entropy' }, 3, (j) => (j * Math.log(j)) / Math.log(radix)],
    ];
    for (const [options, first, baseline] of classes) {
      const baselines = range(first, m).map(baseline);
      const worst = (lengths) =>
        Math.max(...baselines.map((total, n) => sum(lengths.slice(0, first + n)) / total));
      const { ratio, counts } = minimaxSet({ ...options, messages: m, radix });
      const lengths = counts.flatMap((count, length) => Array(count).fill(length));
      expect([lengths.length, fits(lengths)]).toEqual([m, true]);
      expect(worst(lengths)).toBeCloseTo(ratio, 12);
      expect(Math.min(...all[m].map(worst))).toBeCloseTo(ratio, 12);
    }
  }
});

test("the ratio holds against each source's own Huffman code", () => {
  const weight = fc.oneof(
    fc.integer({ min: 1, max: 3 }),
    fc.nat(30).map((n) => 2 ** n),
  );
  const code = minimaxCode({ messages: 53 });
  const property = fc.property(fc.array(weight, { minLength: 2, maxLength: 53, size: 'max' }), (weights) => {
    const bits = (length) => sum(weights.map((each, rank) => each * length(rank)));
    const huffman = optimalLengths(weights.sort((a, b) => b - a));
    return bits(code.length) <= 1.5 * bits((rank) => huffman[rank]);
  });
  fc.assert(property, SEEDED);
});

test('classes without a finite cost, and bad options, are refused', () => {
  const refused = [
    undefined,
    { messages: 1 },
    { messages: 2 ** 40 + 1 },
    { messages: 9, sources: 'U' },
    { messages: 9, baseline: 'entropy' },
    { messages: 9, sources: 'X' },
    { messages: 9, k: 2 },
    { messages: 9, k: 15 },
    { messages: 9, overhead: 1, ratio: 1 },
    { messages: 9, overhead: -1 },
    { messages: 9, radix: 1 },
    { messages: Infinity, ratio: 0 },
  ];
  expect(refused.map((options) => errorCode(() => minimaxSet(options)))).toEqual(
    refused.map(() => 'INVALID_ARGUMENT'),
  );
  expect(errorCode(() => minimaxSet({ messages: Infinity, ratio: 1 }))).toBe('LIMIT_EXCEEDED');
});
