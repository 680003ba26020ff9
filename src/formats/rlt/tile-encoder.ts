import { varints, wordBytes } from '../../core/bits/bytes.js';
import { checkSampleRange, sampleArrayClass, typedArrayName } from '../../core/image.js';
import { ChunkType, FRAME_BYTES, HEAD_BYTES, sealChunk } from './chunks.js';
import { encodeContent, type Rows } from './content/encode.js';
import { type Layout, layoutBytes, tileBox, tileGrid } from './layout.js';
import type { RltOptions } from './options.js';

/** The chunk lies in the kernel's memory. */
function encodeTile(layout: Layout, tile: number, rows: Rows, options: RltOptions): Uint8Array {
  const { digest, bytes } = encodeContent(layout, tileBox(layout, tile), rows, options);
  const fields = [...layoutBytes(layout), ...varints(tile), ...wordBytes(digest)];
  const start = bytes.byteOffset - fields.length - HEAD_BYTES;
  const chunk = new Uint8Array(bytes.buffer, start, FRAME_BYTES + fields.length + bytes.length);
  chunk.set(fields, HEAD_BYTES);
  return sealChunk(ChunkType.tile, chunk);
}

/**
 * The chunks of rows that start at a row of tiles, and end at one or at the bottom of the image.
 * Each is valid until the next is asked for.
 */
export function* encodeTiles(layout: Layout, rows: Rows, options: RltOptions): Generator<Uint8Array> {
  const { top, samples } = rows;
  // Copying from another type would wrap an out-of-range sample before the kernel could see it.
  if (typedArrayName(samples) !== sampleArrayClass(layout).name) checkSampleRange(layout, samples, top);
  const { across, groups } = tileGrid(layout);
  const bottom = top + samples.length / (layout.width * layout.bands);
  const end = Math.ceil(bottom / layout.tileHeight) * across * groups;
  for (let tile = (top / layout.tileHeight) * across * groups; tile < end; tile++)
    yield encodeTile(layout, tile, rows, options);
}
