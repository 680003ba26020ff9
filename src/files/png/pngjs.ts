// The parts of pngjs that ricelet uses: the row filters and the checksum. Its public functions are not
// exact: they apply the palette, zero transparent samples, hide chunks and do not notice missing data.
import { createRequire } from 'node:module';
import type { ImageShape } from '../../core/image.js';
import { bufferOf } from '../bytes.js';
import { packedRowBytes } from '../samples.js';

const require = createRequire(import.meta.url);
const checksum: { crc32(bytes: Uint8Array): number } = require('pngjs/lib/crc.js');
const filterParser: {
  process(rows: Buffer, about: { width: number; height: number; bpp: number; depth: number }): Buffer;
} = require('pngjs/lib/filter-parse-sync.js');
const filterPacker: (
  rows: Buffer,
  width: number,
  height: number,
  options: object,
  pixelBytes: number,
) => Buffer = require('pngjs/lib/filter-pack.js');

export const crc32 = (bytes: Uint8Array): number => checksum.crc32(bytes) >>> 0;

export const rowBytesOf = ({ width, bands, bitDepth }: ImageShape): number =>
  packedRowBytes(width * bands, bitDepth);

/** From rows that each start with their filter's number (section 9) to bare rows. */
export function unfilter(filtered: Uint8Array, { width, height, bands, bitDepth }: ImageShape): Uint8Array {
  return filterParser.process(bufferOf(filtered), { width, height, bpp: bands, depth: bitDepth });
}

export function filter(rows: Uint8Array, shape: ImageShape): Uint8Array {
  const pixelBytes = packedRowBytes(shape.bands, shape.bitDepth);
  return filterPacker(bufferOf(rows), rowBytesOf(shape) / pixelBytes, shape.height, {}, pixelBytes);
}
