// Stages 1 to 4 of one bit plane. Each stage keeps a block's bits only if all of them were there,
// and returns how many blocks it finished.
import { consume, inputPosition, overran, peek, peekAt, seek, take } from './bit-input';
import {
  bitsOfGroup,
  coded,
  codedD,
  codedG,
  codedGroups,
  DESCENDANT_GROUPS,
  descendantFamilies,
  enterPlane,
  GRANDCHILD_GROUPS,
  grandchildFamilies,
  groupsOfFamilies,
  PARENT_GROUP,
  scatterByte,
  scatterLeading,
} from './masks';
import {
  acDepths,
  GAGGLE_RECORD_BYTES,
  gaggleRecords,
  groupStates,
  planeBytes,
  planeMasks,
  selectedMasks,
  setSelected,
  signMasks,
  stageScratch,
} from './segment-state';
import { GRANDCHILD, optionIdentifierBits, PLAIN, TRAN_D, UNREADABLE, wordsOf } from './word-tables';

/** Set by a word or an option that the standard rules out, within the input. */
export let metImpossibleCode = false;

/** A gaggle's record has the address of a table of words for each word length. */
function recordOf(block: i32): usize {
  return gaggleRecords + (block >> 4) * GAGGLE_RECORD_BYTES;
}

export function beginPlane(plane: i32, blocks: i32): void {
  enterPlane(plane);
  metImpossibleCode = false;
  memory.fill(planeMasks + plane * planeBytes, 0, 8 * blocks);
  for (let block = 0; block < blocks; block += 16) {
    for (let length = 0; length <= 4; length++)
      store<u32>(recordOf(block) + 4 * length, length < 2 ? wordsOf(length, 0) : wordsOf(0, 1));
  }
}

function entryFor(record: usize, kind: u32, length: u32, bits: u64): u32 {
  return load<u16>(load<u32>(record + 4 * length) + (kind << 9) + 2 * <u32>(bits >>> 56));
}

/** The slow way to an entry: the gaggle's option for this length is still to come, or the word is invalid. */
function resolveEntry(record: usize, kind: u32, length: u32): u32 {
  if (<usize>load<u32>(record + 4 * length) === wordsOf(0, 1)) {
    store<u32>(record + 4 * length, wordsOf(length, take(optionIdentifierBits(length))));
    const entry = entryFor(record, kind, length, peek());
    if (entry !== UNREADABLE) return entry;
  }
  consume(4);
  if (!overran()) metImpossibleCode = true;
  return 0;
}

/** Reads a transition word with a bit for each bit of `mask`, and returns it spread over that mask. */
function readTransition(record: usize, kind: u32, mask: u32): u32 {
  let entry = inline.always(entryFor(record, kind, popcnt(mask), inline.always(peek())));
  if (entry === UNREADABLE) entry = resolveEntry(record, kind, popcnt(mask));
  inline.always(consume((entry >>> 8) & 15));
  return scatterByte(mask, entry >>> 12);
}

/** Reads the types and signs of some of a block's groups. False if the input ran out. */
function readGroups(block: i32, masks: usize, kind: u32, groups: u32): bool {
  const record = recordOf(block);
  const open = coded & ~load<u64>(selectedMasks + 8 * block);
  let position = inputPosition();
  let fresh: u64 = 0;
  let signs: u64 = 0;
  while (groups !== 0) {
    const group = 31 ^ clz(groups);
    groups ^= 1 << group;
    const mask = bitsOfGroup(open, group);
    let bits = inline.always(peekAt(position));
    let entry = inline.always(entryFor(record, kind, popcnt(mask), bits));
    if (entry === UNREADABLE) {
      seek(position);
      entry = resolveEntry(record, kind, popcnt(mask));
      position = inputPosition();
      bits = peekAt(position);
    }
    position += entry & 255;
    const types = scatterByte(mask, entry >>> 12);
    fresh |= (<u64>types) << (4 * group);
    signs |= (<u64>scatterLeading(types, bits << ((entry >>> 8) & 15))) << (4 * group);
  }
  seek(position);
  if (overran()) return false;
  store<u64>(masks + 8 * block, load<u64>(masks + 8 * block) | fresh);
  store<u64>(signMasks + 8 * block, load<u64>(signMasks + 8 * block) | signs);
  return true;
}

