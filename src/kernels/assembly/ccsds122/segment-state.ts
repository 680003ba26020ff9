// What is known of each block of the current segment.

import { groupsOf, spreadGroups } from './masks';

/** The weighted DC coefficient, a word each. */
export let dcValues: usize = 0;
/** BitDepthAC_Block, a word each. */
export let acDepths: usize = 0;
/** A word each: quantized DC values in the encoder, the count of unknown DC bits in the decoder. */
export let dcScratch: usize = 0;
/** Masks of the negative coefficients, and of those selected in earlier planes. */
export let signMasks: usize = 0;
export let selectedMasks: usize = 0;
/**
 * Two group masks: the groups with a selected coefficient; then in the encoder those with an unselected
 * one, and in the decoder the H groups of the families that stage 2 found active.
 */
export let groupStates: usize = 0;
/** A mask for each block of plane 0, then of plane 1, and so on, `planeBytes` apart. */
export let planeMasks: usize = 0;
export let planeBytes: usize = 0;
/** For the plane being coded: the encoder's words, or the decoder's words and lists of blocks. */
export let stageScratch: usize = 0;
export let gaggleRecords: usize = 0;

export const GAGGLE_RECORD_BYTES = 64;
/** Stages 1, 2 and 3 have at most 1, 5 and 16 words, and the encoder keeps two bytes for each. */
const STAGE_BYTES_PER_BLOCK = 44;

/** Returns the end of the areas. */
export function layOutSegment(start: usize, blocks: i32): usize {
  const capacity: usize = (blocks + 31) & ~15;
  dcValues = start;
  acDepths = dcValues + 4 * capacity;
  dcScratch = acDepths + 4 * capacity;
  signMasks = dcScratch + 4 * capacity;
  selectedMasks = signMasks + 8 * capacity;
  groupStates = selectedMasks + 8 * capacity;
  stageScratch = groupStates + 4 * capacity;
  gaggleRecords = stageScratch + STAGE_BYTES_PER_BLOCK * capacity;
  planeMasks = gaggleRecords + (capacity >> 4) * GAGGLE_RECORD_BYTES;
  planeBytes = 8 * capacity;
  return planeMasks + 32 * planeBytes;
}

export function clearSelection(blocks: i32): void {
  memory.fill(selectedMasks, 0, 8 * blocks);
  for (let block = 0; block < blocks; block++) store<u32>(groupStates + 4 * block, 0xffff0000);
}

const ALL_SELECTED = memory.data<u32>([0x0f0f0f0f, 0x0f0f0f0f, 0x0f0f0f0f, 0x070f0f0f], 16);

export function setSelected(block: i32, selected: u64): void {
  store<u64>(selectedMasks + 8 * block, selected);
  const groups = inline.always(spreadGroups(selected));
  const unfinished = i8x16.bitmask(i8x16.ne(groups, v128.load(ALL_SELECTED)));
  store<u32>(groupStates + 4 * block, groupsOf(groups) | (unfinished << 16));
}

/** q of table 4-8 and equation 15. */
export function dcQuantization(dcDepth: i32, acDepth: i32, dcShift: i32): i32 {
  const half = 1 + (acDepth >> 1);
  const excess = dcDepth - half;
  return max(dcShift, dcDepth <= 3 ? 0 : excess <= 1 ? dcDepth - 3 : excess > 10 ? dcDepth - 10 : half);
}

/** Table 4-9. All ones means uncoded. */
export function gaggleIdentifierBits(depth: i32): i32 {
  return 32 - clz(depth - 1);
}
