// Stages 1 to 4 of one bit plane. Each stage keeps a block's bits only if all of them were there.
// Stages 1 to 3 only note their words, which `applyWords` then turns into masks for all groups at once.
import { inputLimit, peekAt } from './bit-input';
import {
  coded,
  codedD,
  codedG,
  DESCENDANT_GROUPS,
  descendantFamilies,
  enterPlane,
  GRANDCHILD_GROUPS,
  grandchildFamilies,
  groupsOf,
  groupsOfFamilies,
  scatterByte,
} from './masks';
import {
  acDepths,
  GAGGLE_RECORD_BYTES,
  gaggleRecords,
  groupStates,
  planeBytes,
  planeMasks,
  selectedMasks,
  signMasks,
  stageScratch,
} from './segment-state';
import { advance, entryFor, readGroups, scatterNibbles } from './word-decoder';
import { GRANDCHILD, PLAIN, TRAN_D, wordsOf } from './word-tables';

// Lists, made without branches, spare the stages a test on each block that no processor could predict.
/** The blocks that reach this plane. */
let active: usize = 0;
let activeEnd: usize = 0;
/** For stage 1, those with a parent left; for stage 3, each block << 3 | its families. */
let chosen: usize = 0;
let chosenEnd: usize = 0;
/** The first blocks that lack stage 3 and stage 4 of the latest plane. */
export let typedBlocks = 0;
export let refinedBlocks = 0;

/** A byte for each group's word, then one for its signs. */
function notesOf(block: u32): usize {
  return stageScratch + 32 * block;
}

function recordOf(block: u32): usize {
  return gaggleRecords + (block >> 4) * GAGGLE_RECORD_BYTES;
}

function openBitsOf(block: u32): u64 {
  return coded & ~load<u64>(selectedMasks + 8 * block);
}

export function beginPlanes(blocks: i32): void {
  memory.fill(stageScratch, 0, 32 * blocks);
  active = notesOf(blocks);
  chosen = active + 4 * blocks;
  typedBlocks = refinedBlocks = blocks;
}

export function beginPlane(plane: i32, blocks: i32): void {
  enterPlane(plane);
  typedBlocks = refinedBlocks = 0;
  memory.fill(planeMasks + plane * planeBytes, 0, 8 * blocks);
  for (let block = 0; block < blocks; block += 16) {
    for (let length = 0; length <= 4; length++)
      store<u32>(recordOf(block) + 4 * length, length < 2 ? wordsOf(length, 0) : 0);
  }
  let nextActive = active;
  let nextChosen = chosen;
  for (let block = 0; block < blocks; block++) {
    const step = u32(load<i32>(acDepths + 4 * block) > plane) << 2;
    store<u32>(nextActive, block);
    store<u32>(nextChosen, block);
    nextActive += step;
    nextChosen += select<u32>(step, 0, inline.always(openBitsOf(block)) >>> 60 !== 0);
  }
  activeEnd = nextActive;
  chosenEnd = nextChosen;
}

/** Forgets the words of `count` groups. Returns `position`. */
function abandon(block: u32, firstGroup: u32, count: u32, position: u32): u32 {
  memory.fill(notesOf(block) + firstGroup, 0, count);
  return position;
}

// Each stage returns the position after it, which is past the limit if it fell short.

export function readParents(position: u32): u32 {
  for (let item = chosen; item < chosenEnd; item += 4) {
    const block = load<u32>(item);
    const open = <u32>(inline.always(openBitsOf(block)) >>> 60);
    position = inline.always(readGroups(position, recordOf(block), PLAIN, open, notesOf(block) + 15, 1));
    if (position > inputLimit) return abandon(block, 15, 1, position);
  }
  return position;
}

export function readChildren(position: u32): u32 {
  let next = chosen;
  for (let item = active; item < activeEnd; item += 4) {
    const block = load<u32>(item);
    const record = recordOf(block);
    let activeD = inline.always(descendantFamilies(load<u16>(groupStates + 4 * block) & DESCENDANT_GROUPS));
    if (activeD !== 7) {
      const bits = inline.always(peekAt(position));
      const hasTranB = u32(activeD === 0) & u32(codedD !== 0);
      const unseen = codedD & ~activeD & -(u32(activeD !== 0) | <u32>(bits >>> 63));
      const entry = inline.always(entryFor(bits << hasTranB, record, TRAN_D, unseen));
      activeD |= scatterByte(unseen, entry >>> 12);
      position = inline.always(advance(position, hasTranB + inline.always(transitionLength(entry))));
      if (position > inputLimit) return position;
    }
    const open = <u32>(inline.always(openBitsOf(block)) >>> 48) & groupsOfFamilies(activeD);
    position = inline.always(readGroups(position, record, PLAIN, open, notesOf(block) + 12, 3));
    if (position > inputLimit) return abandon(block, 12, 3, position);
    store<u32>(next, (block << 3) | (activeD & codedG));
    next += u32((activeD & codedG) !== 0) << 2;
  }
  chosenEnd = next;
  return position;
}

/** A transition word has no signs. The mark of an impossible one stays. */
function transitionLength(entry: u32): u32 {
  return ((entry >>> 8) & 15) | (entry & 128);
}

/** For each mask of four groups, the mask of their coefficients. */
const BITS_OF_GROUPS = memory.data<u16>([
  0x0000, 0x000f, 0x00f0, 0x00ff, 0x0f00, 0x0f0f, 0x0ff0, 0x0fff, 0xf000, 0xf00f, 0xf0f0, 0xf0ff, 0xff00,
  0xff0f, 0xfff0, 0xffff,
]);

