import { concatBytes, requireBytes } from '../core/bits/bytes.js';
import { RiceletError, requireInteger } from '../core/errors.js';
import { allocateSamples, type Image, sampleCount } from '../core/image.js';
import { type Reading, readFromBytes, readFromSource } from '../core/io/reading.js';
import { checkHeldSamples } from '../core/limits.js';
import {
  isWholeFile,
  isWholeImage,
  type LostRectangle,
  reductionOf,
  type WindowOptions,
  windowOf,
  windowShape,
} from '../core/window.js';
import { nextNumbered, openDecoder, type ReadOptions, seekImage } from '../formats/decoding.js';
import type { Decoder } from '../formats/format.js';
import { memoryStore } from './memory-store.js';

export interface DecompressOptions extends ReadOptions, WindowOptions {}

export interface Salvaged {
  /** Zero in each lost rectangle, except that a CCSDS 122 stream gives its best estimate there. */
  image: Image;
  lost: LostRectangle[];
  /** False if the input has any damage, also where that cost no sample of this image. */
  intact: boolean;
}

/** Bytes that can be fetched by range, such as a file or an object in a store. */
export interface RangeSource {
  readonly size: number;
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
}

export function* readTrailer(decoder: Decoder): Reading<Uint8Array | undefined> {
  const pieces: Uint8Array[] = [];
  for (let piece = yield* decoder.nextTrailer(); piece; piece = yield* decoder.nextTrailer())
    pieces.push(piece);
  return pieces.length > 0 ? concatBytes(pieces) : undefined;
}

function* decode(size: number, options: DecompressOptions, salvage: boolean): Reading<Salvaged> {
  if (options.image !== undefined) requireInteger('image', options.image, 0, Number.MAX_SAFE_INTEGER);
  const { decoder } = yield* openDecoder(options, {
    size,
    salvage,
    store: memoryStore(options),
    wants: isWholeFile(options) ? 'all' : 'part',
    reduce: reductionOf(options),
  });
  const coded = yield* seekImage(decoder, options.image);
  const window = windowOf(coded.shape, options);
  const shape = windowShape(coded.shape, window);
  checkHeldSamples('The image', sampleCount(shape), options);
  const image: Image = { ...shape, samples: allocateSamples(shape, sampleCount(shape)) };
  const lost = yield* coded.read(window, image.samples);
  // Metadata describes the whole image, so it would be wrong for a part.
  if (isWholeImage(options)) {
    const trailer = (yield* nextNumbered(decoder)) ? undefined : yield* readTrailer(decoder);
    if (coded.metadata) image.metadata = coded.metadata.slice();
    if (trailer) image.trailer = trailer;
  }
  yield* decoder.finish();
  return { image, lost, intact: !decoder.damage && lost.length === 0 };
}

/** Decodes an `.rlt` file or a CCSDS stream. Any damage that it meets is an error. */
export function decompress(bytes: Uint8Array, options: DecompressOptions = {}): Image {
  const data = requireBytes(bytes);
  return readFromBytes(data, decode(data.length, options ?? {}, false)).image;
}

/** Decodes what is left of a damaged or truncated input, and lists what is not. */
export function salvage(bytes: Uint8Array, options: DecompressOptions = {}): Salvaged {
  const data = requireBytes(bytes);
  return readFromBytes(data, decode(data.length, options ?? {}, true));
}

/** As `decompress`, but for a part of an `.rlt` file it fetches only the tiles of that part. */
export async function decompressFrom(
  source: Blob | RangeSource,
  options: DecompressOptions = {},
): Promise<Image> {
  if (typeof source?.size !== 'number' || !('read' in source || 'slice' in source)) {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      'The source must be a Blob, or an object with size and read(offset, length).',
    );
  }
  async function read(offset: number, target: Uint8Array): Promise<number> {
    if (target.length === 0) return 0;
    const bytes = await ('read' in source
      ? source.read(offset, target.length)
      : source.slice(offset, offset + target.length).arrayBuffer());
    const piece = requireBytes(bytes).subarray(0, target.length);
    target.set(piece);
    return piece.length;
  }
  return (await readFromSource({ size: source.size, read }, decode(source.size, options ?? {}, false))).image;
}
