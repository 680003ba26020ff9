// The directory of a page that is written anew.
import { bytesPerSample, type ImageShape } from '../../core/image.js';
import type { TiffCompression } from '../format.js';
import { packedRowBytes } from '../samples.js';
import { COMPRESSION_CODES } from './page.js';
import type { PageMetadata } from './page-metadata.js';
import { type Directory, numberField, PHOTOMETRIC, shorts, TAG, TYPE, textField } from './tags.js';

const STRIP_BYTES = 2 ** 16;
const UNASSOCIATED_ALPHA = 2;

/** Samples from another type take whole bytes, which every reader knows. Three bands are shown as colour. */
export function newPage(shape: ImageShape, endsInAlpha = false, noData?: number): PageMetadata {
  const { bands, bitDepth, signed } = shape;
  const colour =
    !signed && ((bands === 3 && bitDepth <= 16) || (bands === 4 && (bitDepth === 8 || endsInAlpha)));
  const tags: Directory = new Map([
    [TAG.photometric, shorts(colour ? PHOTOMETRIC.rgb : PHOTOMETRIC.minIsBlack)],
  ]);
  const extras = Array(bands - (colour ? 3 : 1)).fill(colour || endsInAlpha ? UNASSOCIATED_ALPHA : 0);
  if (extras.length > 0) tags.set(TAG.extraSamples, numberField(TYPE.short, extras));
  if (noData !== undefined) tags.set(TAG.noData, textField(`${noData}`.replace('Infinity', 'inf')));
  const stored = { ...shape, bitDepth: 8 * bytesPerSample(bitDepth) };
  return { shape: stored, tags, planar: false, big: false, bigEndian: false };
}

/** Without the lists of offsets and byte counts. `grid` is the size of the strips or tiles, if it is not free. */
export function directoryOf(
  { shape, tags, planar }: PageMetadata,
  compression: TiffCompression,
  grid?: { tiled: boolean; chunkWidth: number; chunkHeight: number },
): Directory {
  const { width, height, bands, bitDepth, signed, float } = shape;
  const long = (value: number) => numberField(TYPE.long, [value]);
  const rowsPerStrip = Math.min(
    height,
    Math.ceil(STRIP_BYTES / packedRowBytes(width * (planar ? 1 : bands), bitDepth)),
  );
  const directory: Directory = new Map([
    ...tags,
    [TAG.width, long(width)],
    [TAG.height, long(height)],
    [TAG.bitsPerSample, numberField(TYPE.short, Array(bands).fill(bitDepth))],
    [TAG.compression, shorts(COMPRESSION_CODES[compression])],
    [TAG.samplesPerPixel, shorts(bands)],
    [TAG.planarConfiguration, shorts(planar ? 2 : 1)],
    [TAG.sampleFormat, numberField(TYPE.short, Array(bands).fill(float ? 3 : signed ? 2 : 1))],
  ]);
  if (grid?.tiled)
    return directory.set(TAG.tileWidth, long(grid.chunkWidth)).set(TAG.tileLength, long(grid.chunkHeight));
  return directory.set(TAG.rowsPerStrip, long(grid?.chunkHeight ?? rowsPerStrip));
}
