import { expect, test } from 'vitest';
import { lastPassing } from '../../src/codes/search.js';
import * as codes from '../../src/codes.js';
import { range, sum, word, words } from './support.js';

test.each([
  [-2, '0 10 1100 11010 11011 111000 111001 1110100 1110101 1110110'],
  [-1, '0 100 1010 1011 11000 11001 110100 110101 110110 110111'],
  [0, '00 010 011 1000 1001 10100 10101 10110 10111 110000'],
  [1, '000 001 0100 0101 0110 0111 10000 10001 10010 10011'],
  [2, '0000 0001 0010 0011 01000 01001 01010 01011 01100 01101'],
])('table I: Code %i', (k, expected) => {
  expect(words(codes.baerCode(k), range(1, 10))).toBe(expected);
});

test("Code 0 obeys section III's recursion", () => {
  const c0 = (i) => (i < 4 ? ['00', '010', '011'][i - 1] : `1${c0((i - 2) >> 1)}${i % 2}`);
  expect(words(codes.baerCode(0), range(1, 2000))).toBe(range(1, 2000).map(c0).join(' '));
});

test("Code k and Yokoo's code keep the order of their values", () => {
  for (const code of [codes.yokoo, ...range(-3, 3).map(codes.baerCode)]) {
    const codewords = range(1, 500).map((value) => word(code, value));
    expect(codewords.toSorted()).toEqual(codewords);
  }
});

test("the appendix's Yokoo and Levenshtein codewords", () => {
  expect(words(codes.yokoo, range(1, 8))).toBe('0 100 101 1100 11010 110110 110111 111000');
  expect(words(codes.levenshtein, range(1, 5))).toBe('0 10 1100 1110 1101000');
});

// Each source is given by its tail: the probability of a value of i or more.
const gaussKuzmin = (i) => Math.log1p(1 / i) / Math.LN2;

function yuleSimon(rho) {
  const tails = [1, 1];
  for (let i = 1; i < 2 ** 16; i++) tails.push((tails[i] * i) / (i + rho));
  const last = tails.length - 1;
  return (i) => tails[i] ?? tails[last] * ((last + (rho - 1) / 2) / (i + (rho - 1) / 2)) ** rho;
}

function zeta(s) {
  const from = (i) =>
    i < 300 ? i ** -s + from(i + 1) : i ** (1 - s) / (s - 1) + i ** -s / 2 + (s * i ** (-s - 1)) / 12;
  const whole = from(1);
  return (i) => from(i) / whole;
}

/** The mean length is the sum, over n, of the probability of a codeword longer than n. */
function meanLength(code, tail) {
  const firstLonger = (n) => lastPassing(1, 2 ** 50, (value) => code.length(value) <= n) + 1;
  return sum(range(0, 120).map((n) => tail(firstLonger(n))));
}

function golombMean(m, tail) {
  const [code, end] = [codes.golomb(m), 6 * 2 ** 13];
  let mean = code.length(0);
  for (let value = 1; value < end; value++)
    if (code.length(value) > code.length(value - 1)) mean += tail(value + 1);
  const exponent = Math.log2(tail(end) / tail(2 * end));
  return mean + (tail(end) * end) / (exponent - 1) / m;
}

test.each([
  ['Gauss-Kuzmin', gaussKuzmin, -1, 3.472346, 3.77915, 3.50705, 3.48765],
  ['Yule-Simon 1', yuleSimon(1), -1, 2.983338, 3.17826, 3, 2.98138],
  ['Yule-Simon 1.5', yuleSimon(1.5), -2, 2.230792, 2.32233, 2.2802, 2.26031, [3, 2.85003]],
  ['Yule-Simon 2', yuleSimon(2), -4, 1.848484, 1.91747, 1.942, 1.92361, [1, 2]],
  // The table prints 2.666… for the mean, which its own text gives as 5/3.
  ['Yule-Simon 2.5', yuleSimon(2.5), -5, 1.626668, 1.68947, 1.74664, 1.73044, [1, 5 / 3]],
  ['Yule-Simon 3', yuleSimon(3), -6, 1.488172, 1.54608, 1.6195, 1.6055, [1, 1.5]],
  ['zeta 2', zeta(2), -2, 2.417772, 2.53468, 2.44631, 2.43042],
  // The table credits this figure to Code −4, but it is Code −3's.
  ['zeta 2.5', zeta(2.5), -3, 1.658015, 1.70907, 1.73223, 1.71963, [1, 1.94737]],
  ['zeta 3', zeta(3), -4, 1.33668, 1.36956, 1.42207, 1.41389, [1, 1.36843]],
])('table II: %s', (_, tail, k, baer, levenshtein, gamma, yokoo, golomb) => {
  const mean = (code) => meanLength(code, tail);
  const orders = range(-9, 2);
  const means = orders.map((order) => mean(codes.baerCode(order)));
  expect(orders[means.indexOf(Math.min(...means))]).toBe(k);
  expect(Math.min(...means)).toBeCloseTo(baer, 5);
  expect(mean(codes.levenshtein)).toBeCloseTo(levenshtein, 5);
  expect(Math.min(...[codes.eliasGamma, codes.eliasDelta, codes.eliasOmega].map(mean))).toBeCloseTo(gamma, 5);
  expect(mean(codes.yokoo)).toBeCloseTo(yokoo, 5);
  if (golomb) expect(golombMean(golomb[0], tail)).toBeCloseTo(golomb[1], 4);
});
