import { expect, test } from 'vitest';
import * as codes from '../../src/codes.js';
import { range, readerOf, sum, word, words } from './support.js';

/** Rows of "value=codeword", with the paper's separators left in. */
function rows(text) {
  return text
    .trim()
    .split(/\s+/)
    .map((row) => ({ value: Number.parseInt(row, 10), bits: row.split('=')[1].replace(/\D/g, '') }));
}

/** The rows that the encoder writes differently: value → [its codeword, what the printed one decodes to]. */
function departures(code, table, scale = 1) {
  const differing = rows(table).filter(({ value, bits }) => word(code, value / scale) !== bits);
  return Object.fromEntries(
    differing.map(({ value, bits }) => [
      value,
      [word(code, value / scale), scale * code.decode(readerOf(bits))],
    ]),
  );
}

test('table I and the examples of section II', () => {
  const values = [1, 2, 3, 4, 5, 13, 20];
  expect(words(codes.eliasGammaPrime, values)).toBe('1 010 011 00100 00101 0001101 000010100');
  expect(words(codes.eliasOmega, [...values, 51])).toBe(
    '0 100 110 101000 101010 1111010 10100101000 101011100110',
  );
  expect(words(codes.fibonacci, [...values, 30, 42])).toBe(
    '11 011 0011 1011 00011 0000011 0101011 10001011 000010011',
  );
});

test('table III: G0', () => {
  const table = `1=11 2=101 3=011 4=1001 5=0101 6=01001 7=00101 8=010001 9=00011 10=0010001 11=000011
    12=0001001 13=0000101 14=00010001`;
  // Rows 6 and 12 miss a shorter pair. Row 11 says 11 + 17, but prints the bits of 13 + 17.
  expect(departures(codes.goldbachG0, table)).toEqual({
    6: ['0011', 6],
    11: ['000101', 12],
    12: ['000011', 12],
  });
});

test('table IV: G1, whose even N is the codeword of N / 2', () => {
  const table = `2=1.1 4=1.010 6=010.1 8=010.010 10=010.011 12=011.010 14=00100.1 16=011.011 18=00100.010
    20=00100.011 30=00110.010 40=00111.011 50=00110.00111 60=0001010.010 70=0001010.00100 80=0001100.011
    90=0001110.010 100=0001111.010`;
  // The complete search that the text asks for finds 5 + 5 and 1 + 17, each two bits shorter.
  expect(departures(codes.goldbachG1, table, 2)).toEqual({ 10: ['0111', 10], 18: ['100111', 18] });
  expect(['0100001011', '0010100110'].map((bits) => codes.goldbachG1.decode(readerOf(bits)))).toEqual([
    20, 20,
  ]);
});

test('table VI: G2', () => {
  const table = `1=110 2=111 3=0101 4=010010 5=0111 6=011010 7=001001 8=011011 9=1011011 10=01100100 11=001011
    12=00101010 13=001101 14=00110010 15=100110010 16=0010100100 17=001111 18=00111010 19=00010001 20=00111011
    30=0001010010 40=0001100011 50=0001111011 60=000010001010 70=000010011011 80=000010110010
    90=000011000010 100=000011001011`;
  // 7 + 3 is as short as the table's 5 + 5, and 13 + 3 is shorter than its 11 + 5.
  expect(departures(codes.goldbachG2, table)).toEqual({ 10: ['00100011', 10], 16: ['00110011', 16] });
});

test('the pruned searches find pairs as short as trying every pair does', () => {
  const primes = range(1, 4000).filter(
    (n) => n % 2 === 1 && range(2, 63).every((d) => d >= n || n % d !== 0),
  );
  const gamma = codes.eliasGamma.length;
  const shortest = (total, length) =>
    Math.min(
      ...primes
        .map((p, i) => [i, primes.indexOf(total - p)])
        .filter(([i, j]) => j >= i)
        .map(length),
    );
  const values = [...range(2, 300), ...range(1950, 2000)];
  expect(values.map(codes.goldbachG1.length)).toEqual(
    values.map((n) => shortest(2 * n, ([i, j]) => gamma(i + 1) + gamma(j - i + 1))),
  );
  expect(values.map((n) => codes.goldbachG2.length(2 * n))).toEqual(
    values.map((n) => shortest(2 * n, ([i, j]) => gamma(j + 1) + gamma(i + 2))),
  );
});

