// One bit plane of a block is a 64-bit mask. From the top down its 16 groups of four bits are
// the parents (under an unused bit), C0 to C2, and H00 to H23: the order of 4.5.4.2.
// A 16-bit group mask has a bit for each group, and a 3-bit family mask has F0 at the top.

export const PARENT_GROUP = 15;
export const DESCENDANT_GROUPS: u32 = 0x7fff;
export const GRANDCHILD_GROUPS: u32 = 0x0fff;

/** The groups that have any bit set. */
export function groupsOf(mask: u64): u32 {
  let any = mask | (mask >>> 1);
  any = (any | (any >>> 2)) & 0x1111111111111111;
  any = (any | (any >>> 3)) & 0x0303030303030303;
  any = (any | (any >>> 6)) & 0x000f000f000f000f;
  return <u32>((any * 0x1001001001) >>> 36) & 0xffff;
}

export function bitsOfGroup(mask: u64, group: i32): u32 {
  return <u32>(mask >>> (4 * group)) & 15;
}

/** The families with any of their G groups in `groups`. */
export function grandchildFamilies(groups: u32): u32 {
  const any = groups | (groups >>> 1);
  return ((((any | (any >>> 2)) & 0x111) * 0x1248) >>> 12) & 7;
}

/** The families with any of their D groups in `groups`. */
export function descendantFamilies(groups: u32): u32 {
  return inline.always(grandchildFamilies(groups)) | ((groups >>> 12) & 7);
}

/** The subband, numbered as in SUBBANDS, of a bit of a block's mask. The unused bit gives LL3. */
export function subbandOfBit(bit: i32): i32 {
  if (bit >= 60) return 63 - bit;
  return bit >= 48 ? 6 - ((bit - 48) >> 2) : 9 - (bit >> 4);
}

/** BitShift (4.1) for each bit of a block's mask, as words. */
export const BIT_SHIFTS = memory.data(64 * 4, 16);

export function setBitShift(subband: i32, shift: i32): void {
  for (let bit = 0; bit < 64; bit++)
    if (subbandOfBit(bit) === subband) store<i32>(BIT_SHIFTS + 4 * bit, shift);
}

export function dcBitShift(): i32 {
  return load<i32>(BIT_SHIFTS, 4 * 63);
}

/** The AC coefficients that are not of type −1 in a plane (4.5.2). */
export function codedInPlane(plane: i32): u64 {
  let mask: u64 = 0x7fffffffffffffff;
  if (plane < 3)
    for (let bit = 0; bit < 63; bit++) mask ^= u64(plane < load<i32>(BIT_SHIFTS + 4 * bit)) << bit;
  return mask;
}

// WebAssembly has no instruction to gather or scatter the bits under a mask, so tables do it by bytes.
const GATHERED = memory.data(65536);
const SCATTERED = memory.data(65536);
/** As GATHERED for four bits, under a leading one that marks the length. */
const MARKED_WORDS = memory.data(256);

for (let mask = 0; mask < 256; mask++) {
  // Subsets of a mask in rising order gather to 0, 1, 2, …
  for (let packed = 0, bits = 0; packed < 1 << popcnt(mask); packed++, bits = (bits - mask) & mask) {
    store<u8>(GATHERED + (mask << 8) + bits, packed);
    store<u8>(SCATTERED + (mask << 8) + packed, bits);
  }
}
for (let index = 0; index < 256; index++) {
  const mask = index >> 4;
  store<u8>(MARKED_WORDS + index, gatherByte(mask, index) | ((<u32>1) << popcnt(mask)));
}

export function gatherByte(mask: u32, bits: u32): u32 {
  return load<u8>((mask << 8) | (bits & mask), GATHERED);
}

export function scatterByte(mask: u32, packed: u32): u32 {
  return load<u8>((mask << 8) | packed, SCATTERED);
}

/** The word made of the four `bits` that `mask` picks, under a leading one. */
export function markedWord(mask: u32, bits: u32): u32 {
  return load<u8>((mask << 4) | bits, MARKED_WORDS);
}
