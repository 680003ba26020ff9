// What the code of one format family offers to open.ts and create.ts, and the errors they all share.
import { type ErrorCode, RiceletError } from '../core/errors.js';
import { describeShape, type ImageShape } from '../core/image.js';
import type { LimitOptions } from '../core/limits.js';
import type { Notify } from '../core/notices.js';
import { forAudience } from '../core/wording.js';
import type { Excerpt, ImageReader, ImageWriter } from './contract.js';
import type { Metadata } from './metadata.js';

/** The user's choices that a family's reader heeds. */
export interface ReadSettings extends LimitOptions {
  /** Leave out a TIFF file's overviews, which can be made again from its pages. */
  dropOverviews?: boolean;
  /** In a file that also has integer images, floats are carried along uncoded, as in the first release. */
  carriesFloats?: boolean;
}

export interface ReadContext extends ReadSettings {
  notify: Notify;
  /** Says what will differ when the file is given back, where its metadata does not tell. */
  differs(phrase: string): void;
  /** The source is what `unwrap` gave. */
  isUnwrapped?: boolean;
  /** Of the data, unless it comes from a pipe or from memory. */
  path?: string;
  /** A header or label that is a file of its own. */
  header?: { path: string; bytes: Uint8Array };
}

export const TIFF_COMPRESSIONS = ['none', 'deflate', 'lzw', 'zstd'] as const;
export type TiffCompression = (typeof TIFF_COMPRESSIONS)[number];

/** The user's choices that a family's writer heeds. */
export interface WriteSettings {
  /** Every image of one source file follows, the auxiliary ones too, and then its whole trailer. */
  restores?: boolean;
  /** By default the source's where a whole TIFF file is given back, and otherwise none. */
  tiffCompression?: TiffCompression;
  /** Several images are known to follow. */
  isStack?: boolean;
}

export interface WriteContext extends WriteSettings {
  /** One of the family's types. */
  type: string;
  notify: Notify;
}

export interface StoredImage extends Pick<ImageReader, 'shape' | 'readRows' | 'portable' | 'auxiliary'> {
  metadata: Metadata;
  /** The start and end of each stretch that the family's writer makes again, and so need not be kept. */
  covers?: Iterable<readonly [number, number]>;
  /** Lets `readRows` start again from the top. Call it before the first read. */
  allowRereading?(): Promise<unknown>;
}

/**
 * A file's images, at least one, and then any trailer of the family's own. Where the first image has a
 * placement or kept bytes, every byte that no image covers is added to the trailer as kept bytes.
 */
export type StoredImages = AsyncGenerator<StoredImage, Metadata | undefined>;

/** Gets only its own family's metadata, and an excerpt only if that is not the whole image. */
export interface FormatWriter {
  /** From a source of any type, `endsInAlpha` says that the last band is transparency, and `noData` what marks a void. */
  beginImage(
    shape: ImageShape,
    metadata?: Metadata,
    excerpt?: Excerpt,
    endsInAlpha?: boolean,
    noData?: number,
  ): Promise<ImageWriter>;
  /** One piece at a time. Without it, the user is told of what the trailer holds. */
  addTrailer?(piece: Metadata): Promise<void>;
  /** Returns the contents of a separate header. */
  finish(): Promise<Uint8Array | undefined>;
  close?(): Promise<void>;
}

/** A file that is no fault to find in a folder: it is passed over there, as being `what`. */
export class ForeignFileError extends RiceletError {
  readonly what: string;

  constructor(code: ErrorCode, message: string, what: string) {
    super(code, message);
    this.what = what;
  }
}

export const adviceForRaw = (): string =>
  `For raw samples, give ${forAudience('--width, --height and --depth', 'the option raw')}.`;

export function corrupt(format: string, fault: string, cause?: unknown): RiceletError {
  return new RiceletError('CORRUPT', `The ${format} file is damaged: ${fault}. Get a good copy of it.`, {
    cause,
  });
}

export function truncated(needed: number, size: number | undefined): RiceletError {
  const fault =
    size === undefined
      ? `it ends before the ${needed} bytes that it needs`
      : `it has ${size} bytes and needs ${needed}`;
  return new RiceletError('TRUNCATED', `The file is cut short: ${fault}. Get a complete copy of it.`);
}

export function cannotHold(format: string, shape: ImageShape, holds: string): RiceletError {
  const fitsNetpbm = !shape.signed && shape.bitDepth <= 16;
  return new RiceletError(
    'CANNOT_HOLD',
    `${format} cannot hold an image of ${describeShape(shape)}: it takes ${holds}. ` +
      `Write TIFF (.tif)${fitsNetpbm ? ', PAM (.pam)' : ''} or FITS (.fits) instead.`,
  );
}

/** Whether metadata that describes `described` belongs to the image being written. Says so if not. */
export function describesImage(
  described: ImageShape,
  shape: ImageShape,
  excerpt: Excerpt | undefined,
  notify: Notify,
): boolean {
  const { width, height, bands } = excerpt?.original ?? shape;
  const actual = describeShape({ ...shape, width, height, bands });
  if (describeShape(described) === actual) return true;
  notify(`The metadata is left out: it describes an image of ${describeShape(described)}, not of ${actual}.`);
  return false;
}

export function keepsAllBands({ bands, original }: Excerpt): boolean {
  return bands.length === original.bands && bands.every((band, index) => band === index);
}

export function keepsAllPixels({ region, reduce, original }: Excerpt): boolean {
  return reduce === 1 && region.width === original.width && region.height === original.height;
}

/** The excerpt's top left corner in the original, where (0, 0) is the corner and not the centre of a pixel. */
export function cornerOf({ region, reduce }: Excerpt): { x: number; y: number } {
  return { x: region.x + (1 - reduce) / 2, y: region.y + (1 - reduce) / 2 };
}
