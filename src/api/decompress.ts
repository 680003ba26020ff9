import { RiceletError, requireInteger } from '../core/errors.js';
import type { Image } from '../core/image.js';
import { type Reading, readFromBytes, readFromSource } from '../core/io/reading.js';
import type { LimitOptions } from '../core/limits.js';
import { isWholeFile, type LostRectangle, type WindowOptions } from '../core/window.js';
import { decodeCcsds122 } from '../formats/ccsds122/bands.js';
import type { Ccsds122Assumptions } from '../formats/ccsds122/options.js';
import { indexedArchive, sequentialArchive } from '../formats/rlt/archive.js';
import { decodeImage } from '../formats/rlt/decode.js';
import { findDamage, salvagedArchive } from '../formats/rlt/salvage.js';
import { requireBytes, requireFormat } from '../formats/sniff.js';

export interface ReadOptions extends LimitOptions {
  /** For a CCSDS 122 stream that omits header parts. */
  ccsds122?: Ccsds122Assumptions;
}

export interface DecompressOptions extends ReadOptions, WindowOptions {}

export interface Salvaged {
  /** Zero in each lost rectangle of an `.rlt` file; the best estimate in one of a CCSDS 122 stream. */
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

function* decode(size: number, options: DecompressOptions, salvaging: boolean): Reading<Salvaged> {
  if (options.image !== undefined) requireInteger('image', options.image, 0, Number.MAX_SAFE_INTEGER);
  if ((yield* requireFormat(salvaging)) === 'ccsds122')
    return yield* decodeCcsds122({ ...options, salvage: salvaging });
  const damaged = salvaging && (yield* findDamage()) !== undefined;
  const wantsAll = isWholeFile(options);
  const archive = damaged
    ? yield* salvagedArchive(size, options)
    : wantsAll
      ? sequentialArchive()
      : yield* indexedArchive(size);
  const { image, lost } = yield* decodeImage(archive, options, salvaging);
  return { image, lost, intact: !damaged && lost.length === 0 };
}

/** Decodes an `.rlt` file or a CCSDS 122 stream. Any damage that it meets is an error. */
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
