import { concatBytes, requireBytes } from '../core/bits/bytes.js';
import { invalidArgument, RiceletError, requireInteger } from '../core/errors.js';
import { allocateSamples, type Image, sampleCount } from '../core/image.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { type Reading, readFromBytes, readFromSource } from '../core/io/reading.js';
import { checkHeldSamples } from '../core/limits.js';
import { noDataOf } from '../core/metadata-head.js';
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

/** A few bytes can decode to a large piece, so their sum needs a limit. */
const MAX_TRAILER_BYTES = 2 ** 30;

/** Joins the pieces of a trailer in memory. */
export class TrailerJoiner {
  readonly #pieces: Uint8Array[] = [];
  #length = 0;

  /** Returns whether there was a piece. */
  add(piece: Uint8Array | undefined): boolean {
    this.#length += piece?.length ?? 0;
    if (this.#length <= MAX_TRAILER_BYTES) return piece !== undefined && this.#pieces.push(piece) > 0;
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      'The file has over 1 GiB besides its images, which is more than is held in memory. Use compressFile and decompressFile, or take a region.',
    );
  }

  addTo(image: Image): void {
    if (this.#pieces.length > 0) image.trailer = concatBytes(this.#pieces);
  }
}

function* decode(size: number, options: DecompressOptions, salvage: boolean): Reading<Salvaged> {
  if (options.image !== undefined) requireInteger('image', options.image, 0, Number.MAX_SAFE_INTEGER);
  const store = memoryStore(options);
  const { decoder } = yield* openDecoder(options, {
    size,
    salvage,
    store,
    wants: isWholeFile(options) ? 'all' : 'part',
    reduce: reductionOf(options),
  });
  const coded = yield* seekImage(decoder, options.image);
  const window = windowOf(coded.shape, options);
  if (window.reduce > 1) window.noData = noDataOf(coded.metadata);
  const shape = windowShape(coded.shape, window);
  checkHeldSamples('The image', sampleCount(shape), options);
  const image: Image = { ...shape, samples: allocateSamples(shape, sampleCount(shape)) };
  const lost = yield* coded.read(window, image.samples);
  // Metadata describes the whole image, so it would be wrong for a part.
  if (isWholeImage(options)) {
    if (coded.metadata) image.metadata = coded.metadata.slice();
    const trailer = new TrailerJoiner();
    if (!(yield* nextNumbered(decoder))) while (trailer.add(yield* decoder.nextTrailer()));
    trailer.addTo(image);
  }
  yield* decoder.finish();
  store.release();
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

export function byteSourceOf(source: Blob | RangeSource): Pick<ByteSource, 'read'> & { size: number } {
  if (typeof source?.size !== 'number' || !('read' in source || 'slice' in source)) {
    throw invalidArgument('The source must be a Blob, or an object with size and read(offset, length).');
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
  return { size: source.size, read };
}

/** As `decompress`, but for a part of an `.rlt` file it fetches only the tiles of that part. */
export async function decompressFrom(
  source: Blob | RangeSource,
  options: DecompressOptions = {},
): Promise<Image> {
  const bytes = byteSourceOf(source);
  return (await readFromSource(bytes, decode(bytes.size, options ?? {}, false))).image;
}
