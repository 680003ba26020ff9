// Stages 1 to 4 of one bit plane. Each stage keeps a block's bits only if all of them were there,
// and returns how many blocks it finished.
import { consume, overran, peek, take, topBits } from './bit-input';
import {
  bitsOfGroup,
  codedInPlane,
  DESCENDANT_GROUPS,
  descendantFamilies,
  GRANDCHILD_GROUPS,
  grandchildFamilies,
  groupsOf,
  PARENT_GROUP,
  scatterByte,
} from './masks';
import {
  acDepths,
  GAGGLE_RECORD_BYTES,
  gaggleRecords,
  planeBytes,
  planeMasks,
  selectedMasks,
  signMasks,
  stageScratch,
} from './segment-state';
import { GRANDCHILD, IMPOSSIBLE, optionIdentifierBits, PLAIN, TRAN_D, WORDS } from './word-tables';

/** Set by a word or an option that the standard rules out, within the input. */
export let metImpossibleCode = false;

function noteImpossible(): void {
  if (!overran()) metImpossibleCode = true;
}

/** A gaggle's record has the address of a table of words for each length, or 0 until its option is read. */
export function beginPlane(plane: i32, blocks: i32): void {
  metImpossibleCode = false;
  memory.fill(planeMasks + plane * planeBytes, 0, 8 * blocks);
  memory.fill(gaggleRecords, 0, ((blocks + 15) >> 4) * GAGGLE_RECORD_BYTES);
}

function recordOf(block: i32): usize {
  return gaggleRecords + (block >> 4) * GAGGLE_RECORD_BYTES;
}

/** The next codeword's entry in WORDS, after the option's identifier if that is still to come. */
function lookUp(record: usize, kind: u32, length: u32): u32 {
  let table = <usize>load<u32>(record + 4 * length);
  if (table === 0) {
    const option = inline.always(take(length < 2 ? 0 : optionIdentifierBits(length)));
    table = WORDS + ((4 * length + option) << 10);
    store<u32>(record + 4 * length, table);
  }
  const entry = <u32>load<u8>(table + (kind << 8) + <usize>(inline.always(peek()) >>> 56));
  if (entry !== IMPOSSIBLE) return entry;
  inline.always(consume(8));
  inline.always(noteImpossible());
  return 0;
}

/** Reads a word with a bit for each bit of `mask`, and returns it spread over that mask. */
function readWord(record: usize, kind: u32, mask: u32): u32 {
  const entry = inline.always(lookUp(record, kind, popcnt(mask)));
  inline.always(consume(entry >>> 4));
  return scatterByte(mask, entry & 15);
}

/** Reads a group's types and signs. Adds the signs to the mask at `signs`, and returns the types. */
function readTypes(record: usize, kind: u32, group: i32, open: u64, signs: usize): u64 {
  const mask = bitsOfGroup(open, group);
  const entry = inline.always(lookUp(record, kind, popcnt(mask)));
  const signCount = popcnt(entry & 15);
  const packedSigns = topBits(inline.always(peek()) << (entry >>> 4), signCount);
  inline.always(consume((entry >>> 4) + signCount));
  const fresh = scatterByte(mask, entry & 15);
  // A sign without its magnitude bit does no harm, so this need not wait for the check of the limit.
  store<u64>(signs, load<u64>(signs) | ((<u64>scatterByte(fresh, packedSigns)) << (4 * group)));
  return (<u64>fresh) << (4 * group);
}

export function readParents(plane: i32, blocks: i32): i32 {
  const coded = codedInPlane(plane);
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) <= plane) continue;
    const open = coded & ~load<u64>(selectedMasks + 8 * block);
    const fresh = inline.always(readTypes(recordOf(block), PLAIN, PARENT_GROUP, open, signMasks + 8 * block));
    if (overran()) return block;
    store<u64>(masks + 8 * block, fresh);
  }
  return blocks;
}

