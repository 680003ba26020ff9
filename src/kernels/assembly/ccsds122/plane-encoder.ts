// Stages 1 to 4 of one bit plane (4.5.3, 4.5.4). The words of stages 1 to 3 are listed first,
// because each gaggle's code options depend on all three.
import { put } from './bit-output';
import {
  bitsOfGroup,
  codedInPlane,
  DESCENDANT_GROUPS,
  descendantFamilies,
  GRANDCHILD_GROUPS,
  gatherByte,
  grandchildFamilies,
  groupsOf,
  markedWord,
  PARENT_GROUP,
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
import { CODEWORDS, EXCESS_BITS, GRANDCHILD, optionIdentifierBits, PLAIN, TRAN_D } from './word-tables';

// A gaggle's record: where its words of each stage end, then its options, then the identifiers owed.
const CHOICE = 12;
const OWED_IDENTIFIERS = 16;

const EMPTY_WORD: u32 = 1;

function stageList(stage: i32, blocks: i32): usize {
  return stageScratch + 2 * (blocks + 1) * (stage === 1 ? 0 : stage === 2 ? 1 : 6);
}

/** Lists a marked word with the marked signs that follow it, and returns the list's new end. */
function listWord(list: usize, kind: u32, word: u32, signs: u32): usize {
  store<u16>(list, (kind << 5) | word | (signs << 8));
  return list + (usize(word !== EMPTY_WORD) << 1);
}

function listTypes(list: usize, kind: u32, group: i32, open: u64, fresh: u64, signs: u64): usize {
  const freshBits = bitsOfGroup(fresh, group);
  const types = markedWord(bitsOfGroup(open, group), freshBits);
  return inline.always(listWord(list, kind, types, markedWord(freshBits, bitsOfGroup(signs, group))));
}

function addExcess(total: v128, from: usize, to: usize): v128 {
  for (; from < to; from += 2) total = i16x8.add(total, v128.load((<usize>load<u8>(from)) << 4, EXCESS_BITS));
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
  const coded = codedInPlane(plane);
  const codedGroups = groupsOf(coded);
  const codedD = descendantFamilies(codedGroups);
  const codedG = grandchildFamilies(codedGroups);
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
      const selected = load<u64>(selectedMasks + 8 * block);
      const signs = load<u64>(signMasks + 8 * block);
      const open = coded & ~selected;
      const fresh = open & load<u64>(masks + 8 * block);
      parents = inline.always(listTypes(parents, PLAIN, PARENT_GROUP, open, fresh, signs));

      const seenGroups = inline.always(groupsOf(selected)) & DESCENDANT_GROUPS;
      const freshGroups = inline.always(groupsOf(fresh)) & DESCENDANT_GROUPS;
      if (seenGroups === 0) {
        children = listWord(
          children,
          PLAIN,
          markedWord(u32(codedD !== 0), u32(freshGroups !== 0)),
          EMPTY_WORD,
        );
        if (freshGroups === 0) continue;
      }
      const seenD = inline.always(descendantFamilies(seenGroups));
      const freshD = inline.always(descendantFamilies(freshGroups));
      children = inline.always(listWord(children, TRAN_D, markedWord(codedD & ~seenD, freshD), EMPTY_WORD));
      const activeD = seenD | freshD;
      for (let family = 2; family >= 0; family--) {
        const openIfActive = open & -(<u64>((activeD >>> family) & 1));
        children = inline.always(listTypes(children, PLAIN, 12 + family, openIfActive, fresh, signs));
      }

      const seenG = inline.always(grandchildFamilies(seenGroups));
      const freshG = inline.always(grandchildFamilies(freshGroups));
      grandchildren = inline.always(
        listWord(grandchildren, PLAIN, markedWord(activeD & codedG & ~seenG, freshG), EMPTY_WORD),
      );
      const activeG = (seenG | freshG) & codedG;
      for (let family = 2; family >= 0; family--) {
        const unseen = bitsOfGroup(~seenGroups, family) & -((activeG >>> family) & 1);
        grandchildren = inline.always(
          listWord(
            grandchildren,
            GRANDCHILD,
            markedWord(unseen, bitsOfGroup(freshGroups, family)),
            EMPTY_WORD,
          ),
        );
      }
      let groups = (seenGroups | freshGroups) & inline.always(groupsOf(open)) & GRANDCHILD_GROUPS;
      while (groups !== 0) {
        const group = 31 - clz(groups);
        groups ^= 1 << group;
        grandchildren = inline.always(listTypes(grandchildren, GRANDCHILD, group, open, fresh, signs));
      }
    }
    const excess = addExcess(addExcess(i16x8.splat(0), firstParents, parents), firstChildren, children);
    store<u32>(record, parents);
    store<u32>(record, children, 4);
    store<u32>(record, grandchildren, 8);
    store<u32>(record, chooseOptions(addExcess(excess, firstGrandchildren, grandchildren)), CHOICE);
    store<u32>(record, 0b11100, OWED_IDENTIFIERS);
  }
}

/** Writes the listed words of stage 1, 2 or 3. */
export function writeWords(stage: i32, blocks: i32): void {
  let list = stageList(stage, blocks);
  for (let start = 0, record = gaggleRecords; start < blocks; start += 16, record += GAGGLE_RECORD_BYTES) {
    const choice = load<u32>(record, CHOICE);
    const codewords = CODEWORDS + (choice << 9);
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
      const signs = <u32>load<u8>(list, 1);
      const signCount = 31 - clz(signs);
      // Subtracting one from the codeword cancels the one that marks the signs.
      inline.always(put((((entry & 255) - 1) << signCount) + signs, ((entry >>> 8) & 255) + signCount));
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
  const coded = codedInPlane(plane);
  const masks = planeMasks + plane * planeBytes;
  for (let block = 0; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) <= plane) continue;
    const selected = load<u64>(selectedMasks + 8 * block);
    const bits = load<u64>(masks + 8 * block);
    store<u64>(selectedMasks + 8 * block, selected | bits);
    inline.always(writeMasked(<u32>((selected & coded) >>> 32), <u32>(bits >>> 32)));
    inline.always(writeMasked(<u32>(selected & coded), <u32>bits));
  }
}
