// Reads a segment's data as far as its limits and its bytes go.
import { overran, take } from './bit-input';
import { dcBitShift } from './masks';
import {
  beginPlane,
  metImpossibleCode,
  readChildren,
  readGrandchildren,
  readParents,
  readRefinement,
} from './plane-decoder';
import { acDepths, clearSelection, dcQuantization, dcScratch, dcValues, signMasks } from './segment-state';
import { decodeSequence } from './sequences';

// The outcomes, as in src/formats/ccsds122/kernel.ts.
const REACHED_STOP = 0;
const RAN_OUT = 1;
const INVALID = 2;

/** The last AC plane that was begun, and how many blocks have its stage 4. */
export let lowestPlane = 0;
export let refinedBlocks = 0;

export function lowestPlaneBegun(): i32 {
  return lowestPlane;
}

function readDcPlane(plane: i32, blocks: i32): bool {
  for (let block = 0; block < blocks; block++) {
    const bit = inline.always(take(1));
    if (overran()) return false;
    store<i32>(dcValues + 4 * block, load<i32>(dcValues + 4 * block) | (bit << plane));
    store<i32>(dcScratch + 4 * block, plane);
  }
  return true;
}

function readQuantizedDc(blocks: i32, depth: i32, q: i32): i32 {
  const count = decodeSequence(dcValues, blocks, depth, -1 << (depth - 1));
  for (let block = 0, value = 0; block < blocks; block++) {
    // The best guess for a value that never came is the one before it.
    if (block < count) value = load<i32>(dcValues + 4 * block) << q;
    store<i32>(dcValues + 4 * block, value);
    store<i32>(dcScratch + 4 * block, q);
  }
  return count < 0 ? INVALID : count < blocks ? RAN_OUT : REACHED_STOP;
}

function readAcDepths(blocks: i32, acDepth: i32): i32 {
  const count = decodeSequence(acDepths, blocks, 32 - clz(acDepth), 0);
  let outcome = count < 0 ? INVALID : count < blocks ? RAN_OUT : REACHED_STOP;
  for (let block = 0; block < count; block++)
    if (load<i32>(acDepths + 4 * block) > acDepth) outcome = INVALID;
  if (outcome !== REACHED_STOP) memory.fill(acDepths, 0, 4 * blocks);
  return outcome;
}

function readStages(plane: i32, stages: i32, blocks: i32): bool {
  if (readParents(plane, blocks) < blocks) return false;
  if (stages >= 2 && readChildren(plane, blocks) < blocks) return false;
  if (stages >= 3 && readGrandchildren(plane, blocks) < blocks) return false;
  if (stages < 4) return true;
  refinedBlocks = readRefinement(plane, blocks);
  return refinedBlocks === blocks;
}

/** Call `beginInput` first. Whatever the outcome, the blocks can be placed afterwards. */
export function decodeSegment(blocks: i32, dcDepth: i32, acDepth: i32, lastPlane: i32, lastStage: i32): i32 {
  memory.fill(acDepths, 0, 4 * blocks);
  memory.fill(signMasks, 0, 8 * blocks);
  clearSelection(blocks);
  lowestPlane = 0;
  refinedBlocks = blocks;
  const dcShift = dcBitShift();
  const q = dcQuantization(dcDepth, acDepth, dcShift);
  let outcome = readQuantizedDc(blocks, max(dcDepth - q, 1), q);
  if (outcome !== REACHED_STOP) return outcome;
  for (let plane = q - 1; plane >= max(acDepth, dcShift); plane--)
    if (!readDcPlane(plane, blocks)) return RAN_OUT;

  if (lastPlane < acDepth) outcome = readAcDepths(blocks, acDepth);
  for (let plane = acDepth - 1; plane >= lastPlane && outcome === REACHED_STOP; plane--) {
    beginPlane(plane, blocks);
    lowestPlane = plane;
    refinedBlocks = 0;
    const hasDcBits = plane < q && plane >= dcShift;
    if (
      (hasDcBits && !readDcPlane(plane, blocks)) ||
      !readStages(plane, plane === lastPlane ? lastStage : 4, blocks)
    )
      outcome = RAN_OUT;
    if (metImpossibleCode) outcome = INVALID;
  }
  return outcome;
}
