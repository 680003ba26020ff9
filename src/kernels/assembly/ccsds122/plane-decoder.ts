// Stages 1 to 4 of one bit plane. Each stage keeps a block's bits only if all of them were there.
// Stages 1 to 3 only note their words, which `applyWords` turns into masks for all groups at once.
import { inputLimit, peekAt } from '../bits/input';
import {
  coded,
  codedD,
  codedG,
  DESCENDANT_GROUPS,
  descendantFamilies,
  enterPlane,
  GRANDCHILD_GROUPS,
  grandchildFamilies,
} from './masks';
import { applyWords, notesOf, readUnderMask } from './plane-masks';
import {
  acDepths,
  GAGGLE_RECORD_BYTES,
  gaggleRecords,
  groupStates,
  planeBytes,
  planeMasks,
  selectedMasks,
  stageScratch,
} from './segment-state';
import {
  advance,
  entryFor,
  expand,
  expandWord,
  readGroups,
  resetRecord,
  transitionLength,
} from './word-decoder';
import { GRANDCHILD, PLAIN, TRAN_D } from './word-tables';

// Lists, made without branches, spare the stages a test on each block that no processor could predict.
/** The blocks that reach this plane. */
let active: usize = 0;
let activeEnd: usize = 0;
/** Those that reached the plane before, and so have coefficients to refine. */
let earlier: usize = 0;
let earlierEnd: usize = 0;
/** The active ones with a parent left to select. */
let withParents: usize = 0;
let withParentsEnd: usize = 0;
/** The first blocks that lack stage 3 and stage 4 of the latest plane. */
export let typedBlocks = 0;
export let refinedBlocks = 0;

function recordOf(block: u32): usize {
  return gaggleRecords + (block >> 4) * GAGGLE_RECORD_BYTES;
}

function openBitsOf(block: u32): u64 {
  return coded & ~load<u64>(selectedMasks + 8 * block);
}

export function beginPlanes(blocks: i32, acDepth: i32): void {
  // Blocks are placed from eight planes at a time.
  memory.fill(planeMasks, 0, max((acDepth + 7) & ~7, 8) * planeBytes);
  memory.fill(stageScratch, 0, 32 * blocks);
  activeEnd = active = notesOf(blocks + 1);
  earlier = active + 4 * blocks;
  withParents = earlier + 4 * blocks;
  typedBlocks = refinedBlocks = blocks;
}

export function beginPlane(plane: i32, blocks: i32): void {
  enterPlane(plane);
  typedBlocks = refinedBlocks = 0;
  for (let block = 0; block < blocks; block += 16) resetRecord(recordOf(block));
  let nextActive = earlier;
  earlier = active;
  earlierEnd = activeEnd;
  active = nextActive;
  let nextWithParents = withParents;
  const depths = acDepths;
  const selectedParents = selectedMasks + 7;
  const codedParents = <u32>(coded >>> 56) & 0x70;
  for (let block = 0; block < blocks; block++) {
    const step = u32(load<i32>(depths + 4 * block) > plane) << 2;
    store<u32>(nextActive, block);
    store<u32>(nextWithParents, block);
    nextActive += step;
    nextWithParents += select<u32>(step, 0, (codedParents & ~load<u8>(selectedParents + 8 * block)) !== 0);
  }
  activeEnd = nextActive;
  withParentsEnd = nextWithParents;
}

/** Forgets the words of `count` groups. Returns `position`. */
function abandon(block: u32, firstGroup: u32, count: u32, position: u32): u32 {
  memory.fill(notesOf(block) + firstGroup, 0, count);
  return position;
}

// Each stage returns the position after it, which is past the limit if it fell short.

export function readParents(position: u32): u32 {
  for (let item = withParents; item < withParentsEnd; item += 4) {
    const block = load<u32>(item);
    const open = <u32>(inline.always(openBitsOf(block)) >>> 60);
    position = inline.always(readGroups(position, recordOf(block), PLAIN, open, notesOf(block) + 15, 1));
    if (position > inputLimit) return abandon(block, 15, 1, position);
  }
  return position;
}

