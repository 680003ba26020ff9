// The streaming API. Both directions pull their input only as their output is taken.

import { RiceletError } from '../core/errors.js';
import {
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
import { checkStreamedSamples, type LimitOptions } from '../core/limits.js';
import { windowOf } from '../core/window.js';
import { Ccsds122Decoder } from '../formats/ccsds122/decoder.js';
import { BandEncoder } from '../formats/ccsds122/encoder.js';
import type { Ccsds122Options } from '../formats/ccsds122/options.js';
import { type CompressOptions, resolveOptions } from '../formats/options.js';
import { sequentialArchive } from '../formats/rlt/archive.js';
import { shapeOfLayout } from '../formats/rlt/layout.js';
import { decodeStrips, encodeStrips, thisThread } from '../formats/rlt/strips.js';
import { RltWriter } from '../formats/rlt/writer.js';
import { requireBytes, requireFormat } from '../formats/sniff.js';
import type { SelectionRule } from '../stages/selection.js';
import type { ReadOptions } from './decompress.js';

/** Some whole rows of an image. `height` counts those rows alone. */
export interface Strip extends Required<Image> {
  /** The first of the rows. */
  top: number;
  /** Which of the input's images, from 0. Each band of a CCSDS 122 stream comes as an image. */
  image: number;
}

interface Abortable {
  signal?: AbortSignal;
}

/** Each band under way has a coder, with a few megabytes of its own. */
const MAX_STANDARD_BANDS = 256;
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
    const { length } = requireSampleArray(piece);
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

async function* rowsToRlt(
  shape: ImageShape,
  pieces: AsyncGenerator<SampleArray, undefined>,
  rule: SelectionRule,
  limit: LimitOptions,
): AsyncGenerator<Uint8Array> {
  const { width, bands } = shape;
  let piece: SampleArray = new Uint8Array(0);
  let used = 0;

  async function readRows(top: number, rows: number, target: SampleArray): Promise<void> {
    const area = rows * width;
    for (let filled = 0; filled < area; ) {
      if (used * bands === piece.length) {
        piece = (await pieces.next()).value as SampleArray;
        used = 0;
        if (typedArrayName(piece) !== typedArrayName(target))
          checkSampleRange(shape, piece, top + filled / width);
      }
      const pieceArea = piece.length / bands;
      const count = Math.min(area - filled, pieceArea - used);
      for (let band = 0; band < bands; band++) {
        target.set(
          piece.subarray(band * pieceArea + used, band * pieceArea + used + count),
          band * area + filled,
        );
      }
      used += count;
      filled += count;
    }
  }

  const writer = new RltWriter();
  yield* encodeStrips(writer, { shape, readRows }, rule, thisThread, limit);
  await pieces.next();
  yield writer.finish();
}

/** The stream has one band after another, so the later bands wait here in compressed form. */
async function* rowsToCcsds122(
  shape: ImageShape,
  pieces: AsyncIterable<SampleArray>,
  options: Ccsds122Options & LimitOptions,
): AsyncGenerator<Uint8Array> {
  checkStreamedSamples('The image', sampleCount(shape), options);
  if (shape.bands > MAX_STANDARD_BANDS) {
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      `Streaming to CCSDS 122 takes at most ${MAX_STANDARD_BANDS} bands at once. Stream each band as an image of its own, and join the outputs.`,
    );
  }
  const bands = Array.from({ length: shape.bands }, (_, band) => ({
    encoder: new BandEncoder(shape, band, options, band > 0),
    waiting: [] as Uint8Array[],
  }));
  for await (const piece of pieces) {
    const area = piece.length / shape.bands;
    for (const [band, { encoder, waiting }] of bands.entries()) {
      for (const segment of encoder.push(piece.subarray(band * area, (band + 1) * area))) {
        if (band === 0) yield segment;
        else waiting.push(segment.slice());
      }
    }
  }
  for (const { waiting } of bands) yield* waiting;
}

/**
 * Compresses rows as they come. Each piece is one or more whole rows of every band, band after band.
 * The bytes are those that `compress` gives.
 */
export async function* compressStream(
  image: Omit<Image, 'samples'>,
  rows: StreamOf<SampleArray>,
  options: CompressOptions & LimitOptions & Abortable = {},
): AsyncGenerator<Uint8Array, void> {
  const resolved = resolveOptions(options);
  const shape = shapeOf(image);
  const input = pull(rows, options.signal);
  try {
    const pieces = checkedRows(shape, input);
    for await (const bytes of resolved.format === 'rlt'
      ? rowsToRlt(shape, pieces, resolved.select, options)
      : rowsToCcsds122(shape, pieces, resolved)) {
      await input.checkAbort();
      yield bytes.slice();
    }
  } finally {
    input.cancel();
  }
}

async function* stripsOf(source: ChunkReader, options: ReadOptions): AsyncGenerator<Strip> {
  if ((await readFromSource(source, requireFormat())) === 'ccsds122') {
    const decoder = new Ccsds122Decoder({ ccsds122: options.ccsds122, maxSamples: options.maxSamples });
    for (
      let strip = await readFromSource(source, decoder.nextStrip());
      strip;
      strip = await readFromSource(source, decoder.nextStrip())
    ) {
      const { isLast: _isLast, fullSize: _fullSize, ...rows } = strip;
      yield rows;
    }
    return;
  }
  const archive = sequentialArchive();
  for (
    let image = await readFromSource(source, archive.nextImage());
    image;
    image = await readFromSource(source, archive.nextImage())
  ) {
    const { layout } = image;
    let top = 0;
    for await (const { rows, samples } of decodeStrips(source, image, windowOf(layout), thisThread, {
      maxSamples: options.maxSamples,
    })) {
      yield { ...shapeOfLayout(layout), height: rows, samples, top, image: layout.image };
      top += rows;
    }
  }
  await readFromSource(source, archive.finish());
}

/** Decompresses either format as its bytes come. The input is proved whole only when the loop ends. */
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
