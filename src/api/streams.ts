// The streaming API. Both directions pull their input only as their output is taken.

import { requireBytes } from '../core/bits/bytes.js';
import { RiceletError } from '../core/errors.js';
import {
  allocateSamples,
  checkSampleRange,
  type Image,
  type ImageShape,
  requireSampleArray,
  type SampleArray,
  sampleCount,
  shapeOf,
  typedArrayName,
} from '../core/image.js';
import { ChunkReader } from '../core/io/chunk-reader.js';
import { type Puller, pull, type StreamOf } from '../core/io/pull.js';
import { readFromSource } from '../core/io/reading.js';
import { checkHeldSamples, type LimitOptions } from '../core/limits.js';
import { Strips } from '../core/strips.js';
import { windowOf } from '../core/window.js';
import { chooseFormat, decoderContext, nextNumbered, type ReadOptions } from '../formats/decoding.js';
import type { Decoder, ImageEncoder, StreamDecoder } from '../formats/format.js';
import { beginOutput, type CompressOptions, pushAllBands } from './compress.js';
import { memoryStore } from './memory-store.js';

/** Some whole rows of an image. `height` counts those rows alone. */
export interface Strip extends ImageShape {
  samples: SampleArray;
  /** The first of the rows. */
  top: number;
  /** Which of the input's images, from 0. Where a stream has its bands one after another, each is an image. */
  image: number;
}

interface Abortable {
  signal?: AbortSignal;
}

/** The readers look back no further than the head of a chunk. */
const LOOK_BACK = 64;

/** Checks that the pieces are whole rows, and exactly as many as the image has. */
async function* checkedRows(
  shape: ImageShape,
  input: Puller<SampleArray>,
): AsyncGenerator<SampleArray, undefined> {
  const rowLength = shape.width * shape.bands;
  let rows = 0;
  for (let piece = await input.next(); piece !== undefined; piece = await input.next()) {
    const { length } = requireSampleArray(piece, shape);
    if (length % rowLength !== 0) {
      throw new RiceletError(
        'INVALID_IMAGE',
        `Each piece must be whole rows of ${rowLength} samples, but one has ${length}.`,
      );
    }
    rows += length / rowLength;
    if (rows > shape.height)
      throw new RiceletError(
        'INVALID_IMAGE',
        `More than the image's ${shape.height} rows came. Correct its height.`,
      );
    if (length > 0) yield piece;
  }
  if (rows < shape.height)
    throw new RiceletError(
      'TRUNCATED',
      `The rows ended after ${rows} of ${shape.height}. Supply them all, or correct the height.`,
    );
}

/** Joins and cuts the pieces into strips of `stripRows` rows. Each is valid until the next is asked for. */
async function* inStrips(
  shape: ImageShape,
  pieces: AsyncIterable<SampleArray>,
  stripRows: number,
  limit: LimitOptions,
): AsyncGenerator<SampleArray> {
  if (stripRows === 1) return yield* pieces;
  const { width, bands } = shape;
  const strips = new Strips(shape, windowOf(shape), stripRows, limit)[Symbol.iterator]();
  let { strip, samples } = strips.next().value;
  let filled = 0;
  for await (const piece of pieces) {
    if (typedArrayName(piece) !== typedArrayName(samples))
      checkSampleRange(shape, piece, strip.y + filled / width);
    const pieceArea = piece.length / bands;
    for (let used = 0; used < pieceArea; ) {
      const area = strip.height * width;
      const count = Math.min(area - filled, pieceArea - used);
      for (let band = 0; band < bands; band++) {
        const start = band * pieceArea + used;
        samples.set(piece.subarray(start, start + count), band * area + filled);
      }
      used += count;
      filled = (filled + count) % area;
      if (filled > 0) continue;
      yield samples;
      ({ strip, samples } = strips.next().value ?? { strip, samples });
    }
  }
}