test('every value in the range is a sum of primes, so no search comes back empty', () => {
  let longest = 0;
  for (let value = 1; value <= codes.goldbachG0.max; value++)
    longest = Math.max(longest, codes.goldbachG0.length(value));
  // There are 82,025 primes under 2^20, and the larger of the two lies just past the middle.
  expect(longest).toBeGreaterThan(82_025);
  expect(longest).toBeLessThan(82_300);
});

// The tables stop one short of their stated limits: 100 and 250 would be basis values themselves.
test.each([
  [
    'VII',
    [2, 16, 46],
    250,
    `0 1 2 5 8 11 14 16 20 23 26 29 33 46 50 63 67 80 84 97 101 114 118 131 135 148 152 165 169
    182 186 199 203 216 220 233 237`,
  ],
  ['X', [8, 10, 16], 100, '0 1 3 5 7 8 10 16 22 28 34 40 46 52 58 64 70 76 82 88 94'],
  [
    'X',
    [2, 34, 82],
    500,
    `0 1 2 5 8 11 14 17 20 23 26 29 32 34 38 41 44 47 50 53 56 59 62 65 69 82 104 117 139 152 174
    187 209 222 244 257 279 292 314 327 349 362 384 397 419 432 454 467 489`,
  ],
  [
    'X',
    [2, 52, 154],
    1000,
    `0 1 2 5 8 11 14 17 20 23 26 29 32 35 38 41 44 47 50 52 56 59 62 65 68 71 74 77 80 83 86 89
    92 95 98 101 105 154 158 207 211 260 264 313 317 366 370 419 423 472 476 525 529 578 582 631 635 684 688
    737 741 790 794 843 847 896 900 949 953`,
  ],
])('table %s: the sieve with seeds %j', (_, seeds, limit, basis) => {
  expect(codes.additiveCode(seeds, limit - 1).basis).toEqual(basis.split(/\s+/).map(Number));
});

test("table VIII, whose basis is not table VII's but the one that seeds 12 and 38 give", () => {
  const table = `10=011:011 11=1:00111 12=010:00110 13=010:00111 14=00101:1 15=011:00110 16=00101:010
    17=00100:00101 18=00101:011 20=00110:010 30=00100:00110 40=00111:00101 50=0001001:1 60=0001011:010
    70=0001110:1 80=1:000010100 90=0001011:00111 100=011:000010101`;
  const code = codes.additiveCode([12, 38], 250);
  // Equally short pairs are chosen by no stated rule, so lengths are compared. For 18 the table misses 9 + 9.
  expect(rows(table).map(({ value, bits }) => [code.decode(readerOf(bits)), code.length(value)])).toEqual(
    rows(table).map(({ value, bits }) => [value, value === 18 ? 6 : bits.length]),
  );
});

test('table IX: mean lengths by octave', () => {
  const means = (code) =>
    range(0, 6).map(
      (k) => sum(range(2 ** k, 2 ** (k + 1) - 1).map((n) => code.length(n - 1 + code.min))) / 2 ** k,
    );
  expect(means(codes.fibonacci).map((mean) => Number(mean.toFixed(2)))).toEqual([
    2, 3.5, 4.75, 6.38, 7.69, 9.22, 10.61,
  ]);
  // Two bits for the value 1 show that the additive rows count from 1. Past the second column they do not
  // follow from the code: only four pairs take 4 bits, and "Add. 500" would need a fifth to average 5.75
  // over 8 to 15. So those columns are held to within a bit.
  const additive = [
    [codes.additiveCode([2, 34, 82], 499), [2, 4, 5, 5.75, 7.63, 9.83, 12.63]],
    [codes.additiveCode([8, 20, 24], 127), [2, 4, 5, 6.25, 7.88, 9.06, 11.34]],
  ];
  for (const [code, printed] of additive) {
    expect(means(code).slice(0, 2)).toEqual(printed.slice(0, 2));
    expect(Math.max(...means(code).map((mean, k) => Math.abs(mean - printed[k])))).toBeLessThanOrEqual(1);
  }
  expect(additive[1][0].basis).toHaveLength(24);
});
