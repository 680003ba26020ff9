// A subband's unary stream: the blocks' identifiers, then their quotients.
import { fold } from '../rice';
import { blockOptions, streamScratch } from './workspace';

/** Fills `folded` with each option's folded difference from the mean of its neighbours'. */
function foldIdentifiers(folded: usize, across: i32, down: i32): void {
  store<u8>(blockOptions - 1, 0);
  for (let y = 0; y < down; y++) {
    // The first row takes the block to the left for the one above, and the first column the reverse.
    const back: usize = y > 0 ? across : 1;
    const row = blockOptions + y * across;
    const out = folded + y * across;
    for (let x = 0; x < across; x += 16) {
      const differences = i8x16.sub(
        v128.load(row + x),
        i8x16.avgr_u(v128.load(row + x - 1), v128.load(row + x - back)),
      );
      v128.store(
        out + x,
        v128.xor(i8x16.add(differences, differences), i8x16.lt_s(differences, i8x16.splat(0))),
      );
    }
    store<u8>(out, fold(<i32>load<u8>(row) - load<u8>(row - back)));
  }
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

/** Writes the identifiers, using streamScratch. Returns the count of bits. */
export function writeIdentifiers(out: usize, across: i32, down: i32): u32 {
  foldIdentifiers(streamScratch, across, down);
  const end = streamScratch + across * down;
  let at = out;
  let pending: u64 = 0;
  let pendingBits: u64 = 0;
  for (let folded = streamScratch; folded < end; ) {
    let word: u64 = 1;
    if (
      folded + 8 <= end &&
      (load<u64>(folded) & 0xf8f8f8f8f8f8f8f8) === 0 &&
      (load<u64>(folded) * 0x0101010101010101) >>> 56 <= 48
    ) {
      word = inline.always(unaryOfEight(folded));
      folded += 8;
    } else {
      store<u64>(at, pending);
      store<u64>(at, 0, 8);
      pendingBits += load<u8>(folded++);
      if (pendingBits >= 8) pending = 0;
      at += <usize>(pendingBits >> 3);
      pendingBits &= 7;
    }
    pending |= word << pendingBits;
    store<u64>(at, pending);
    pendingBits += 64 - clz(word);
    at += <usize>(pendingBits >> 3);
    pending >>>= pendingBits & 56;
    pendingBits &= 7;
  }
  store<u8>(at, <u8>pending);
  return 8 * <u32>(at - out) + <u32>pendingBits;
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
