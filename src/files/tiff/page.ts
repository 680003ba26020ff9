// What a directory says about how its samples are stored.
import { RiceletError } from '../../core/errors.js';
import { type ImageShape, MAX_DIMENSION, sampleRange } from '../../core/image.js';
import { corrupt } from '../format.js';
import { packedRowBytes } from '../samples.js';
import { type Directory, isSubsampled, numberOf, numbersOf, TAG, textOf } from './tags.js';

const COMPRESSIONS = {
  1: 'none',
  2: 'fax',
  3: 'fax',
  4: 'fax',
  5: 'lzw',
  7: 'jpeg',
  8: 'deflate',
  32773: 'packbits',
  32946: 'deflate',
  50000: 'zstd',
} as const;
const UNREAD_COMPRESSIONS: Record<number, string> = {
  6: 'old-style JPEG',
  33003: 'JPEG 2000',
  33005: 'JPEG 2000',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};
const MAX_CHUNKS = 2 ** 24;
/** Tiles may reach past an image by three times its area and this many samples. */
const PADDING_SAMPLES = 2 ** 27;

export type Compression = (typeof COMPRESSIONS)[keyof typeof COMPRESSIONS];
export const COMPRESSION_CODES = { none: 1, lzw: 5, deflate: 8, packbits: 32773, zstd: 50000 } as const;

/** As in libtiff, the predictor belongs to these three and means nothing with the others. */
export const takesPredictor = (compression: Compression): boolean =>
  ['lzw', 'deflate', 'zstd'].includes(compression);
/** These are read but not written. */
export const becomesDeflate = (compression: Compression): compression is 'jpeg' | 'fax' =>
  compression === 'jpeg' || compression === 'fax';

/** Strips and tiles are both "chunks" here: a strip is a tile as wide as the image. */
export interface Page {
  shape: ImageShape;
  bigEndian: boolean;
  compression: Compression;
  /** 1 for none, 2 for differences of samples (section 14), 3 for differences of their bytes (Technical Note 3). */
  predictor: number;
  lowBitFirst: boolean;
  tiled: boolean;
  /** 1, or the number of bands if each has chunks of its own. */
  planes: number;
  chunkWidth: number;
  chunkHeight: number;
  chunksAcross: number;
  chunksDown: number;
  chunkCount: number;
  rowBytes: number;
  /** What GDAL reads for chunks that were left out. */
  fill: number;
}

export function unsupported(what: string): RiceletError {
  return new RiceletError(
    'UNSUPPORTED',
    `TIFF files with ${what} are not read. Compress this one with a general tool, or convert it with gdal_translate, which takes only the first page.`,
  );
}

function positive(directory: Directory, name: keyof typeof TAG, max: number, fallback?: number): number {
  const value = numberOf(directory, TAG[name]) ?? fallback;
  if (value !== undefined && Number.isInteger(value) && value >= 1 && value <= max) return value;
  throw corrupt('TIFF', `its tag ${TAG[name]} (${name}) is missing or is not from 1 to ${max}`);
}

function shapeIn(directory: Directory): ImageShape {
  const bands = positive(directory, 'samplesPerPixel', 0xffff, 1);
  const [depths, formats] = [TAG.bitsPerSample, TAG.sampleFormat].map(
    (tag) => new Set(numbersOf(directory.get(tag)).slice(0, bands)),
  );
  if (formats.has(5) || formats.has(6)) throw unsupported('complex samples');
  if (depths.size > 1 || formats.size > 1) throw unsupported('bands of different types');
  // SGI's older tag for the sample format counts differently: 1 is signed, 3 is floating point.
  const oldFormat = formats.size === 0 ? numberOf(directory, 32996) : undefined;
  const format = oldFormat === 1 ? 2 : oldFormat === 3 ? 3 : positive(directory, 'sampleFormat', 4, 1);
  const float = format === 3;
  const bitDepth = positive(directory, 'bitsPerSample', 0xffff, 1);
  if (float ? bitDepth !== 32 && bitDepth !== 64 : bitDepth > 32)
    throw unsupported(`${bitDepth}-bit ${float ? 'floating-point' : 'integer'} samples`);
  if (positive(directory, 'imageDepth', MAX_DIMENSION, 1) > 1) throw unsupported('volumes');
  return {
    width: positive(directory, 'width', MAX_DIMENSION),
    height: positive(directory, 'height', MAX_DIMENSION),
    bands,
    bitDepth,
    signed: format === 2 || float,
    ...(float && { float }),
  };
}

