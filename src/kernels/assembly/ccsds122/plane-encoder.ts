// Stages 1 to 4 of one bit plane (4.5.3, 4.5.4). The words of stages 1 to 3 are listed first,
// because each gaggle's code options depend on all three.
import { put } from '../bits/output';
import {
  coded,
  codedD,
  codedG,
  DESCENDANT_GROUPS,
  enterPlane,
  GRANDCHILD_GROUPS,
  gatherByte,
  gatherCounted,
  grandchildFamilies,
  groupsOf,
  groupsOfFamilies,
  PARENT_GROUP,
  spreadGroups,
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
import { CODEWORDS, EXCESS_BITS, optionIdentifierBits, TRAN_D_AS_PLAIN } from './word-tables';

// A gaggle's record: where its words of each stage end, then its options, then the identifiers owed.
const CHOICE = 12;
const OWED_IDENTIFIERS = 16;

function stageList(stage: i32, blocks: i32): usize {
  return stageScratch + 2 * (blocks + 1) * (stage === 1 ? 0 : stage === 2 ? 1 : 6);
}

// A listed word is two bytes: the word as word-tables.ts names it, then its signs in the same form.

/** The words of one block's 16 groups. */
const GROUP_WORDS = memory.data(32, 16);

/** Returns the list's new end. A word of no bits is left out. */
function listWord(list: usize, mask: u32, bits: u32): usize {
  store<u16>(list, (mask << 4) | (bits & mask));
  return list + (usize(mask !== 0) << 1);
}

function listGroups(list: usize, groups: u32): usize {
  for (; groups !== 0; list += 2) {
    const group = 31 ^ clz(groups);
    groups ^= 1 << group;
    store<u16>(list, load<u16>(2 * group, GROUP_WORDS));
  }
  return list;
}

function addExcess(total: v128, table: usize, from: usize, to: usize): v128 {
  for (; from < to; from += 2) total = i16x8.add(total, v128.load(table + ((<usize>load<u8>(from)) << 4)));
  return total;
}

const EXCESS = memory.data(16, 16);

/** 4.5.3.3.5: uncoded wins ties, then the smallest option. */
function bestOption(firstLane: i32, options: i32, uncoded: i32): i32 {
  let best = uncoded;
  let leastExcess = 0;
  for (let option = 0; option < options; option++) {
    const excess = <i32>load<i16>(EXCESS + 2 * (firstLane + option));
    best = select<i32>(option, best, excess < leastExcess);
    leastExcess = min(excess, leastExcess);
  }
  return best;
}

/** The identifiers of table 4-18 for words of 2, 3 and 4 bits, in bit 0, bits 1–2 and bits 3–4. */
function chooseOptions(excess: v128): u32 {
  v128.store(EXCESS, excess);
  return bestOption(0, 1, 1) | (bestOption(1, 2, 3) << 1) | (bestOption(3, 3, 3) << 3);
}

/** The words of 4.5.3.1.8, for every block. */
export function listWords(plane: i32, blocks: i32): void {
  enterPlane(plane);
  const masks = planeMasks + plane * planeBytes;
  let parents = stageList(1, blocks);
  let children = stageList(2, blocks);
  let grandchildren = stageList(3, blocks);
  for (let start = 0, record = gaggleRecords; start < blocks; start += 16, record += GAGGLE_RECORD_BYTES) {
    const firstParents = parents;
    const firstChildren = children;
    const firstGrandchildren = grandchildren;
    for (let block = start; block < min(start + 16, blocks); block++) {
      if (load<i32>(acDepths + 4 * block) <= plane) continue;
      const open = inline.always(spreadGroups(coded & ~load<u64>(selectedMasks + 8 * block)));
      const fresh = v128.and(open, inline.always(spreadGroups(load<u64>(masks + 8 * block))));
      const types = v128.or(i16x8.shl(open, 4), fresh);
      const signs = v128.or(
        i16x8.shl(fresh, 4),
        inline.always(spreadGroups(load<u64>(signMasks + 8 * block))),
      );
      v128.store(
        GROUP_WORDS,
        i8x16.shuffle(types, signs, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
      );
      v128.store(
        GROUP_WORDS,
        i8x16.shuffle(types, signs, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
        16,
      );
      const openGroups = groupsOf(open);
      store<u16>(parents, load<u16>(GROUP_WORDS, 2 * PARENT_GROUP));
      parents += (openGroups >>> PARENT_GROUP) << 1;

      const seenGroups = load<u16>(groupStates + 4 * block) & DESCENDANT_GROUPS;
      const freshGroups = groupsOf(fresh) & DESCENDANT_GROUPS;
      let activeD: u32 = 7;
      // Once every H group has a selected coefficient, there are no transition words left.
      if ((seenGroups & GRANDCHILD_GROUPS) !== GRANDCHILD_GROUPS) {
        children = listWord(children, u32(seenGroups === 0) & u32(codedD !== 0), u32(freshGroups !== 0));
        if ((seenGroups | freshGroups) === 0) continue;
        const seenG = inline.always(grandchildFamilies(seenGroups));
        const freshG = inline.always(grandchildFamilies(freshGroups));
        const seenD = seenG | (seenGroups >>> 12);
        const freshD = freshG | (freshGroups >>> 12);
        const unseenD = codedD & ~seenD;
        children = listWord(
          children,
          unseenD,
          select<u32>(load<u8>(freshD, TRAN_D_AS_PLAIN), freshD, unseenD === 7),
        );
        activeD = seenD | freshD;
        // Words of under four bits map alike as PLAIN and as GRANDCHILD, so tranG can join this list.
        grandchildren = listWord(grandchildren, activeD & codedG & ~seenG, freshG);
        const unseenH = ~seenGroups & groupsOfFamilies((seenG | freshG) & codedG);
        grandchildren = listWord(grandchildren, unseenH >>> 8, freshGroups >>> 8);
        grandchildren = listWord(grandchildren, (unseenH >>> 4) & 15, freshGroups >>> 4);
        grandchildren = listWord(grandchildren, unseenH & 15, freshGroups);
      }
      const childGroups = openGroups & (activeD << 12);
      for (let group = 14; group >= 12; group--) {
        store<u16>(children, load<u16>(2 * group, GROUP_WORDS));
        children += ((childGroups >>> group) & 1) << 1;
      }
      grandchildren = inline.always(
        listGroups(grandchildren, (seenGroups | freshGroups) & openGroups & GRANDCHILD_GROUPS),
      );
    }
    let excess = addExcess(i16x8.splat(0), EXCESS_BITS, firstParents, parents);
    excess = addExcess(excess, EXCESS_BITS, firstChildren, children);
    excess = addExcess(excess, EXCESS_BITS + 256 * 16, firstGrandchildren, grandchildren);
    store<u32>(record, parents);
    store<u32>(record, children, 4);
    store<u32>(record, grandchildren, 8);
    store<u32>(record, chooseOptions(excess), CHOICE);
    store<u32>(record, 0b11100, OWED_IDENTIFIERS);
  }
}

/** Writes the listed words of stage 1, 2 or 3. */
export function writeWords(stage: i32, blocks: i32): void {
  let list = stageList(stage, blocks);
  for (let start = 0, record = gaggleRecords; start < blocks; start += 16, record += GAGGLE_RECORD_BYTES) {
    const choice = load<u32>(record, CHOICE);
    const codewords = CODEWORDS + (choice << 11) + (stage === 3 ? 1024 : 0);
    let owed = load<u32>(record, OWED_IDENTIFIERS);
    for (const end = <usize>load<u32>(record + 4 * (stage - 1)); list < end; list += 2) {
      const entry = load<u32>(codewords + ((<usize>load<u8>(list)) << 2));
      if (owed & (entry >>> 16)) {
        // 4.5.3.3.6: an identifier goes before the gaggle's first word of its length.
        const length = ctz(entry >>> 16);
        inline.always(
          put(length === 2 ? choice & 1 : (choice >>> (2 * length - 5)) & 3, optionIdentifierBits(length)),
        );
        owed ^= entry >>> 16;
      }
      const signs = gatherCounted(load<u8>(list, 1));
      inline.always(
        put(((entry & 255) << (signs >>> 4)) | (signs & 15), ((entry >>> 8) & 255) + (signs >>> 4)),
      );
    }
    store<u32>(record, owed, OWED_IDENTIFIERS);
  }
}

function appendByte(packed: u32, mask: u32, bits: u32): u32 {
  return (packed << popcnt(mask & 255)) | gatherByte(mask & 255, bits);
}

function writeMasked(mask: u32, bits: u32): void {
  let packed = gatherByte(mask >>> 24, bits >>> 24);
  packed = inline.always(appendByte(packed, mask >>> 16, bits >>> 16));
  packed = inline.always(appendByte(packed, mask >>> 8, bits >>> 8));
  inline.always(put(inline.always(appendByte(packed, mask, bits)), popcnt(mask)));
}

/** Stage 4, which also marks this plane's coefficients as selected. */
export function writeRefinement(plane: i32, blocks: i32): void {
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) <= plane) continue;
    const selected = load<u64>(selectedMasks + 8 * block);
    const bits = load<u64>(masks + 8 * block);
    inline.always(setSelected(block, selected | bits));
    inline.always(writeMasked(<u32>((selected & coded) >>> 32), <u32>(bits >>> 32)));
    inline.always(writeMasked(<u32>(selected & coded), <u32>bits));
  }
}
