import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as codes from '../../src/codes.js';
import { errorCode, isPrefixFree, range, readerOf, readerOver, SEEDED, sum, word } from './support.js';

const WEIGHTS = range(1, 300).map((n) => ((n * 37) % 101) ** 3 + 1);

const CODES = [
  ...Object.values(codes).filter((value) => typeof value === 'object'),
  ...[1, 3, 8, 1000, 2 ** 32 - 1, 2 ** 32].map(codes.golomb),
  ...[0, 3, 32].map(codes.rice),
  ...[0, 1, 7, 52].map(codes.exponentialGolomb),
  ...[-100, -2, -1, 0, 1, 5, 52].map(codes.baerCode),
  codes.additiveCode([2, 52, 154], 1000),
  codes.additiveCode([], 777),
  ...['I', 'II', 'III', 'IV'].flatMap((type) =>
    [1, 3, 4, 21, 2 ** 31].map((l) => codes.twoSidedCode(type, l)),
  ),
  codes.canonicalCode(codes.optimalLengths(WEIGHTS)),
  codes.canonicalCode([200, 3, 1, 60, 200]),
  codes.unequalCostCode(WEIGHTS, [3, 1, 2]),
  codes.unequalCostCode(WEIGHTS, (letter) => 1 + Math.floor(letter / 2)),
  codes.oneEndedCode(WEIGHTS),
  ...[53, 2 ** 32, Infinity].map((messages) => codes.minimaxCode({ messages })),
];

/** Values of every magnitude and both ends of the range, leaving out only codewords of many kilobits. */
function valuesOf(code) {
  const { min, max } = code;
  const nearPower = fc.tuple(fc.nat(53), fc.integer({ min: -3, max: 2 })).map(([n, step]) => 2 ** n + step);
  const anyWidth = fc.nat(53).chain((n) => fc.integer({ min: 0, max: 2 ** n - 1 }));
  return fc
    .tuple(fc.oneof(nearPower, anyWidth, fc.nat(40)), fc.boolean())
    .map(([value, negate]) => Math.max(min, Math.min(max, negate && min < 0 ? 0 - value : value)))
    .filter((value) => code.length(value) < 3000);
}

describe.each(CODES)('$name', (code) => {
  test('round-trips a stream, in as many bits as `length` says', () => {
    const property = fc.property(fc.array(valuesOf(code), { maxLength: 12 }), (values) => {
      const writer = new codes.BitWriter();
      for (const value of values) code.encode(writer, value);
      const reader = readerOver(writer);
      const decoded = values.map(() => code.decode(reader));
      expect([decoded, writer.bitLength, reader.bitsLeft]).toEqual([values, sum(values.map(code.length)), 0]);
    });
    fc.assert(property, SEEDED);
  });

  test('holds both ends of its range', () => {
    const writer = new codes.BitWriter();
    const ends = [code.min, code.max].filter((value) => code.length(value) < 2 ** 18);
    for (const value of ends) code.encode(writer, value);
    const reader = readerOver(writer);
    expect(ends.map(() => code.decode(reader))).toEqual(ends);
    expect(code.length(code.max)).toBeLessThan(2 ** 24 + 128);
  });

  test('is prefix-free', () => {
    const small = range(Math.max(code.min, -300), Math.min(code.max, 300));
    const values = new Set([...small, ...fc.sample(valuesOf(code), SEEDED)]);
    expect(isPrefixFree([...values].map((value) => word(code, value)))).toBe(true);
  });

  test('refuses values outside its range and writes nothing', () => {
    const writer = new codes.BitWriter();
    const errors = [code.min - 1, code.max + 1, 1.5, Number.NaN, Infinity, '1', 1n, undefined].flatMap(
      (value) => [errorCode(() => code.encode(writer, value)), errorCode(() => code.length(value))],
    );
    expect([new Set(errors), writer.bitLength]).toEqual([new Set(['VALUE_OUT_OF_RANGE']), 0]);
  });

  test('reports a codeword that is cut short', () => {
    const property = fc.property(valuesOf(code), fc.nat(), (value, cut) => {
      const bits = word(code, value);
      return errorCode(() => code.decode(readerOf(bits.slice(0, cut % bits.length)))) === 'TRUNCATED';
    });
    fc.assert(property, { ...SEEDED, numRuns: 40 });
  });

  test('turns arbitrary bits into a value of its range or a clear error', () => {
    const run = fc.tuple(fc.constantFrom('0', '1', '01'), fc.oneof(fc.nat(3), fc.nat(70)));
    const property = fc.property(fc.array(run, { maxLength: 12 }), (runs) => {
      const reader = readerOf(runs.map(([bits, count]) => bits.repeat(count)).join(''));
      // `length` refuses a value outside the range with an error code of its own.
      return ['no error', 'TRUNCATED', 'CORRUPT'].includes(errorCode(() => code.length(code.decode(reader))));
    });
    fc.assert(property, SEEDED);
  });
});

test('a codeword for a value past the range is corrupt, never rounded or wrapped', () => {
  const ones = (count) => '1'.repeat(count);
  const zeros = (count) => '0'.repeat(count);
  const cases = [
    [codes.eliasGamma, `${zeros(106)}1`],
    [codes.eliasGammaPrime, `${zeros(53)}1${zeros(53)}`],
    [codes.eliasDeltaPrime, `00000110110${zeros(53)}`],
    [codes.eliasOmega, ones(200)],
    [codes.fibonacci, `${zeros(77)}11`],
    [codes.fibonacci, `${'10'.repeat(38)}11`],
    [codes.baerCode(0), `${ones(51)}0${ones(53)}`],
    [codes.baerCode(52), `011${zeros(52)}`],
    [codes.exponentialGolomb(52), `011${zeros(52)}`],
    [codes.yokoo, ones(200)],
    [codes.goldbachG1, `1${zeros(20)}1${zeros(20)}`],
    [codes.goldbachG2, '10101'],
    [codes.additiveCode([2], 10), '00111' + '1'],
    [codes.twoSidedCode('III', 2 ** 31), `01${zeros(32)}`],
    [codes.canonicalCode([1, 2]), '11'],
    [codes.unequalCostCode([1, 1, 1], [1, 1, 1]), '11'],
    [codes.oneEndedCode([1, 1]), '0001'],
  ];
  expect(cases.map(([code, bits]) => errorCode(() => code.decode(readerOf(bits))))).toEqual(
    cases.map(() => 'CORRUPT'),
  );
});

test('the longest unary codeword round-trips', () => {
  const writer = new codes.BitWriter();
  codes.unary.encode(writer, 2 ** 24);
  expect(codes.unary.decode(readerOver(writer))).toBe(2 ** 24);
});

test('parameters outside their limits are refused', () => {
  const attempts = [
    () => codes.golomb(0),
    () => codes.golomb(2.5),
    () => codes.rice(33),
    () => codes.exponentialGolomb(-1),
    () => codes.baerCode(53),
    () => codes.additiveCode([2], 2 ** 16 + 1),
    () => codes.additiveCode([101], 100),
    () => codes.additiveCode(2, 100),
    () => codes.twoSidedCode('V', 1),
    () => codes.twoSidedCode('I', 0),
    () => codes.optimalTwoSidedCode(1),
    () => codes.optimalTwoSidedCode(0.5, 0.6),
    () => codes.adaptiveCode(null),
  ];
  expect(attempts.map(errorCode)).toEqual(attempts.map(() => 'INVALID_ARGUMENT'));
});
