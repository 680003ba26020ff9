import { expect, test } from 'vitest';
import * as codes from '../../src/codes.js';
import { range, word, words } from './support.js';

test('the codewords of sections IV and V', () => {
  expect(words(codes.unary, range(1, 4))).toBe('1 01 001 0001');
  expect(words(codes.eliasGamma, range(1, 6))).toBe('1 001 011 00001 00011 01001');
  expect(words(codes.eliasGammaPrime, range(1, 6))).toBe('1 010 011 00100 00101 00110');
  expect(words(codes.eliasDelta, range(1, 4))).toBe('1 0010 0011 01100');
  expect(words(codes.eliasDeltaPrime, [1, 2, 3, 4, 17])).toBe('1 0100 0101 01100 001010001');
  expect(words(codes.eliasOmega, [1, 2, 3, 4, 7, 8, 15, 16, 32])).toBe(
    '0 100 110 101000 101110 1110000 1111110 10100100000 101011000000',
  );
});

// The machine-read text prints several of these floors as ceilings, which its own codewords contradict.
test('the length formulas of section V', () => {
  const log = (j) => j.toString(2).length - 1;
  const omega = (j) => (j === 1 ? 1 : log(j) + 1 + omega(log(j)));
  const values = [
    ...range(1, 600),
    ...range(10, 53).map((n) => 2 ** n - 1),
    ...range(10, 52).map((n) => 2 ** n),
  ];
  const lengths = (code) => values.map((j) => word(code, j).length);
  expect(lengths(codes.eliasGamma)).toEqual(values.map((j) => 1 + 2 * log(j)));
  expect(lengths(codes.eliasGammaPrime)).toEqual(lengths(codes.eliasGamma));
  expect(lengths(codes.eliasDelta)).toEqual(values.map((j) => 1 + log(j) + 2 * log(1 + log(j))));
  expect(lengths(codes.eliasOmega)).toEqual(values.map(omega));
});

test("Golomb's G3 is the one in Baer's section II, with the unary part inverted", () => {
  expect(words(codes.golomb(3), range(0, 4))).toBe('10 110 111 010 0110');
});

test('Rice codes are the Golomb codes for powers of two', () => {
  expect(word(codes.rice(2), 9)).toBe('00101');
  for (const k of range(0, 5))
    expect(words(codes.rice(k), range(0, 99))).toBe(words(codes.golomb(2 ** k), range(0, 99)));
});

test('exponential-Golomb codewords', () => {
  expect(words(codes.exponentialGolomb(0), range(0, 4))).toBe('1 010 011 00100 00101');
  expect(words(codes.exponentialGolomb(2), [0, 3, 4, 11, 12])).toBe('100 111 01000 01111 0010000');
});
