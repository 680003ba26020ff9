import { signedBitLength } from '../core/bits/integers.js';

/** The two's-complement width of the largest value. */
export function signedWidth(values: Int32Array): number {
  let magnitudes = 0;
  for (const value of values) magnitudes |= value ^ (value >> 31);
  return signedBitLength(magnitudes);
}

/** The uniform quantizer ⌊c / 2^shift⌋ (CCSDS 122.0-B-2, equation 16), and the bits it drops. */
export function quantize(values: Int32Array, shift: number): { quantized: Int32Array; lowBits: Int32Array } {
  return {
    quantized: values.map((value) => value >> shift),
    lowBits: values.map((value) => value & ~(-1 << shift)),
  };
}

export function dequantize(quantized: Int32Array, lowBits: Int32Array, shift: number): Int32Array {
  return quantized.map((value, index) => (value << shift) | lowBits[index]);
}
