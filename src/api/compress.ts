import { ByteBuilder } from '../core/bits/byte-builder.js';
import { requireBytes } from '../core/bits/bytes.js';
import { checkImage, type Image, type ImageShape, type SampleArray } from '../core/image.js';
import { readFromBytes } from '../core/io/reading.js';
import type { LimitOptions } from '../core/limits.js';
import { type Notify, onceEach } from '../core/notices.js';
import { checkEncodable, optionsLike } from '../formats/encoding.js';
import type { ImageEncoder, Pieces } from '../formats/format.js';
import { type FormatOptions, requireOptions, resolveOptions } from '../formats/table.js';

export type CompressOptions = FormatOptions & {
  /** The start of another CCSDS stream. Its header gives the format, and every parameter that is not given here. */
  like?: Uint8Array;
  /** Hears of what is left out, and of what a reader has to be told. */
  notify?: Notify;
};

/** Output scratch up to this size is kept for the next call. */
const MAX_KEPT_SCRATCH = 2 ** 25;
let spareScratch: ByteBuilder | undefined;

export interface Output {
  beginImage(image: Pick<Image, 'metadata'>, shape: ImageShape): ImageEncoder;
  /** The bytes that follow the last strip of the last image, which is given again for its trailer. */
  end(last: Pick<Image, 'trailer'>): Pieces;
}

export function beginOutput(given: CompressOptions & LimitOptions): Output {
  const { like, maxSamples } = requireOptions(given);
  const { format, options } = resolveOptions(
    like === undefined ? given : readFromBytes(requireBytes(like, 'like'), optionsLike(given)).options,
  );
  const notify = onceEach(given.notify);
  const encoder = format.createEncoder(options, { maxSamples, notify });
  const kept = (bytes: Uint8Array | undefined, name: string): Uint8Array | undefined => {
    if (bytes === undefined || requireBytes(bytes, name).length === 0) return undefined;
    if (!format.isContainer)
      notify(`Only the samples go into ${format.noun}, so any metadata is left out. Write .rlt to keep it.`);
    return requireBytes(bytes);
  };
  return {
    beginImage(image, shape) {
      checkEncodable(format, shape, given);
      return encoder.beginImage({ shape, metadata: kept(image.metadata, 'metadata') });
    },
    *end(last) {
      const trailer = kept(last.trailer, 'trailer');
      if (trailer) yield* encoder.addTrailer(trailer);
      yield* encoder.finish();
    },
  };
}

/** Gives rows of every band to an encoder, a band at a time if it wants them so. */
export function* pushAllBands(
  encoder: ImageEncoder,
  bands: number,
  top: number,
  samples: SampleArray,
): Pieces {
  if (encoder.order === 'rows') return yield* encoder.push(top, samples);
  const area = samples.length / bands;
  for (let band = 0; band < bands; band++)
    yield* encoder.push(top, samples.subarray(band * area, (band + 1) * area), band);
}

export function* encodeImages(images: readonly Image[], options: CompressOptions): Pieces {
  const output = beginOutput(options);
  for (const image of images) {
    const shape = checkImage(image);
    yield* pushAllBands(output.beginImage(image, shape), shape.bands, 0, image.samples);
  }
  yield* output.end(images[images.length - 1]);
}

/** Compresses to `.rlt`, or to a bare CCSDS stream. The image is not changed. */
export function compress(image: Image, options: CompressOptions = {}): Uint8Array<ArrayBuffer> {
  checkImage(image);
  // Taken while in use, since `notify` may call this function again.
  const scratch = spareScratch ?? new ByteBuilder();
  spareScratch = undefined;
  scratch.reserve(image.samples.byteLength);
  for (const piece of encodeImages([image], options)) scratch.add(piece);
  const bytes = scratch.bytes.slice();
  scratch.clear(MAX_KEPT_SCRATCH);
  spareScratch = scratch;
  return bytes;
}
