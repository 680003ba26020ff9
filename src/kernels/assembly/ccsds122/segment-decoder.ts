// Reads a segment's data as far as its limits and its bytes go.
import { inputLimit, inputPosition, overran, seek, take } from '../bits/input';
import { dcBitShift } from './masks';
import {
  applyOtherWords,
  beginPlane,
  beginPlanes,
  readChildren,
  readGrandchildren,
  readParents,
  readRefinement,
} from './plane-decoder';
import { acDepths, clearSelection, dcQuantization, dcScratch, dcValues, signMasks } from './segment-state';
import { decodeSequence } from './sequences';
import { IMPOSSIBLE } from './word-decoder';

// The outcomes, as in src/formats/ccsds122/kernel.ts.
const REACHED_STOP = 0;
const RAN_OUT = 1;
const INVALID = 2;

/** The last AC plane that was begun, or BitDepthAC before any. */
export let lowestPlane = 0;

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
  for (let at = acDepths; at < acDepths + 4 * blocks; at += 4) {
    if (load<i32>(at) > acDepth) outcome = INVALID;
    store<i32>(at, min(load<i32>(at), acDepth));
  }
  return outcome;
}

function readStages(plane: i32, stages: i32, blocks: i32): i32 {
  let position = readParents(inputPosition());
  if (stages >= 2 && position <= inputLimit) position = readChildren(position);
  if (stages >= 3 && position <= inputLimit) position = readGrandchildren(position, plane, blocks);
  applyOtherWords(plane, blocks, stages >= 3 && position <= inputLimit);
  if (stages === 4 && position <= inputLimit) position = readRefinement(position, plane, blocks);
  seek(position & ~IMPOSSIBLE);
  // What lies past the limit is not the stream's, so it proves nothing.
  return overran() ? RAN_OUT : position & IMPOSSIBLE ? INVALID : REACHED_STOP;
}

/** Call `beginInput` first. Whatever the outcome, the blocks can be placed afterwards. */
export function decodeSegment(
  startByte: u32,
  blocks: i32,
  dcDepth: i32,
  acDepth: i32,
  hasAcDepths: bool,
  lastPlane: i32,
  lastStage: i32,
): i32 {
  seek(8 * startByte);
  // The best guess for a block whose depth never comes.
  for (let block = 0; block < blocks; block++) store<i32>(acDepths + 4 * block, acDepth);
  memory.fill(signMasks, 0, 8 * blocks);
  clearSelection(blocks);
  beginPlanes(blocks, acDepth);
  lowestPlane = acDepth;
  const dcShift = dcBitShift();
  const q = dcQuantization(dcDepth, acDepth, dcShift);
  let outcome = readQuantizedDc(blocks, max(dcDepth - q, 1), q);
  if (outcome !== REACHED_STOP) return outcome;
  for (let plane = q - 1; plane >= max(acDepth, dcShift); plane--)
    if (!readDcPlane(plane, blocks)) return RAN_OUT;

  if (hasAcDepths) outcome = readAcDepths(blocks, acDepth);
  for (let plane = acDepth - 1; plane >= lastPlane && outcome === REACHED_STOP; plane--) {
    beginPlane(plane, blocks);
    lowestPlane = plane;
    const hasDcBits = plane < q && plane >= dcShift;
    if (hasDcBits && !readDcPlane(plane, blocks)) return RAN_OUT;
    outcome = readStages(plane, plane === lastPlane ? lastStage : 4, blocks);
  }
  return outcome;
}
