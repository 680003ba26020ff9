import { wordBytes } from '../../core/bits/bytes.js';
import type { SampleArray } from '../../core/image.js';
import type { Encoder, EncoderContext, ImageEncoder, ImageHead, Pieces } from '../format.js';
import { type ChunkPlace, ChunkType, makeChunk, storedChecksum } from './chunks.js';
import type { Layout } from './layout.js';
import type { RltOptions } from './options.js';
import { encodeTiles } from './tile-encoder.js';
import { RltWriter } from './writer.js';

interface EncodingPlan {
  layout: Layout;
  options: RltOptions;
}

type Receipt = Omit<ChunkPlace, 'offset'>[];

export function encodeStrip(
  { layout, options }: EncodingPlan,
  top: number,
  samples: SampleArray,
  emit: (piece: Uint8Array) => void,
): Receipt {
  return Array.from(encodeTiles(layout, { top, samples }, options), (chunk) => {
    emit(chunk);
    return { type: ChunkType.tile, length: chunk.length, checksum: storedChecksum(chunk) };
  });
}

export class RltEncoder implements Encoder {
  readonly lossy = false;
  readonly #options: RltOptions;
  readonly #holdsFile: boolean;
  readonly #writer = new RltWriter();

  constructor(options: RltOptions, context: EncoderContext) {
    this.#holdsFile = context.holdsFile ?? false;
    this.#options = options;
  }

  beginImage(head: ImageHead): ImageEncoder {
    const [writer, options] = [this.#writer, this.#options];
    const { layout, bytes } = writer.beginImage(head, options, this.#holdsFile);
    return {
      stripRows: layout.tileHeight,
      order: 'rows',
      *push(top, samples) {
        if (top === 0) yield bytes;
        for (const chunk of encodeTiles(layout, { top, samples }, options)) yield writer.addChunks(chunk);
      },
      share: () => ({
        opening: [bytes],
        plan: { layout, options } satisfies EncodingPlan,
        record(receipt: Receipt) {
          for (const chunk of receipt) writer.index.add(chunk);
        },
      }),
    };
  }

  addTrailer(piece: Uint8Array): Pieces {
    return [this.#writer.addTrailer(piece)];
  }

  *finish(digest?: number): Pieces {
    if (digest !== undefined) yield this.#writer.addChunks(makeChunk(ChunkType.source, wordBytes(digest)));
    yield this.#writer.index.closingBytes();
  }
}
