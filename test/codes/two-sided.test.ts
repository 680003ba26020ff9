import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseCode } from '../../src/codes/adaptive.js';
import { meanLength } from '../../src/codes/two-sided.js';
import * as codes from '../../src/codes.js';
import { seededRandom } from '../support/random.js';
import { errorCode, isPrefixFree, range, readerOf, readerOver, SEEDED, sum, word, words } from './support.js';

const TYPES = ['I', 'II', 'III', 'IV'];

/** Equation 5, as far out as matters. `rho` is the probability of a negative value. */
function source(theta, rho) {
  const reach = Math.ceil(Math.log(1e-13) / Math.log(theta));
  const values = range(-reach, reach);
  const weights = values.map((x) => (1 - theta) * (x < 0 ? rho * theta ** (-x - 1) : (1 - rho) * theta ** x));
  return { weights, mean: (code) => sum(values.map((x, n) => weights[n] * code.length(x))) };
}

/** Equation 6. */
const negativeShare = (theta, d) => theta ** (1 - d) / (theta ** d + theta ** (1 - d));

test("theorem 1's codewords for index 3, worked by hand", () => {
  const values = [0, -1, 1, -2, 2, 3];
  expect(TYPES.map((type) => words(codes.twoSidedCode(type, 3), values))).toEqual([
    '100 101 110 1110 1111 0101',
    '110 101 100 1111 1110 0100',
    '100 101 1100 1101 1110 0100',
    '100 1011 1010 1101 1100 1110',
  ]);
});

// As machine-read, equation 9 has ⌊log ℓ⌋. That is a bit short unless ℓ is a power of two: it must be ⌈log ℓ⌉.
test.each(TYPES)('lemma 1 gives the mean length of type %s', (type) => {
  const errors = [
    [0.2, 0.3],
    [0.6, 0.5],
    [0.9, 0.48],
    [0.95, 0.1],
  ].flatMap(([theta, rho]) =>
    range(1, 17).map((index) =>
      Math.abs(
        source(theta, rho).mean(codes.twoSidedCode(type, index)) -
          meanLength(type, index, theta, (1 - rho) * (1 - theta)),
      ),
    ),
  );
  expect(Math.max(...errors)).toBeLessThan(1e-9);
});

test('the best of the four types is as short as a Huffman code for the source', () => {
  const chosen = new Set();
  const excesses = range(5, 48).flatMap((n) =>
    [0, 0.1, 0.25, 0.5].map((d) => {
      const { weights, mean } = source(n / 50, negativeShare(n / 50, d));
      const code = codes.optimalTwoSidedCode(n / 50, d);
      chosen.add(code.name.split(/[ (]/)[1]);
      return Math.abs(
        mean(code) - sum(codes.optimalLengths(weights).map((length, s) => length * weights[s])),
      );
    }),
  );
  expect(Math.max(...excesses)).toBeLessThan(1e-9);
  expect(chosen).toEqual(new Set(TYPES));
});

test('the adaptive rule stays within about 1.8% of the optimal code (figure 4)', () => {
  const penalties = range(10, 195).flatMap((n) =>
    [0, 0.25, 0.5].map((d) => {
      const [theta, rho] = [n / 200, negativeShare(n / 200, d)];
      const { mean } = source(theta, rho);
      return mean(chooseCode(1, theta / (1 - theta), rho)) / mean(codes.optimalTwoSidedCode(theta, d)) - 1;
    }),
  );
  expect(Math.max(...penalties)).toBeGreaterThan(0.017);
  expect(Math.max(...penalties)).toBeLessThan(0.019);
});

test('power-of-two codes on folded values alone lose close to 4.7% at θ = √2 − 1 (section 3)', () => {
  const theta = Math.SQRT2 - 1;
  const { mean } = source(theta, negativeShare(theta, 0));
  const best = Math.min(mean(codes.twoSidedCode('I', 1)), mean(codes.twoSidedCode('III', 1)));
  expect(best / mean(codes.optimalTwoSidedCode(theta))).toBeCloseTo(1.047, 3);
});

test.each([
  [0.3, 0, false],
  [0.7, 0.25, false],
  [0.3, 0.1, true],
  [0.97, 0.5, true],
])('the running coder learns θ = %f, d = %f (reflected: %s)', (theta, d, reflected) => {
  const random = seededRandom(4);
  const values = Array.from({ length: 20_000 }, () => {
    const size = Math.floor(Math.log(1 - random()) / Math.log(theta));
    return random() < negativeShare(theta, d) ? -1 - size : size;
  });
  const [coder, writer] = [codes.adaptiveCode(), new codes.BitWriter()];
  for (const value of values) coder.encode(writer, reflected ? -1 - value : value);
  expect(writer.bitLength / sum(values.map(codes.optimalTwoSidedCode(theta, d).length))).toBeLessThan(1.02);
});

test('the adaptive coder round-trips, writes what `length` foretells, and is prefix-free in every state', () => {
  const value = fc.nat(12).chain((n) => fc.integer({ min: -(2 ** n), max: 2 ** n }));
  const property = fc.property(fc.array(value), fc.array(value, { maxLength: 60 }), (history, values) => {
    const [encoder, decoder, writer] = [
      codes.adaptiveCode(history),
      codes.adaptiveCode(history),
      new codes.BitWriter(),
    ];
    let foretold = 0;
    for (const next of values) {
      foretold += encoder.length(next);
      encoder.encode(writer, next);
    }
    const reader = readerOver(writer);
    expect([values.map(() => decoder.decode(reader)), foretold]).toEqual([values, writer.bitLength]);
    expect(isPrefixFree(range(-20, 20).map((next) => word(codes.adaptiveCode(values), next)))).toBe(true);
  });
  fc.assert(property, SEEDED);
});

test('the adaptive coder learns nothing from a refused value or a cut codeword', () => {
  const [coder, writer] = [codes.adaptiveCode(), new codes.BitWriter()];
  const errors = [2 ** 23, -(2 ** 23) - 1, 0.5, '3', null].map((value) =>
    errorCode(() => coder.encode(writer, value)),
  );
  expect(new Set(errors)).toEqual(new Set(['VALUE_OUT_OF_RANGE']));
  expect([errorCode(() => coder.decode(readerOf('000'))), writer.bitLength]).toEqual(['TRUNCATED', 0]);
  expect(words(coder, [5, -9, 2])).toBe(words(codes.adaptiveCode(), [5, -9, 2]));
});

test('after large values the adaptive coder holds all 32 bits', () => {
  const ends = [-(2 ** 31), 2 ** 31 - 1, -(2 ** 31)];
  const reader = readerOf(words(codes.adaptiveCode(ends), ends).replaceAll(' ', ''));
  const decoder = codes.adaptiveCode(ends);
  expect(ends.map(() => decoder.decode(reader))).toEqual(ends);
});
