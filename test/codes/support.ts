import { BitReader, BitWriter } from '../../src/codes.js';

export const SEEDED = { seed: 1975, numRuns: 100 };

export function range(first, last) {
  return Array.from({ length: last - first + 1 }, (_, n) => first + n);
}

export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

export function readerOver(writer) {
  return new BitReader(writer.toBytes(), writer.bitLength);
}

/** A value's codeword as text. */
export function word(code, value) {
  const writer = new BitWriter();
  code.encode(writer, value);
  const bytes = Array.from(writer.toBytes(), (byte) => byte.toString(2).padStart(8, '0'));
  return bytes.join('').slice(0, writer.bitLength);
}

export function words(code, values) {
  return values.map((value) => word(code, value)).join(' ');
}

export function readerOf(bits) {
  const writer = new BitWriter();
  for (const bit of bits) writer.writeBit(Number(bit));
  return readerOver(writer);
}

/** A word that begins another sorts just before one that it begins. */
export function isPrefixFree(codewords) {
  return codewords.toSorted().every((codeword, n, sorted) => n === 0 || !codeword.startsWith(sorted[n - 1]));
}

/** The code of the RiceletError that `action` throws. */
export function errorCode(action) {
  try {
    action();
  } catch (error) {
    if (error.name !== 'RiceletError') throw error;
    return error.code;
  }
  return 'no error';
}

export function entropy(weights) {
  const total = sum(weights);
  return sum(weights.map((weight) => (weight > 0 ? (weight / total) * Math.log2(total / weight) : 0)));
}
