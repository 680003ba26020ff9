import {
  checkSampleRange,
  type SampleArray,
  sampleArrayClass,
  sampleCount,
  typedArrayName,
} from '../../core/image.js';
import type { Encoder, EncoderContext, ImageEncoder, ImageHead, Pieces } from '../format.js';
import { PieceEncoder } from './attachments.js';
import { IndexBuilder, type IndexEntry } from './chunk-index.js';
import { encodeContent } from './content/encode.js';
import { type Layout, tileBox, tileGrid } from './layout.js';
import type { EncoderOptions } from './options.js';
import { type Counts, MAX_PIECE_BYTES } from './records.js';
import { planLayout } from './tiling.js';
import { RecordWriter } from './writer.js';

/** Threads gain nothing on a smaller image, so its packs may run on from one row of tiles into the next. */
const LEAST_SHARED_SAMPLES = 2 ** 20 + 2 ** 19;

interface EncodingPlan {
  layout: Layout;
  options: EncoderOptions;
  counts: Counts;
}

function canShare(layout: Layout): boolean {
  return layout.height > layout.tileHeight && sampleCount(layout) >= LEAST_SHARED_SAMPLES;
}

/** The rows start at a row of tiles, and end at one or at the bottom of the image. */
function* encodeRows(
  writer: RecordWriter,
  { layout, options }: Omit<EncodingPlan, 'counts'>,
  top: number,
  samples: SampleArray,
): Pieces {
  // Copying from another type would wrap an out-of-range sample before the kernel could see it.
  if (typedArrayName(samples) !== sampleArrayClass(layout).name) checkSampleRange(layout, samples, top);
  const { across, groups } = tileGrid(layout);
  const bottom = top + samples.length / (layout.width * layout.bands);
  for (let row = top / layout.tileHeight; row * layout.tileHeight < bottom; row++) {
    for (let tile = row * across * groups; tile < (row + 1) * across * groups; tile++) {
      const { digest, bytes } = encodeContent(layout, tileBox(layout, tile), { top, samples }, options);
      yield* writer.tile(layout, tile, digest, bytes);
    }
    if (canShare(layout)) yield* writer.flush();
  }
}

export function encodeStrip(
  plan: EncodingPlan,
  top: number,
  samples: SampleArray,
  emit: (piece: Uint8Array) => void,
): IndexEntry[] {
  const receipt: IndexEntry[] = [];
  const writer = new RecordWriter((entry) => receipt.push(entry), plan.counts);
  for (const piece of encodeRows(writer, plan, top, samples)) emit(piece);
  return receipt;
}

export class RltEncoder implements Encoder {
  readonly lossy = false;
  readonly #options: EncoderOptions;
  readonly #index = new IndexBuilder();
  readonly #writer = new RecordWriter((entry) => this.#index.add(entry));
  readonly #pieces = new PieceEncoder();
  #isInOverviews = false;

  constructor(options: EncoderOptions, context: EncoderContext) {
    this.#options = options;
    this.#writer.start(context.holdsFile ?? false);
  }

  beginImage({ shape, metadata, auxiliary }: ImageHead): ImageEncoder {
    const [writer, index, options] = [this.#writer, this.#index, this.#options];
    const number = writer.counts.images;
    if (auxiliary ? number === 0 : this.#isInOverviews) throw new Error('Auxiliary images must come last.');
    this.#isInOverviews = auxiliary ?? false;
    const layout = { ...planLayout(shape, number, options), auxiliary };
    const opening = [
      ...writer.image(layout),
      ...(metadata?.length ? this.#attach(metadata, false) : []),
      ...(canShare(layout) ? writer.flush() : []),
    ];
    const plan: EncodingPlan = { layout, options, counts: { ...writer.counts } };
    const record = (receipt: IndexEntry[]): void => {
      for (const entry of receipt) index.add(entry);
    };
    return {
      stripRows: layout.tileHeight,
      order: 'rows',
      *push(top, samples) {
        yield* opening.splice(0);
        yield* encodeRows(writer, plan, top, samples);
      },
      share: canShare(layout) ? () => ({ opening, plan, record }) : undefined,
    };
  }

  addTrailer(piece: Uint8Array): Pieces {
    return this.#attach(piece, true);
  }

  finish(digest?: number): Pieces {
    return [...this.#writer.end(digest), this.#index.closingBytes()].filter(({ length }) => length > 0);
  }

  #attach(bytes: Uint8Array, isTrailer: boolean): Pieces {
    return bytes.length > MAX_PIECE_BYTES
      ? this.#writer.parts(bytes, isTrailer)
      : this.#writer.piece(this.#pieces.encode(bytes, this.#index.offset), isTrailer);
  }
}
