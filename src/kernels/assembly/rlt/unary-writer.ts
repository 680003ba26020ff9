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

/**
 * Puts up to 56 bits, the last of them a one, at bit `position` of memory, and returns the position
 * after them. It zeroes the bytes that follow, so the next word can be joined to its first byte.
 */
function append(position: u64, word: u64): u64 {
  const at = <usize>(position >>> 3);
  store<u64>(at, (word << (position & 7)) | load<u8>(at));
  return position + 64 - clz(word);
}

/** Writes the identifiers at `out`, using streamScratch. Returns the position for `writeQuotients`. */
export function writeIdentifiers(out: usize, across: i32, down: i32): u64 {
  foldIdentifiers(streamScratch, across, down);
  const end = streamScratch + across * down;
  let position = 8 * <u64>out;
  store<u8>(out, 0);
  for (let folded = streamScratch; folded < end; ) {
    const eight = load<u64>(folded);
    if (
      folded + 8 <= end &&
      (eight & 0xf8f8f8f8f8f8f8f8) === 0 &&
      (eight * 0x0101010101010101) >>> 56 <= 48
    ) {
      position = inline.always(append(position, inline.always(unaryOfEight(folded))));
      folded += 8;
    } else {
      store<u64>(<usize>(position >>> 3), 0, 1);
      position = inline.always(append(position + load<u8>(folded++), 1));
    }
  }
  return position;
}

// Constants come from memory, or the engine would rebuild them in every round of the loop.
const PREFIX_SUM = memory.data<u32>([0x01010101, 0x01010101, 0x01010101, 0x01010101], 16);
/**
 * Makes each count of zeros so far the exponent of 4·2^position. The factor of 4 leaves in the last
 * byte the length of the four codewords, modulo 64, ready to shift by.
 */
const EXPONENT_BIAS = memory.data<u32>([0x84838281, 0x84838281, 0x84838281, 0x84838281], 16);
const EXPONENT_MASK = memory.data<u32>([0x7f800000, 0x7f800000, 0x7f800000, 0x7f800000], 16);
/** Adding 2^25 to a smaller multiple of 4 leaves a quarter of it in the mantissa. */
const TWO_TO_25 = memory.data<u32>([0x4c000000, 0x4c000000, 0x4c000000, 0x4c000000], 16);
const QUADS = memory.data(32, 16);

/**
 * Appends each 16 quotients as one word: every rule keeps them under 56 bits (equation 2). Returns the end.
 * SIMD has no shift by lane, so each one bit is made as a float, 2^position, and four of them are summed.
 */
export function writeQuotients(position: u64, quotients: usize, end: usize): usize {
  const prefixSum = v128.load(PREFIX_SUM);
  const exponentBias = v128.load(EXPONENT_BIAS);
  const exponentMask = v128.load(EXPONENT_MASK);
  const twoTo25 = v128.load(TWO_TO_25);
  for (; quotients < end; quotients += 16) {
    const exponents = i8x16.add(i32x4.mul(v128.load(quotients), prefixSum), exponentBias);
    const fourth = v128.and(i32x4.shr_u(exponents, 1), exponentMask);
    let word: u64;
    if (!i32x4.all_true(i32x4.lt_s(fourth, twoTo25))) {
      const first = inline.always(unaryOfEight(quotients));
      word = first | (inline.always(unaryOfEight(quotients + 8)) << (64 - clz(first)));
    } else {
      const firstTwo = f32x4.add(
        v128.and(i32x4.shl(exponents, 23), exponentMask),
        v128.and(i32x4.shl(exponents, 15), exponentMask),
      );
      const third = v128.and(i32x4.shl(exponents, 7), exponentMask);
      const sum = f32x4.add(f32x4.add(firstTwo, twoTo25), f32x4.add(third, fourth));
      v128.store(QUADS, v128.xor(sum, twoTo25));
      v128.store(QUADS, exponents, 16);
      word = ((<u64>load<u32>(QUADS, 12)) << load<u8>(QUADS, 27)) | load<u32>(QUADS, 8);
      word = (word << load<u8>(QUADS, 23)) | load<u32>(QUADS, 4);
      word = (word << load<u8>(QUADS, 19)) | load<u32>(QUADS);
    }
    position = inline.always(append(position, word));
  }
  return <usize>((position + 7) >>> 3);
}
