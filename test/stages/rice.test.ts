import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as stages from '../../src/stages.js';
import { codeOf } from '../support/images.js';

const bitsOf = (writer) =>
  [...writer.toBytes()]
    .map((byte) => byte.toString(2).padStart(8, '0'))
    .join('')
    .slice(0, writer.bitLength);

test('GPO2 codewords are zeros, a one and the low bits', () => {
  const codewords = [
    [0, 0],
    [3, 0],
    [9, 2],
    [2 ** 32 - 1, 31],
  ].map(([value, k]) => {
    const writer = new stages.BitWriter();
    stages.writeGpo2(writer, value, k);
    expect(stages.readGpo2(new stages.BitReader(writer.toBytes()), k)).toBe(value);
    expect(stages.gpo2Length(value, k)).toBe(writer.bitLength);
    return bitsOf(writer);
  });
  expect(codewords).toEqual(['1', '0001', '00101', `01${'1'.repeat(31)}`]);
});

test('bits come back as written, and never from past the end', () => {
  const field = fc
    .integer({ min: 0, max: 53 })
    .chain((bits) => fc.tuple(fc.bigInt(0n, 2n ** BigInt(bits) - 1n).map(Number), fc.constant(bits)));
  const property = fc.property(fc.array(field), (fields) => {
    const writer = new stages.BitWriter();
    for (const [value, bits] of fields) writer.writeBits(value, bits);
    expect(bitsOf(writer)).toBe(
      fields.map(([value, bits]) => (bits ? value.toString(2).padStart(bits, '0') : '')).join(''),
    );
    const reader = new stages.BitReader(writer.toBytes(), writer.bitLength);
    expect(fields.map(([, bits]) => [reader.readBits(bits), bits])).toEqual(fields);
    expect(codeOf(() => reader.readBit())).toBe('TRUNCATED');
  });
  fc.assert(property, { seed: 3 });
  expect(codeOf(() => new stages.BitWriter().writeBits(4, 2))).toBe('VALUE_OUT_OF_RANGE');
});

test("the mapping follows Kiely's appendix C", () => {
  // With N = 4, θ is 7 after 0, 1 after 6, and 0 after −8.
  expect([...stages.mapDifferences(Int32Array.of(6, 5, 6, 7, -8, -6), 4)]).toEqual([12, 1, 2, 2, 15, 2]);
  expect([0, -1, 1, -2, 2 ** 31 - 1, -(2 ** 31)].map(stages.fold)).toEqual([
    0,
    1,
    2,
    3,
    2 ** 32 - 2,
    2 ** 32 - 1,
  ]);
  expect(codeOf(() => stages.mapDifferences(Int32Array.of(8), 4))).toBe('VALUE_OUT_OF_RANGE');
});

test('quantizing and mapping lose nothing', () => {
  const property = fc.property(fc.int32Array({ minLength: 1 }), fc.nat(31), (values, shift) => {
    const { quantized, lowBits } = stages.quantize(values, shift);
    const depth = stages.signedWidth(quantized);
    const mapped = stages.mapDifferences(quantized, depth);
    expect(Math.max(...mapped)).toBeLessThan(2 ** depth);
    expect(stages.dequantize(stages.unmapDifferences(mapped, depth), lowBits, shift)).toEqual(values);
  });
  fc.assert(property, { seed: 4 });
});

test('the integer rules equal equations 8 and 10 and the test for uncoded', () => {
  const phi = (1 + Math.sqrt(5)) / 2;
  const wrong = [];
  for (const count of [1, 7, 15, 16, 64]) {
    for (let sum = 1; sum < 2 ** 22; sum += 1 + (sum >> 11)) {
      const mean = sum / count;
      const geometric = Math.max(
        0,
        1 + Math.floor(Math.log2(Math.log(phi - 1) / Math.log(mean / (mean + 1)))),
      );
      const simple = Math.max(0, Math.floor(Math.log2(mean + 49 / 128)));
      const uncoded = mean > 1 / (2 ** (2 ** (2 - 10)) - 1);
      const found = [
        stages.geometricParameter(sum, count),
        stages.simpleParameter(sum, count),
        stages.prefersUncoded(sum, count, 10),
      ];
      if (found.join() !== [geometric, simple, uncoded].join()) wrong.push({ sum, count });
    }
  }
  expect(wrong).toEqual([]);
});
