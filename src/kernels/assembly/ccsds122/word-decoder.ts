// The words of stages 1 to 3. A position goes in and comes out, so that it can stay in a register.
import { peekAt } from './bit-input';
import { optionIdentifierBits, wordsOf } from './word-tables';

/** Set in a position after a word or an option that the standard rules out. It is then past any limit. */
export const IMPOSSIBLE: u32 = 0x80000000;

/**
 * The entry of WORDS for the word at the top of `bits`, which has a bit for each one in `mask`.
 * `record` has a table for each word length, or 0 while the gaggle's option for it is still to come.
 */
export function entryFor(bits: u64, record: usize, kind: u32, mask: u32): u32 {
  const slot = record + 4 * popcnt(mask);
  const table = load<u32>(slot);
  if (table !== 0) return load<u16>(table + 2 * <u32>(bits >>> 56) + (kind << 9));
  const skipped = optionIdentifierBits(popcnt(mask));
  const chosen = wordsOf(popcnt(mask), <u32>(bits >>> (64 - skipped)));
  store<u32>(slot, chosen);
  return load<u16>(chosen + 2 * <u32>((bits << skipped) >>> 56) + (kind << 9)) + 0x101 * skipped;
}

/** `length` is a sum of the low bytes of entries. */
export function advance(position: u32, length: u32): u32 {
  return (position + (length & 127)) | (u32(length > 127) << 31);
}

/**
 * Notes a group's word at `at`, and 16 bytes on the byte that ends with its signs: rotating the bits
 * past both brings those to the bottom.
 */
function note(at: usize, bits: u64, entry: u32): u64 {
  bits = rotl<u64>(bits, entry);
  store<u8>(at, entry >>> 12);
  store<u8>(at, <u32>bits, 16);
  return bits;
}

/**
 * Reads the types and signs of 1, 3 or 4 groups, whose unselected bits are the nibbles of `open`, the
 * highest first. A group without any has a word of no bits, which costs less than a branch.
 */
export function readGroups(position: u32, record: usize, kind: u32, open: u32, at: usize, count: i32): u32 {
  let bits = inline.always(peekAt(position));
  let length: u32 = 0;
  let entry: u32;
  if (count === 4) {
    entry = inline.always(entryFor(bits, record, kind, open & 0xf000));
    bits = inline.always(note(at + 3, bits, entry));
    length = entry & 255;
  }
  if (count >= 3) {
    entry = inline.always(entryFor(bits, record, kind, open & 0xf00));
    bits = inline.always(note(at + 2, bits, entry));
    length += entry & 255;
    entry = inline.always(entryFor(bits, record, kind, open & 0xf0));
    bits = inline.always(note(at + 1, bits, entry));
    length += entry & 255;
  }
  entry = inline.always(entryFor(bits, record, kind, open & 0xf));
  inline.always(note(at, bits, entry));
  return inline.always(advance(position, length + (entry & 255)));
}

/** In each byte, spreads the low bits of `packed` under the four bits of `masks`. `ones` has 1 in each. */
export function scatterNibbles(masks: v128, packed: v128, ones: v128): v128 {
  const zeros = v128.xor(ones, ones);
  let bit = v128.and(masks, ones);
  let spread = v128.and(packed, bit);
  packed = i8x16.add(packed, v128.and(packed, i8x16.eq(bit, zeros)));
  ones = i8x16.add(ones, ones);
  bit = v128.and(masks, ones);
  spread = v128.or(spread, v128.and(packed, bit));
  packed = i8x16.add(packed, v128.and(packed, i8x16.eq(bit, zeros)));
  ones = i8x16.add(ones, ones);
  bit = v128.and(masks, ones);
  spread = v128.or(spread, v128.and(packed, bit));
  packed = i8x16.add(packed, v128.and(packed, i8x16.eq(bit, zeros)));
  return v128.or(spread, v128.and(packed, v128.and(masks, i8x16.add(ones, ones))));
}
