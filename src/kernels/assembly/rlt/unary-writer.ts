// A subband's unary stream: the blocks' identifiers, then their quotients.
import { fold } from '../rice';
import { blockOptions } from './workspace';

/** Writes each option as the unary of its folded difference from its neighbours'. Returns the bit count. */
export function writeIdentifiers(out: usize, across: i32, down: i32): u32 {
  store<u8>(blockOptions - 1, 0);
  let pending: u64 = 0;
  let pendingBits: u32 = 0;
  let at = out;
  for (let y = 0; y < down; y++) {
    // The first row takes the block to the left for the one above.
    const back: usize = y > 0 ? across : 1;
    const row = blockOptions + y * across;
    let left = <i32>load<u8>(row - back);
    for (let block = row; block < row + across; block++) {
      const option = <i32>load<u8>(block);
      pendingBits += fold(option - ((left + load<u8>(block - back) + 1) >> 1));
      for (; pendingBits >= 64; pendingBits -= 64, at += 8, pending = 0) store<u64>(at, pending);
      pending |= (<u64>1) << pendingBits++;
      left = option;
    }
  }
  store<u64>(at, pending);
  store<u64>(at, 0, 8);
  return 8 * <u32>(at - out) + pendingBits;
}

/** Eight unary codewords, the first in the lowest bits. */
function unaryOfEight(quotients: usize): u64 {
  let word = (<u64>1) << load<u8>(quotients, 7);
  word = (2 * word + 1) << load<u8>(quotients, 6);
  word = (2 * word + 1) << load<u8>(quotients, 5);
  word = (2 * word + 1) << load<u8>(quotients, 4);
  word = (2 * word + 1) << load<u8>(quotients, 3);
  word = (2 * word + 1) << load<u8>(quotients, 2);
  word = (2 * word + 1) << load<u8>(quotients, 1);
  return (2 * word + 1) << load<u8>(quotients);
}

// Constants come from memory, or the engine would rebuild them in every round of the loop.
const PREFIX_SUM = memory.data<u32>([0x01010101, 0x01010101, 0x01010101, 0x01010101], 16);
/** 127 makes a bit position a float's exponent, and each codeword before it adds its one bit. */
const EXPONENT_BIAS = memory.data<u32>([0x8281807f, 0x8281807f, 0x8281807f, 0x8281807f], 16);
const EXPONENT_MASK = memory.data<u32>([0x7f800000, 0x7f800000, 0x7f800000, 0x7f800000], 16);
/** Adding 2^23 to a smaller whole float leaves that number in the mantissa. */
const TWO_TO_23 = memory.data<u32>([0x4b000000, 0x4b000000, 0x4b000000, 0x4b000000], 16);
const QUADS = memory.data(32, 16);

/**
 * Appends each 16 quotients as one word: every rule keeps them under 56 bits (equation 2). Returns the end.
 * SIMD has no shift by lane, so each one bit is made as a float, 2^position, and four of them are summed.
 */
export function writeQuotients(out: usize, bitsBefore: u32, quotients: usize, end: usize): usize {
  const prefixSum = v128.load(PREFIX_SUM);
  const exponentBias = v128.load(EXPONENT_BIAS);
  const exponentMask = v128.load(EXPONENT_MASK);
  const twoTo23 = v128.load(TWO_TO_23);
  let at = out + (bitsBefore >> 3);
  let pending = <u64>load<u8>(at);
  let pendingBits = <u64>(bitsBefore & 7);
  for (; quotients < end; quotients += 16) {
    const zerosSoFar = i32x4.mul(v128.load(quotients), prefixSum);
    const exponents = i8x16.add(zerosSoFar, exponentBias);
    const fourth = v128.and(i32x4.shr_u(exponents, 1), exponentMask);
    let word: u64;
    if (v128.any_true(f32x4.ge(fourth, twoTo23))) {
      const first = inline.always(unaryOfEight(quotients));
      word = first | (inline.always(unaryOfEight(quotients + 8)) << (64 - clz(first)));
    } else {
      const firstTwo = f32x4.add(
        v128.and(i32x4.shl(exponents, 23), exponentMask),
        v128.and(i32x4.shl(exponents, 15), exponentMask),
      );
      const third = v128.and(i32x4.shl(exponents, 7), exponentMask);
      const sum = f32x4.add(f32x4.add(firstTwo, twoTo23), f32x4.add(third, fourth));
      v128.store(QUADS, v128.xor(sum, twoTo23));
      v128.store(QUADS, zerosSoFar, 16);
      word = ((<u64>load<u32>(QUADS, 12)) << (<u64>load<u8>(QUADS, 27) + 4)) | load<u32>(QUADS, 8);
      word = (word << (<u64>load<u8>(QUADS, 23) + 4)) | load<u32>(QUADS, 4);
      word = (word << (<u64>load<u8>(QUADS, 19) + 4)) | load<u32>(QUADS);
    }
    pending |= word << pendingBits;
    store<u64>(at, pending);
    pendingBits += 64 - clz(word);
    at += <usize>(pendingBits >> 3);
    pending >>>= pendingBits & 56;
    pendingBits &= 7;
  }
  return at + usize(pendingBits > 0);
}
