// What each code option of a subband means, as the constants that pack and unpack its blocks.
// Option 0 is an all-zero block, option k + 1 is G_k, and option N is uncoded. A remainder is stored as
// whole low bytes and then a field of up to 8 bits.

const OPTION_TABLE = memory.data(33 * 128, 64);

/** Byte indices that bring each of eight fields into a 16-bit lane. */
export const FIELD_GATHER = 0;
/** Multipliers that move each gathered field to bit 8. */
export const FIELD_ALIGNMENT = 16;
export const FIELD_MASK = 32;
/** 2^fieldBits, or 0 where the option has no quotients. */
export const QUOTIENT_SCALE = 48;
/** Multipliers that join fields in pairs, and pairs in fours. */
export const PAIR_SCALE = 64;
export const QUAD_SCALE = 80;
export const FIELD_BITS = 96;
export const LOW_BYTES = 100;
export const QUOTIENT_COUNT = 104;
export const REMAINDER_BYTES = 108;

export function optionEntry(option: u32): usize {
  return OPTION_TABLE + (option << 7);
}

export function describeOptions(depth: i32): void {
  for (let option = 0; option <= depth; option++) {
    const entry = optionEntry(option);
    const hasQuotients = option > 0 && option < depth;
    const remainderBits = hasQuotients ? option - 1 : option;
    const lowBytes = max(remainderBits - 1, 0) >> 3;
    const fieldBits = remainderBits - 8 * lowBytes;
    for (let lane = 0; lane < 8; lane++) {
      const bit = lane * fieldBits;
      store<u16>(entry + 2 * lane, (bit >> 3) * 0x101 + 0x100, FIELD_GATHER);
      store<u16>(entry + 2 * lane, <i32>0x100 >> (bit & 7), FIELD_ALIGNMENT);
    }
    v128.store(entry, i16x8.splat(<i16>(((<i32>1) << fieldBits) - 1)), FIELD_MASK);
    v128.store(entry, i16x8.splat(<i16>(i32(hasQuotients) << fieldBits)), QUOTIENT_SCALE);
    v128.store(entry, i32x4.splat(1 | (0x10000 << fieldBits)), PAIR_SCALE);
    v128.store(entry, i32x4.splat((1 << (2 * fieldBits)) - 0x10000), QUAD_SCALE);
    store<i32>(entry, fieldBits, FIELD_BITS);
    store<i32>(entry, lowBytes, LOW_BYTES);
    store<i32>(entry, hasQuotients ? 16 : 0, QUOTIENT_COUNT);
    store<i32>(entry, 2 * remainderBits, REMAINDER_BYTES);
  }
}