export function readChildren(position: u32): u32 {
  for (let item = active; item < activeEnd; item += 4) {
    const block = load<u32>(item);
    const record = recordOf(block);
    const seenD = inline.always(descendantFamilies(load<u16>(groupStates + 4 * block) & DESCENDANT_GROUPS));
    let activeD = expand(seenD);
    if ((codedD & ~seenD) !== 0) {
      const bits = inline.always(peekAt(position));
      const hasTranB = u32(seenD === 0);
      const unseen = codedD & ~seenD & -(u32(seenD !== 0) | <u32>(bits >>> 63));
      const entry = inline.always(entryFor(bits << hasTranB, record, TRAN_D, unseen));
      activeD |= expandWord(unseen, entry);
      position = inline.always(advance(position, hasTranB + inline.always(transitionLength(entry))));
      if (position > inputLimit) return position;
    }
    const open = <u32>(inline.always(openBitsOf(block)) >>> 48) & activeD;
    store<u16>(groupStates + 4 * block, activeD, 2);
    if (open === 0) continue;
    position = inline.always(readGroups(position, record, PLAIN, open, notesOf(block) + 12, 3));
    if (position > inputLimit) return abandon(block, 12, 3, position);
  }
  return position;
}

/** For each family of a block, the last first, the coefficients whose group has a word. */
const WITH_WORDS = memory.data(6);

/** tranH of one family, which starts `length` bits into `bits`. Returns the length with it. */
function readTranH(bits: u64, length: u32, record: usize, unseenH: u32, family: u32): u32 {
  const mask = (unseenH >>> (4 * family)) & 15;
  const entry = inline.always(entryFor(bits << length, record, GRANDCHILD, mask));
  store<u16>(WITH_WORDS + 2 * family, load<u16>(WITH_WORDS + 2 * family) | expandWord(mask, entry));
  return length + inline.always(transitionLength(entry));
}

/** It also applies the words of the block before each: that work fits in the waits. */
export function readGrandchildren(position: u32, plane: i32, blocks: i32): u32 {
  const masks = planeMasks + plane * planeBytes;
  const codedH = expand(codedG);
  // There is room for a block past the last.
  let before: u32 = blocks;
  for (let item = active; item < activeEnd; item += 4) {
    const block = load<u32>(item);
    const record = recordOf(block);
    const seenH = <u32>load<u16>(groupStates + 4 * block) & GRANDCHILD_GROUPS;
    const possibleH = load<u16>(groupStates + 4 * block, 2) & codedH;
    inline.always(applyWords(before, inline.always(openBitsOf(before)), masks));
    typedBlocks = before = block;
    store<u16>(WITH_WORDS, expand(seenH & 15));
    store<u16>(WITH_WORDS, expand((seenH >>> 4) & 15), 2);
    store<u16>(WITH_WORDS, expand(seenH >>> 8), 4);
    if ((possibleH & ~seenH) !== 0) {
      const bits = inline.always(peekAt(position));
      const seenG = inline.always(grandchildFamilies(seenH));
      const unseenG = inline.always(grandchildFamilies(possibleH)) & ~seenG;
      const entry = inline.always(entryFor(bits, record, PLAIN, unseenG));
      const unseenH = possibleH & ~seenH & (expand(seenG) | expandWord(unseenG, entry));
      let length = inline.always(readTranH(bits, inline.always(transitionLength(entry)), record, unseenH, 2));
      length = inline.always(readTranH(bits, length, record, unseenH, 1));
      length = inline.always(readTranH(bits, length, record, unseenH, 0));
      position = inline.always(advance(position, length));
      if (position > inputLimit) return position;
    }
    const openBits = inline.always(openBitsOf(block));
    for (let family = 2; family >= 0; family--) {
      const open = <u32>(openBits >>> (16 * family)) & load<u16>(2 * family, WITH_WORDS);
      if (open === 0) continue;
      position = inline.always(
        readGroups(position, record, GRANDCHILD, open, notesOf(block) + 4 * family, 4),
      );
      if (position > inputLimit) return abandon(block, 0, 12, position);
    }
  }
  return position;
}

/** Those that stage 3 left: of its last block, and of any that it did not reach. */
export function applyOtherWords(plane: i32, blocks: i32, hasStage3: bool): void {
  for (let block = typedBlocks; block < blocks; block++) {
    if (load<i32>(acDepths + 4 * block) > plane)
      applyWords(block, openBitsOf(block), planeMasks + plane * planeBytes);
  }
  if (hasStage3) typedBlocks = blocks;
}

export function readRefinement(position: u32, plane: i32, blocks: i32): u32 {
  const masks = planeMasks + plane * planeBytes;
  for (let item = earlier; item < earlierEnd; item += 4) {
    const block = load<u32>(item);
    const fresh = load<u64>(masks + 8 * block);
    const refined = (load<u64>(selectedMasks + 8 * block) ^ fresh) & coded;
    const bits = inline.always(readUnderMask(position, refined));
    position += <u32>popcnt(refined);
    if (position > inputLimit) {
      refinedBlocks = block;
      return position;
    }
    store<u64>(masks + 8 * block, fresh | bits);
  }
  refinedBlocks = blocks;
  return position;
}