export function readGrandchildren(position: u32, blocks: i32): u32 {
  for (let item = chosen; item < chosenEnd; item += 4) {
    const block = load<u32>(item) >>> 3;
    typedBlocks = block;
    const record = recordOf(block);
    let groups = <u32>load<u16>(groupStates + 4 * block) & GRANDCHILD_GROUPS;
    if ((groupsOfFamilies(load<u32>(item) & 7) & ~groups) !== 0) {
      const bits = inline.always(peekAt(position));
      const seenG = inline.always(grandchildFamilies(groups));
      const unseenG = load<u32>(item) & 7 & ~seenG;
      let entry = inline.always(entryFor(bits, record, PLAIN, unseenG));
      let length = inline.always(transitionLength(entry));
      const unseenH = ~groups & groupsOfFamilies((seenG & codedG) | scatterByte(unseenG, entry >>> 12));
      for (let shift = 8; shift >= 0; shift -= 4) {
        const mask = (unseenH >>> shift) & 15;
        entry = inline.always(entryFor(bits << length, record, GRANDCHILD, mask));
        length += inline.always(transitionLength(entry));
        groups |= scatterByte(mask, entry >>> 12) << shift;
      }
      position = inline.always(advance(position, length));
      if (position > inputLimit) return position;
    }
    const openBits = inline.always(openBitsOf(block));
    for (let shift = 8; shift >= 0; shift -= 4) {
      const open = <u32>(openBits >>> (4 * shift)) & load<u16>(2 * ((groups >>> shift) & 15), BITS_OF_GROUPS);
      if (open === 0) continue;
      position = inline.always(readGroups(position, record, GRANDCHILD, open, notesOf(block) + shift, 4));
      if (position > inputLimit) return abandon(block, 0, 12, position);
    }
  }
  typedBlocks = blocks;
  return position;
}

const SPLATS = memory.data<u64>(
  [0x0101010101010101, 0x0101010101010101, 0x0110011001100110, 0x0110011001100110],
  16,
);

/** A byte for each group, without the high nibbles cleared. */
function groupBytes(mask: v128): v128 {
  return i8x16.shuffle(mask, i16x8.shr_u(mask, 4), 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** The reverse, for bytes under 16, in 16-bit lanes. */
function groupPairs(bytes: v128, joiners: v128): v128 {
  return i16x8.shr_u(i16x8.mul(bytes, joiners), 8);
}

/** Enters the coefficients that the words select in the plane's masks, with their signs. */
export function applyWords(plane: i32): void {
  const masks = planeMasks + plane * planeBytes;
  const ones = v128.load(SPLATS);
  const joiners = v128.load(SPLATS, 16);
  const codedBits = i64x2.splat(coded);
  for (let item = active; item < activeEnd; item += 4) {
    const block = load<u32>(item);
    const notes = notesOf(block);
    const open = inline.always(
      groupBytes(v128.andnot(codedBits, v128.load64_zero(selectedMasks + 8 * block))),
    );
    const types = inline.always(scatterNibbles(open, v128.load(notes), ones));
    const signs = inline.always(scatterNibbles(types, v128.load(notes, 16), ones));
    v128.store(notes, v128.xor(ones, ones));
    const both = i8x16.narrow_i16x8_u(groupPairs(types, joiners), groupPairs(signs, joiners));
    v128.store64_lane(masks + 8 * block, both, 0);
    store<u64>(signMasks + 8 * block, load<u64>(signMasks + 8 * block) | i64x2.extract_lane(both, 1));
    store<u16>(groupStates + 4 * block, load<u16>(groupStates + 4 * block) | groupsOf(types));
  }
}

/** Scatters the low bits of `packed` under the low byte of `mask`. */
function scatterLowByte(mask: u32, packed: u32): u32 {
  return scatterByte(mask & 255, packed & 255);
}

function readMasked(position: u32, mask: u32): u64 {
  const packed = <u32>rotl<u64>(inline.always(peekAt(position)), popcnt(mask));
  return (
    scatterLowByte(mask, packed) |
    (scatterLowByte(mask >>> 8, packed >>> popcnt(mask & 0xff)) << 8) |
    (scatterLowByte(mask >>> 16, packed >>> popcnt(mask & 0xffff)) << 16) |
    (scatterLowByte(mask >>> 24, packed >>> popcnt(mask & 0xffffff)) << 24)
  );
}

/** Stage 4, which also marks this plane's coefficients as selected. */
export function readRefinement(position: u32, plane: i32, blocks: i32): u32 {
  const masks = planeMasks + plane * planeBytes;
  for (let item = active; item < activeEnd; item += 4) {
    const block = load<u32>(item);
    const selected = load<u64>(selectedMasks + 8 * block);
    const refined = selected & coded;
    const upper = inline.always(readMasked(position, <u32>(refined >>> 32)));
    const lower = inline.always(readMasked(position + popcnt(<u32>(refined >>> 32)), <u32>refined));
    position += <u32>popcnt(refined);
    if (position > inputLimit) {
      refinedBlocks = block;
      return position;
    }
    const fresh = load<u64>(masks + 8 * block);
    store<u64>(masks + 8 * block, fresh | (upper << 32) | lower);
    store<u64>(selectedMasks + 8 * block, selected | fresh);
  }
  refinedBlocks = blocks;
  return position;
}
