// What a directory says about where and how its samples are stored.
import { RiceletError } from '../../core/errors.js';
import { type ImageShape, MAX_DIMENSION } from '../../core/image.js';
import { corrupt, floatingPoint, truncated } from '../format.js';
import { packedRowBytes } from '../samples.js';
import { type Directory, isSubsampled, numberOf, numbersOf, TAG } from './tags.js';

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

/** Strips and tiles are both "chunks" here: a strip is a tile as wide as the image. */
export interface Page {
  shape: ImageShape;
  bigEndian: boolean;
  compression: (typeof COMPRESSIONS)[keyof typeof COMPRESSIONS];
  /** Each sample is stored as its difference from the one to its left (section 14). */
  differenced: boolean;
  lowBitFirst: boolean;
  /** 1, or the number of bands if each has chunks of its own. */
  planes: number;
  chunkWidth: number;
  chunkHeight: number;
  chunksAcross: number;
  chunksDown: number;
  rowBytes: number;
  offsets: number[];
  byteCounts: number[];
}

export function unsupported(what: string): RiceletError {
  return new RiceletError(
    'UNSUPPORTED',
    `TIFF files with ${what} are not read. Convert this one first, for example with gdal_translate.`,
  );
}

function positive(directory: Directory, name: keyof typeof TAG, max: number, fallback?: number): number {
  const value = numberOf(directory, TAG[name]) ?? fallback;
  if (value !== undefined && Number.isInteger(value) && value >= 1 && value <= max) return value;
  throw corrupt('TIFF', `its tag ${TAG[name]} (${name}) is missing or is not from 1 to ${max}`);
}

function shapeIn(directory: Directory): ImageShape {
  const depths = new Set(numbersOf(directory.get(TAG.bitsPerSample)));
  const formats = new Set(numbersOf(directory.get(TAG.sampleFormat)));
  // SGI's older tag for the sample format counts differently: 1 is signed, 3 is floating point.
  const oldFormat = formats.size === 0 ? numberOf(directory, 32996) : undefined;
  if (formats.has(3) || formats.has(6) || oldFormat === 3) throw floatingPoint('This TIFF file');
  if (formats.has(5)) throw unsupported('complex samples');
  if (depths.size > 1 || formats.size > 1) throw unsupported('bands of different types');
  const bitDepth = positive(directory, 'bitsPerSample', 0xffff, 1);
  if (bitDepth > 32) throw unsupported(`${bitDepth}-bit samples`);
  if (positive(directory, 'imageDepth', MAX_DIMENSION, 1) > 1) throw unsupported('volumes');
  return {
    width: positive(directory, 'width', MAX_DIMENSION),
    height: positive(directory, 'height', MAX_DIMENSION),
    bands: positive(directory, 'samplesPerPixel', 0xffff, 1),
    bitDepth,
    signed: positive(directory, 'sampleFormat', 4, 1) === 2 || oldFormat === 1,
  };
}

/** The rows of chunk `index` that lie inside the image. */
export function rowsIn({ shape, chunkHeight, chunksAcross, chunksDown }: Page, index: number): number {
  return Math.min(chunkHeight, shape.height - (Math.floor(index / chunksAcross) % chunksDown) * chunkHeight);
}

/** GDAL leaves out chunks that hold only no-data, and marks them so. */
export const isSparse = (page: Page, index: number): boolean =>
  page.offsets[index] === 0 && page.byteCounts[index] === 0;

function checkChunks(page: Page, fileSize: number): void {
  const count = page.planes * page.chunksAcross * page.chunksDown;
  if (page.offsets.length < count)
    throw corrupt('TIFF', `it lists ${page.offsets.length} of its ${count} strips or tiles`);
  for (let index = 0; index < count; index++) {
    if (isSparse(page, index)) continue;
    const needed = page.compression === 'none' ? rowsIn(page, index) * page.rowBytes : 1;
    // Old writers omit the count of uncompressed data, or give 0 for a single strip.
    if (
      page.compression === 'none' &&
      (page.byteCounts[index] === undefined || (count === 1 && !page.byteCounts[0]))
    ) {
      page.byteCounts[index] = needed;
    }
    const [offset, length] = [page.offsets[index], page.byteCounts[index]];
    if (!Number.isInteger(offset) || !Number.isInteger(length) || offset < 8 || length < needed) {
      throw corrupt('TIFF', `strip or tile ${index + 1} is missing or too short for its rows`);
    }
    const end = offset + (page.compression === 'none' ? needed : length);
    if (end > fileSize) throw truncated(end, fileSize);
  }
}

export function describePage(directory: Directory, bigEndian: boolean, fileSize: number): Page {
  const shape = shapeIn(directory);
  const code = numberOf(directory, TAG.compression) ?? 1;
  const compression = COMPRESSIONS[code as keyof typeof COMPRESSIONS];
  if (!compression) throw unsupported(`${UNREAD_COMPRESSIONS[code] ?? `type ${code}`} compression`);
  if (isSubsampled(directory) && shape.bands > 1 && compression !== 'jpeg')
    throw unsupported('subsampled YCbCr colour');
  // As in libtiff, the predictor belongs to these three and means nothing with the others.
  const predictor = ['lzw', 'deflate', 'zstd'].includes(compression)
    ? (numberOf(directory, TAG.predictor) ?? 1)
    : 1;
  if (predictor !== 1 && predictor !== 2) throw unsupported(`predictor ${predictor}`);

  const tiled = directory.has(TAG.tileWidth);
  const chunkWidth = tiled ? positive(directory, 'tileWidth', MAX_DIMENSION) : shape.width;
  const chunkHeight = tiled
    ? positive(directory, 'tileLength', MAX_DIMENSION)
    : positive(directory, 'rowsPerStrip', Number.POSITIVE_INFINITY, shape.height);
  const planes = shape.bands > 1 && positive(directory, 'planarConfiguration', 2, 1) === 2 ? shape.bands : 1;
  const page: Page = {
    shape,
    bigEndian,
    compression,
    differenced: predictor === 2,
    lowBitFirst: numberOf(directory, TAG.fillOrder) === 2,
    planes,
    chunkWidth,
    chunkHeight: tiled ? chunkHeight : Math.min(chunkHeight, shape.height),
    chunksAcross: Math.ceil(shape.width / chunkWidth),
    chunksDown: Math.ceil(shape.height / chunkHeight),
    rowBytes: packedRowBytes((chunkWidth * shape.bands) / planes, shape.bitDepth),
    // Early tiled files list their tiles under the tags for strips.
    offsets: numbersOf(directory.get(TAG.tileOffsets) ?? directory.get(TAG.stripOffsets)),
    byteCounts: numbersOf(directory.get(TAG.tileByteCounts) ?? directory.get(TAG.stripByteCounts)),
  };
  checkChunks(page, fileSize);
  return page;
}
