// Turns what a plane's stages read into a block's masks, with a byte of a vector for each group.
import { peekAt } from '../bits/input';
import { groupsOf } from './masks';
import { groupStates, selectedMasks, signMasks, stageScratch } from './segment-state';

/** 1 in each byte; what joins two bytes' nibbles; the ones in each nibble; what copies byte 7 to those above; 15. */
const VECTORS = memory.data<u64>(
  [
    0x0101010101010101, 0x0101010101010101, 0x0110011001100110, 0x0110011001100110, 0x0302020102010100,
    0x0403030203020201, 0x8080808080808080, 0x0707070707070707, 0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f,
  ],
  16,
);

/** A byte for each group's word, then one for its signs. */
export function notesOf(block: u32): usize {
  return stageScratch + 32 * block;
}

/** Byte n has the eight bits from bit 4n on. */
function groupBytes(mask: v128): v128 {
  return i8x16.shuffle(mask, i64x2.shr_u(mask, 4), 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** The reverse, for bytes under 16, in 16-bit lanes. */
function groupPairs(bytes: v128, joiners: v128): v128 {
  return i16x8.shr_u(i16x8.mul(bytes, joiners), 8);
}

/** Doubles the bytes whose `bit` is 0. */
function doubleUnless(bytes: v128, bit: v128): v128 {
  return i8x16.add(bytes, v128.and(bytes, i8x16.eq(bit, i8x16.splat(0))));
}

/** In each byte, spreads the low bits of `packed` under the four low bits of `masks`. */
function scatterNibbles(masks: v128, packed: v128, ones: v128): v128 {
  let bit = v128.and(masks, ones);
  let spread = v128.and(packed, bit);
  packed = doubleUnless(packed, bit);
  ones = i8x16.add(ones, ones);
  bit = v128.and(masks, ones);
  spread = v128.or(spread, v128.and(packed, bit));
  packed = doubleUnless(packed, bit);
  ones = i8x16.add(ones, ones);
  bit = v128.and(masks, ones);
  spread = v128.or(spread, v128.and(packed, bit));
  return v128.or(spread, v128.and(doubleUnless(packed, bit), v128.and(masks, i8x16.add(ones, ones))));
}

/** Enters the coefficients that a block's words select in `masks`, with their signs, and clears the words. */
export function applyWords(block: u32, openBits: u64, masks: usize): void {
  const ones = v128.load(VECTORS);
  const joiners = v128.load(VECTORS, 16);
  const notes = notesOf(block);
  const types = inline.always(scatterNibbles(groupBytes(i64x2.splat(openBits)), v128.load(notes), ones));
  const signs = inline.always(scatterNibbles(types, v128.load(notes, 16), ones));
  v128.store(notes, i8x16.splat(0));
  const both = i8x16.narrow_i16x8_u(groupPairs(types, joiners), groupPairs(signs, joiners));
  const fresh = i64x2.extract_lane(both, 0);
  store<u64>(masks + 8 * block, fresh);
  store<u64>(selectedMasks + 8 * block, load<u64>(selectedMasks + 8 * block) | fresh);
  store<u64>(signMasks + 8 * block, load<u64>(signMasks + 8 * block) | i64x2.extract_lane(both, 1));
  store<u16>(groupStates + 4 * block, load<u16>(groupStates + 4 * block) | groupsOf(types));
}

/** Spreads the bits at `position` under `mask`, the first at the top. */
export function readUnderMask(position: u32, mask: u64): u64 {
  const lowNibbles = v128.load(VECTORS, 64);
  const ones = v128.load(VECTORS);
  const bits = inline.always(peekAt(position)) | (inline.always(peekAt(position + 32)) >>> 32);
  const windows = groupBytes(i64x2.splat(rotl<u64>(bits, popcnt(mask))));
  const masks = v128.and(groupBytes(i64x2.splat(mask)), lowNibbles);
  // Each group's bits start after those of the groups below it.
  const counts = i8x16.swizzle(v128.load(VECTORS, 32), masks);
  let ends = i8x16.add(counts, i64x2.shl(counts, 8));
  ends = i8x16.add(ends, i64x2.shl(ends, 16));
  ends = i8x16.add(ends, i64x2.shl(ends, 32));
  ends = i8x16.add(ends, i8x16.swizzle(ends, v128.load(VECTORS, 48)));
  const starts = i8x16.sub(ends, counts);
  let packed = i8x16.swizzle(windows, v128.and(i16x8.shr_u(starts, 2), lowNibbles));
  // There is no shift by lane. Up by 3 less what remains of the start, then all down by 3, does the same.
  const two = v128.and(starts, i8x16.add(ones, ones));
  packed = doubleUnless(doubleUnless(doubleUnless(packed, two), two), v128.and(starts, ones));
  const pairs = groupPairs(
    inline.always(scatterNibbles(masks, i16x8.shr_u(packed, 3), ones)),
    v128.load(VECTORS, 16),
  );
  return i64x2.extract_lane(i8x16.narrow_i16x8_u(pairs, pairs), 0);
}
