import { concatBytes } from '../../core/bits/bytes.js';
import type { ImageHead } from '../format.js';
import { attachmentChunks } from './attachments.js';
import { IndexBuilder } from './chunk-index.js';
import {
  type ChunkPlace,
  ChunkType,
  FORMAT_VERSION,
  makeChunk,
  peekChunk,
  storedChecksum,
} from './chunks.js';
import { type Layout, layoutBytes } from './layout.js';
import type { RltOptions } from './options.js';
import { planLayout } from './tiling.js';

/** Makes everything in a file but its tiles. Each method gives the bytes that come next. */
export class RltWriter {
  readonly index = new IndexBuilder();
  #images = 0;

  beginImage(
    { shape, metadata, auxiliary }: ImageHead,
    options: RltOptions,
    holdsFile: boolean,
  ): { layout: Layout; bytes: Uint8Array } {
    const layout = { ...planLayout(shape, this.#images++, options), auxiliary };
    const bytes = concatBytes([
      ...(layout.image === 0 ? [makeChunk(ChunkType.start, [FORMAT_VERSION, Number(holdsFile)])] : []),
      makeChunk(ChunkType.image, layoutBytes(layout)),
      ...attachmentChunks(ChunkType.metadata, layout.image, metadata),
    ]);
    return { layout, bytes: this.addChunks(bytes) };
  }

  /** Enters a run of whole chunks in the index. */
  addChunks(chunks: Uint8Array): Uint8Array {
    for (let offset = 0; offset < chunks.length; ) {
      const { type, length } = peekChunk(chunks, offset) as ChunkPlace;
      this.index.add({ type, length, checksum: storedChecksum(chunks.subarray(offset, offset + length)) });
      offset += length;
    }
    return chunks;
  }

  addTrailer(trailer: Uint8Array): Uint8Array {
    return this.addChunks(concatBytes(attachmentChunks(ChunkType.trailer, this.#images, trailer)));
  }
}
