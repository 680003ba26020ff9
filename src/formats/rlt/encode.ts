import { allocateSamples, type ImageShape, type SampleArray } from '../../core/image.js';
import type { SelectionRule } from '../../stages/selection.js';
import { maxClosingBytes } from './chunk-index.js';
import { tileCount } from './layout.js';
import { encodeTiles, maxEncodedBytes } from './tile-encoder.js';
import { RltWriter } from './writer.js';

/** Output scratch up to this size is kept for the next call, which then touches no fresh pages. */
const MAX_KEPT_SCRATCH = 2 ** 25;
let keptScratch: Uint8Array = new Uint8Array(0);

function scratchOf(length: number): Uint8Array {
  if (length <= keptScratch.length) return keptScratch;
  const scratch = allocateSamples({ bitDepth: 8, signed: false }, length) as Uint8Array;
  if (length <= MAX_KEPT_SCRATCH) keptScratch = scratch;
  return scratch;
}

/** A whole file for one image that is in memory. */
export function encodeRlt(shape: ImageShape, samples: SampleArray, rule: SelectionRule): Uint8Array {
  const writer = new RltWriter();
  const { layout, bytes: opening } = writer.beginImage(shape);
  const scratch = scratchOf(
    opening.length + maxEncodedBytes(layout, shape.height) + maxClosingBytes(tileCount(layout) + 2),
  );
  const output = scratch.subarray(opening.length);
  const tiles = writer.addChunks(output.subarray(0, encodeTiles({ layout, top: 0, samples, rule, output })));
  const closing = writer.finish();
  scratch.set(opening);
  output.set(closing, tiles.length);
  return scratch.slice(0, opening.length + tiles.length + closing.length);
}
