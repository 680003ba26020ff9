// One bit plane of a block is a 64-bit mask. From the top down its 16 groups of four bits are
// the parents (under an unused bit), C0 to C2, and H00 to H23: the order of 4.5.4.2.
// A 16-bit group mask has a bit for each group, and a 3-bit family mask has F0 at the top.

export const PARENT_GROUP = 15;
export const DESCENDANT_GROUPS: u32 = 0x7fff;
export const GRANDCHILD_GROUPS: u32 = 0x0fff;

/** A byte for each group. */
export function spreadGroups(mask: u64): v128 {
  const lowNibbles: u64 = 0x0f0f0f0f0f0f0f0f;
  const even = i64x2.splat(mask & lowNibbles);
  return i8x16.shuffle(
    even,
    i64x2.splat((mask >>> 4) & lowNibbles),
    0,
    16,
    1,
    17,
    2,
    18,
    3,
    19,
    4,
    20,
    5,
    21,
    6,
    22,
    7,
    23,
  );
}

/** The groups whose byte is not zero. */
export function groupsOf(spread: v128): u32 {
  return i8x16.bitmask(i8x16.neg(spread));
}

/** The families with any of their G groups in `groups`. */
export function grandchildFamilies(groups: u32): u32 {
  const any = groups | (groups >>> 1);
  return ((((any | (any >>> 2)) & 0x111) * 0x1248) >>> 12) & 7;
}

/** All the H groups of some families. */
export function groupsOfFamilies(families: u32): u32 {
  return ((families * 0x49) & 0x111) * 15;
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

// What is not of type −1 in the current plane (4.5.2): coefficients and families.
export let coded: u64 = 0;
export let codedD: u32 = 0;
export let codedG: u32 = 0;

export function enterPlane(plane: i32): void {
  coded = 0x7fffffffffffffff;
  if (plane < 3)
    for (let bit = 0; bit < 63; bit++) coded ^= u64(plane < load<i32>(BIT_SHIFTS + 4 * bit)) << bit;
  const codedGroups = groupsOf(spreadGroups(coded));
  codedD = descendantFamilies(codedGroups);
  codedG = grandchildFamilies(codedGroups);
}

// WebAssembly has no instruction to gather the bits under a mask, so a table does it by bytes.
const GATHERED = memory.data(65536);
/** [four-bit mask][bits] → the gathered bits | their count << 4. */
const COUNTED = memory.data(256);

for (let mask = 0; mask < 256; mask++) {
  // A mask's subsets count down in step with what they gather to.
  for (let packed = (1 << popcnt(mask)) - 1, bits = mask; packed >= 0; packed--, bits = (bits - 1) & mask) {
    store<u8>(GATHERED + (mask << 8) + bits, packed);
  }
}
for (let index = 0; index < 256; index++) {
  const mask = index >> 4;
  store<u8>(COUNTED + index, gatherByte(mask, index) | (popcnt(mask) << 4));
}

export function gatherByte(mask: u32, bits: u32): u32 {
  return load<u8>((mask << 8) | (bits & mask), GATHERED);
}

/** For a mask in the high half of a byte and bits in the low half. */
export function gatherCounted(maskAndBits: u32): u32 {
  return load<u8>(maskAndBits, COUNTED);
}
