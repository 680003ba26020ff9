/** Bits in the binary form of a non-negative safe integer; 0 for 0. */
export function bitLength(value: number): number {
  return value < 2 ** 32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / 2 ** 32);
}

/** Bits in the two's-complement form of a 32-bit integer (CCSDS 122.0-B-2, equation 12). */
export function signedBitLength(value: number): number {
  return 33 - Math.clz32(value ^ (value >> 31));
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** 0, −1, 1, −2 and so on become 0, 1, 2, 3. */
export const folded = (value: number): number => (value < 0 ? -2 * value - 1 : 2 * value);
export const unfolded = (value: number): number => (value % 2 ? -(value + 1) / 2 : value / 2);

/** Of a 32-bit word. 0 for 0. */
export function trailingZeros(word: number): number {
  return word === 0 ? 0 : 31 - Math.clz32(word & -word);
}