/** Leaves in stageScratch the families whose D is or was selected, for stage 3. */
export function readChildren(plane: i32, blocks: i32): i32 {
  const coded = codedInPlane(plane);
  const codedD = descendantFamilies(groupsOf(coded));
  const masks = planeMasks + plane * planeBytes;
  memory.fill(stageScratch, 0, blocks);
  for (let block = 0; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) <= plane) continue;
    const record = recordOf(block);
    const selected = load<u64>(selectedMasks + 8 * block);
    let activeD = inline.always(descendantFamilies(inline.always(groupsOf(selected)) & DESCENDANT_GROUPS));
    let fresh: u64 = 0;
    if (activeD !== 0 || inline.always(take(u32(codedD !== 0))) !== 0) {
      activeD |= inline.always(readWord(record, TRAN_D, codedD & ~activeD));
      for (let family = 2; family >= 0; family--) {
        const open = coded & ~selected & -(<u64>((activeD >>> family) & 1));
        fresh |= inline.always(readTypes(record, PLAIN, 12 + family, open, signMasks + 8 * block));
      }
    }
    if (overran()) return block;
    store<u8>(stageScratch + block, activeD);
    store<u64>(masks + 8 * block, load<u64>(masks + 8 * block) | fresh);
  }
  return blocks;
}

export function readGrandchildren(plane: i32, blocks: i32): i32 {
  const coded = codedInPlane(plane);
  const codedG = grandchildFamilies(groupsOf(coded));
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    const families = <u32>load<u8>(stageScratch + block) & codedG;
    if (families === 0) continue;
    const record = recordOf(block);
    const selected = load<u64>(selectedMasks + 8 * block);
    const open = coded & ~selected;
    let groups = inline.always(groupsOf(selected));
    const seenG = inline.always(grandchildFamilies(groups));
    const activeG = (seenG & codedG) | inline.always(readWord(record, PLAIN, families & ~seenG));
    for (let family = 2; family >= 0; family--) {
      const unseen = bitsOfGroup(~groups, family) & -((activeG >>> family) & 1);
      groups |= inline.always(readWord(record, GRANDCHILD, unseen)) << (4 * family);
    }
    groups &= inline.always(groupsOf(open)) & GRANDCHILD_GROUPS;
    const signs = signMasks + 8 * block;
    let fresh: u64 = 0;
    while (groups !== 0) {
      const group = 31 - clz(groups);
      groups ^= 1 << group;
      fresh |= inline.always(readTypes(record, GRANDCHILD, group, open, signs));
    }
    if (overran()) return block;
    store<u64>(masks + 8 * block, load<u64>(masks + 8 * block) | fresh);
  }
  return blocks;
}

/** One byte of the result of scattering `packed` under `mask`. */
function scatterAt(mask: u32, packed: u32, byte: u32): u32 {
  const byteMask = (mask >>> (8 * byte)) & 255;
  const below = popcnt(mask & ((1 << (8 * byte)) - 1));
  return scatterByte(byteMask, (packed >>> below) & ((1 << popcnt(byteMask)) - 1)) << (8 * byte);
}

function readMasked(mask: u32): u64 {
  const packed = inline.always(take(popcnt(mask)));
  return (
    inline.always(scatterAt(mask, packed, 0)) |
    inline.always(scatterAt(mask, packed, 1)) |
    inline.always(scatterAt(mask, packed, 2)) |
    inline.always(scatterAt(mask, packed, 3))
  );
}

/** Stage 4, which also marks this plane's coefficients as selected. */
export function readRefinement(plane: i32, blocks: i32): i32 {
  const coded = codedInPlane(plane);
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) <= plane) continue;
    const selected = load<u64>(selectedMasks + 8 * block);
    const upper = inline.always(readMasked(<u32>((selected & coded) >>> 32)));
    const lower = inline.always(readMasked(<u32>(selected & coded)));
    if (overran()) return block;
    const fresh = load<u64>(masks + 8 * block);
    store<u64>(masks + 8 * block, fresh | (upper << 32) | lower);
    store<u64>(selectedMasks + 8 * block, selected | fresh);
  }
  return blocks;
}
