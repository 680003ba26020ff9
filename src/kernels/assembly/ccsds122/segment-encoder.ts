// A segment's data, in the order of figure 4-2. src/formats/ccsds122/readable-segment.ts is the plain form.
import { beginOutput, bitsWritten, finishOutput, put } from '../bits/output';
import { dcBitShift } from './masks';
import { listWords, writeRefinement, writeWords } from './plane-encoder';
import { acDepths, clearSelection, dcQuantization, dcScratch, dcValues } from './segment-state';
import { encodeSequence } from './sequences';

/** BitDepthDC (equation 12). */
export function measureDcDepth(blocks: i32): i32 {
  let magnitudes = 0;
  for (let block = 0; block < blocks; block++) {
    const value = load<i32>(dcValues + 4 * block);
    magnitudes |= value ^ (value >> 31);
  }
  return 33 - clz(magnitudes);
}

/** BitDepthAC (equation 14). */
export function measureAcDepth(blocks: i32): i32 {
  let depth = 0;
  for (let block = 0; block < blocks; block++) depth = max(depth, load<i32>(acDepths + 4 * block));
  return depth;
}

function writeDcPlane(plane: i32, blocks: i32): void {
  for (let block = 0; block < blocks; block++)
    inline.always(put((load<i32>(dcValues + 4 * block) >> plane) & 1, 1));
}

/**
 * Writes up to stage `lastStage` of plane `lastPlane`, and returns the count of bits. Once that passes
 * `maxBits` it stops early, and the caller cuts the output.
 */
export function encodeSegment(
  blocks: i32,
  dcDepth: i32,
  acDepth: i32,
  optimumDc: bool,
  optimumAc: bool,
  hasAcDepths: bool,
  lastPlane: i32,
  lastStage: i32,
  maxBits: u32,
  out: usize,
): u32 {
  beginOutput(out);
  const dcShift = dcBitShift();
  const q = dcQuantization(dcDepth, acDepth, dcShift);
  const quantizedDepth = max(dcDepth - q, 1);
  for (let block = 0; block < blocks; block++)
    store<i32>(dcScratch + 4 * block, load<i32>(dcValues + 4 * block) >> q);
  encodeSequence(dcScratch, blocks, quantizedDepth, -1 << (quantizedDepth - 1), optimumDc);
  for (let plane = q - 1; plane >= max(acDepth, dcShift); plane--) writeDcPlane(plane, blocks);

  if (hasAcDepths) encodeSequence(acDepths, blocks, 32 - clz(acDepth), 0, optimumAc);
  clearSelection(blocks);
  for (let plane = acDepth - 1; plane >= lastPlane && bitsWritten() <= maxBits; plane--) {
    const stages = plane === lastPlane ? lastStage : 4;
    if (plane < q && plane >= dcShift) writeDcPlane(plane, blocks);
    listWords(plane, blocks);
    for (let stage = 1; stage <= min(stages, 3); stage++) writeWords(stage, blocks);
    if (stages === 4) writeRefinement(plane, blocks);
  }
  return finishOutput();
}