/** Lets the bands take turns: those after the first wait in memory until the last row has come. */
function holdingLaterBands(encoder: ImageEncoder, shape: ImageShape, limit: LimitOptions): ImageEncoder {
  const area = shape.width * shape.height;
  checkHeldSamples('The image, whose bands this format takes one after another,', sampleCount(shape), limit);
  const held = allocateSamples(shape, area * (shape.bands - 1));
  return {
    stripRows: encoder.stripRows,
    order: 'bands in turn',
    *push(top, samples, band = 0) {
      if (band === 0) return yield* encoder.push(top, samples, band);
      checkSampleRange(shape, samples, top, band);
      const own = held.subarray((band - 1) * area, band * area);
      own.set(samples, top * shape.width);
      if (top * shape.width + samples.length === area) yield* encoder.push(0, own, band);
    },
  };
}

/**
 * Compresses rows as they come. Each piece is one or more whole rows of every band, band after band.
 * The bytes are those that `compress` gives.
 */
export async function* compressStream(
  image: Omit<Image, 'samples'>,
  rows: StreamOf<SampleArray>,
  options: CompressOptions & LimitOptions & Abortable = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>, void> {
  const shape = shapeOf(image);
  const output = beginOutput(options);
  let encoder = output.beginImage(image, shape);
  if (encoder.order === 'bands' && shape.bands > 1) encoder = holdingLaterBands(encoder, shape, options);
  const input = pull(rows, options.signal);
  async function* copied(pieces: Iterable<Uint8Array>): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    for (const piece of pieces) {
      // Copied before any wait, in which another call could use the kernel's memory.
      const copy = piece.slice();
      await input.checkAbort();
      yield copy;
    }
  }
  try {
    let top = 0;
    for await (const samples of inStrips(shape, checkedRows(shape, input), encoder.stripRows, options)) {
      yield* copied(pushAllBands(encoder, shape.bands, top, samples));
      top += samples.length / (shape.width * shape.bands);
    }
    yield* copied(output.end(image));
  } finally {
    input.cancel();
  }
}

async function* stripsOfStream(source: ChunkReader, stream: StreamDecoder): AsyncGenerator<Strip> {
  for (let image = 0, plane = 0; ; ) {
    const strip = await readFromSource(source, stream.nextStrip());
    if (!strip) return;
    const { firstPlane, ...rows } = strip;
    if (firstPlane > plane) [image, plane] = [image + 1, firstPlane];
    yield { ...rows, image };
  }
}

async function* stripsOfImages(
  source: ChunkReader,
  decoder: Decoder,
  limit: LimitOptions,
): AsyncGenerator<Strip> {
  for (;;) {
    const image = await readFromSource(source, nextNumbered(decoder));
    if (!image) break;
    const { shape, number, stripRows } = image;
    for (const { strip, samples } of new Strips(shape, windowOf(shape), stripRows, limit)) {
      await readFromSource(source, image.read(strip, samples));
      yield { ...shape, height: strip.height, samples, top: strip.y, image: number };
    }
  }
  await readFromSource(source, decoder.finish());
}

async function* stripsOf(source: ChunkReader, options: ReadOptions): AsyncGenerator<Strip> {
  const format = await readFromSource(source, chooseFormat(options));
  const context = decoderContext(format, options, {
    size: undefined,
    store: memoryStore(options),
    wants: 'all',
  });
  yield* format.openStream
    ? stripsOfStream(source, await readFromSource(source, format.openStream(context)))
    : stripsOfImages(source, await readFromSource(source, format.open(context)), options);
}

/** Decompresses any format as its bytes come. The input is proved whole only when the loop ends. */
export async function* decompressStream(
  bytes: StreamOf<Uint8Array>,
  options: ReadOptions & Abortable = {},
): AsyncGenerator<Strip, void> {
  const input = pull(bytes, options?.signal);
  // Copied, because a producer may reuse its buffer.
  const source = new ChunkReader(
    () => input.next().then((chunk) => (chunk === undefined ? chunk : requireBytes(chunk).slice())),
    LOOK_BACK,
  );
  try {
    for await (const strip of stripsOf(source, options ?? {})) {
      await input.checkAbort();
      yield { ...strip, samples: strip.samples.slice() };
    }
  } finally {
    input.cancel();
  }
}