function seenGroupsOf(block: i32): u32 {
  return load<u16>(groupStates + 4 * block) & DESCENDANT_GROUPS;
}

function openGroupsOf(block: i32): u32 {
  return load<u16>(groupStates + 4 * block, 2) & codedGroups;
}

export function readParents(plane: i32, blocks: i32): i32 {
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    const groups = openGroupsOf(block) & (u32(load<i32>(acDepths + 4 * block) > plane) << PARENT_GROUP);
    if (groups !== 0 && !inline.always(readGroups(block, masks, PLAIN, groups))) return block;
  }
  return blocks;
}

/** Leaves in stageScratch the families whose D is or was selected, for stage 3. */
export function readChildren(plane: i32, blocks: i32): i32 {
  const masks = planeMasks + plane * planeBytes;
  memory.fill(stageScratch, 0, blocks);
  for (let block = 0; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) <= plane) continue;
    let activeD = inline.always(descendantFamilies(seenGroupsOf(block)));
    if (activeD !== 7) {
      const isActive = u32(activeD !== 0) | inline.always(take(u32(activeD === 0) & u32(codedD !== 0)));
      activeD |= inline.always(readTransition(recordOf(block), TRAN_D, codedD & ~activeD & -isActive));
    }
    if (!inline.always(readGroups(block, masks, PLAIN, openGroupsOf(block) & (activeD << 12)))) return block;
    store<u8>(stageScratch + block, activeD);
  }
  return blocks;
}

export function readGrandchildren(plane: i32, blocks: i32): i32 {
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    const families = <u32>load<u8>(stageScratch + block) & codedG;
    if (families === 0) continue;
    let groups = seenGroupsOf(block) & GRANDCHILD_GROUPS;
    if (groups !== GRANDCHILD_GROUPS) {
      const record = recordOf(block);
      const seenG = inline.always(grandchildFamilies(groups));
      const activeG = (seenG & codedG) | inline.always(readTransition(record, PLAIN, families & ~seenG));
      const unseenH = ~groups & groupsOfFamilies(activeG);
      groups |= inline.always(readTransition(record, GRANDCHILD, unseenH >>> 8)) << 8;
      groups |= inline.always(readTransition(record, GRANDCHILD, (unseenH >>> 4) & 15)) << 4;
      groups |= inline.always(readTransition(record, GRANDCHILD, unseenH & 15));
    }
    if (!inline.always(readGroups(block, masks, GRANDCHILD, groups & openGroupsOf(block)))) return block;
  }
  return blocks;
}

/** Scatters the low bits of `packed` under the low byte of `mask`. */
function scatterLowByte(mask: u32, packed: u32): u32 {
  return scatterByte(mask & 255, packed & 255);
}

function readMasked(mask: u32): u64 {
  const packed = inline.always(take(popcnt(mask)));
  return (
    scatterLowByte(mask, packed) |
    (scatterLowByte(mask >>> 8, packed >>> popcnt(mask & 0xff)) << 8) |
    (scatterLowByte(mask >>> 16, packed >>> popcnt(mask & 0xffff)) << 16) |
    (scatterLowByte(mask >>> 24, packed >>> popcnt(mask & 0xffffff)) << 24)
  );
}

/** Stage 4, which also marks this plane's coefficients as selected. */
export function readRefinement(plane: i32, blocks: i32): i32 {
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) <= plane) continue;
    const selected = load<u64>(selectedMasks + 8 * block);
    const upper = inline.always(readMasked(<u32>((selected & coded) >>> 32)));
    const lower = inline.always(readMasked(<u32>(selected & coded)));
    if (overran()) return block;
    const fresh = load<u64>(masks + 8 * block);
    store<u64>(masks + 8 * block, fresh | (upper << 32) | lower);
    inline.always(setSelected(block, selected | fresh));
  }
  return blocks;
}