export function noDataIn(directory: Directory): number | undefined {
  const text = textOf(directory.get(TAG.noData)).trim();
  return text === '' ? undefined : Number(text.replace(/inf(inity)?$/i, 'Infinity'));
}

function fillOf(directory: Directory, shape: ImageShape): number {
  const { min, max } = sampleRange(shape);
  const value = noDataIn(directory) ?? 0;
  if (shape.float) return shape.bitDepth === 32 ? Math.fround(value) : value;
  return Math.max(min, Math.min(max, Math.round(value) || 0));
}

export function compressionOf(directory: Directory): Compression {
  const code = numberOf(directory, TAG.compression) ?? 1;
  const compression = COMPRESSIONS[code as keyof typeof COMPRESSIONS];
  if (!compression) throw unsupported(`${UNREAD_COMPRESSIONS[code] ?? `type ${code}`} compression`);
  return compression;
}

export function describePage(directory: Directory, bigEndian: boolean): Page {
  const shape = shapeIn(directory);
  const compression = compressionOf(directory);
  if (isSubsampled(directory) && shape.bands > 1 && compression !== 'jpeg')
    throw unsupported('subsampled YCbCr colour');
  const predictor = takesPredictor(compression) ? (numberOf(directory, TAG.predictor) ?? 1) : 1;
  if (predictor !== 1 && predictor !== 2 && !(predictor === 3 && shape.float))
    throw unsupported(`predictor ${predictor} for these samples`);

  const tiled = directory.has(TAG.tileWidth);
  const chunkWidth = tiled ? positive(directory, 'tileWidth', MAX_DIMENSION) : shape.width;
  const chunkHeight = tiled
    ? positive(directory, 'tileLength', MAX_DIMENSION)
    : Math.min(shape.height, positive(directory, 'rowsPerStrip', Number.POSITIVE_INFINITY, shape.height));
  const planes = shape.bands > 1 && positive(directory, 'planarConfiguration', 2, 1) === 2 ? shape.bands : 1;
  const [chunksAcross, chunksDown] = [
    Math.ceil(shape.width / chunkWidth),
    Math.ceil(shape.height / chunkHeight),
  ];
  const chunkCount = planes * chunksAcross * chunksDown;
  if (chunkCount > MAX_CHUNKS) throw unsupported(`over ${MAX_CHUNKS} strips or tiles`);
  const excess = chunksAcross * chunkWidth * chunksDown * chunkHeight - 4 * shape.width * shape.height;
  if (excess * shape.bands > PADDING_SAMPLES) throw unsupported('tiles far larger than the image');
  return {
    shape,
    bigEndian,
    compression,
    predictor,
    lowBitFirst: numberOf(directory, TAG.fillOrder) === 2,
    tiled,
    planes,
    chunkWidth,
    chunkHeight,
    chunksAcross,
    chunksDown,
    chunkCount,
    rowBytes: packedRowBytes((chunkWidth * shape.bands) / planes, shape.bitDepth),
    fill: fillOf(directory, shape),
  };
}

/** The rows of chunk `index` that lie inside the image. */
export function rowsIn({ shape, chunkHeight, chunksAcross, chunksDown }: Page, index: number): number {
  return Math.min(chunkHeight, shape.height - (Math.floor(index / chunksAcross) % chunksDown) * chunkHeight);
}

/** Of a chunk before compression. Tiles are padded to their full height, and strips are not. */
export const plainBytes = (page: Page, index: number): number =>
  page.rowBytes * (page.tiled ? page.chunkHeight : rowsIn(page, index));
