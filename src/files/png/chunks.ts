// The chunk layer of PNG (W3C PNG, third edition, section 5).

import { crc32 } from 'node:zlib';
import { concatBytes, equalBytes } from '../../core/bits/bytes.js';
import { RiceletError } from '../../core/errors.js';
import { describeShape, type ImageShape, MAX_DIMENSION, sampleCount } from '../../core/image.js';
import type { Notify } from '../../core/notices.js';
import { bufferOf, fromLatin1, latin1 } from '../bytes.js';
import { corrupt, truncated } from '../format.js';
import { damagedMetadata, NO_BYTES, packFields, unpackFields } from '../metadata.js';

export interface Chunk {
  type: string;
  data: Uint8Array;
}

const MAX_SAMPLES = 2 ** 29;
const SIGNATURE = fromLatin1('\x89PNG\r\n\x1a\n');
export const END: Chunk = { type: 'IEND', data: NO_BYTES };

/** The chunks up to IEND, and the bytes after it. */
export function splitChunks(file: Uint8Array): { chunks: Chunk[]; rest: Uint8Array } {
  if (file.length < 8) throw truncated(8, file.length);
  if (!equalBytes(file.subarray(0, 8), SIGNATURE))
    throw corrupt('PNG', 'its signature was altered, as by a transfer in text mode');
  const bytes = bufferOf(file);
  const chunks: Chunk[] = [];
  for (let at = 8; ; ) {
    const end = at + 12 + (at + 4 <= bytes.length ? bytes.readUInt32BE(at) : 0);
    if (end > bytes.length) throw truncated(end, bytes.length);
    const type = latin1(bytes, at + 4, at + 8);
    if (!/^[a-z]{4}$/i.test(type) || crc32(bytes.subarray(at + 4, end - 4)) !== bytes.readUInt32BE(end - 4)) {
      throw corrupt('PNG', `the chunk at byte ${at} fails its checksum`);
    }
    if (type === END.type) return { chunks, rest: bytes.subarray(end) };
    chunks.push({ type, data: bytes.subarray(at + 8, end - 4) });
    at = end;
  }
}

export function joinChunks(chunks: Chunk[]): Buffer {
  const file = Buffer.alloc(chunks.reduce((length, { data }) => length + 12 + data.length, SIGNATURE.length));
  file.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const { type, data } of chunks) {
    file.writeUInt32BE(data.length, at);
    file.write(type, at + 4, 'latin1');
    file.set(data, at + 8);
    at = file.writeUInt32BE(crc32(file.subarray(at + 4, at + 8 + data.length)), at + 8 + data.length);
  }
  return file;
}

export const imageDataOf = (chunks: Chunk[]): Uint8Array =>
  concatBytes(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));

/** Whether ricelet can carry the chunk without knowing what it means (section 5.4). */
export const isCarried = ({ type }: Chunk): boolean => /^([a-z][a-zA-Z]{3}|PLTE)$/.test(type);

/** The registered chunks that are not safe to copy, none of which depends on how the image data is compressed. */
const REGISTERED =
  /^(bKGD|cHRM|gAMA|hIST|iCCP|sBIT|sPLT|sRGB|tIME|tRNS|cICP|mDCV|cLLI|acTL|fcTL|fdAT|pCAL|sCAL|sTER|PLTE)$/;

/** An unknown chunk that is not safe to copy, such as iDOT, must go when the image data is written anew (section 14.2). */
export const goesStale = ({ type }: Chunk): boolean => /[A-Z]$/.test(type) && !REGISTERED.test(type);

export const staleTypes = (chunks: Chunk[]): string[] => [
  ...new Set(chunks.filter(goesStale).map(({ type }) => type)),
];

export function tellOfStaleChunks(chunks: Chunk[], notify: Notify): void {
  const types = staleTypes(chunks);
  if (types.length === 0) return;
  notify(
    `PNG chunks that may depend on the compressed bytes of the image data do not come back: ${types.join(', ')}.`,
  );
}

export const packChunks = (chunks: Chunk[]): Uint8Array =>
  packFields(chunks.map(({ type, data }) => concatBytes([fromLatin1(type), data])));

export function unpackChunks(packed = NO_BYTES): Chunk[] {
  const chunks = unpackFields(packed).map((field) => ({
    type: latin1(field, 0, 4),
    data: field.subarray(4),
  }));
  if (!chunks.every(isCarried)) throw damagedMetadata();
  return chunks;
}

export interface PngHeader {
  /** A palette image is one band of indices. */
  shape: ImageShape;
  palette: boolean;
  interlaced: boolean;
}

/** For one to four bands. */
const COLOUR_TYPES = [0, 4, 2, 6];
const PALETTE = 3;

/** Section 11.2.1. */
export function parseHeader(data = NO_BYTES): PngHeader {
  if (data.length !== 13) throw corrupt('PNG', 'it does not start with an IHDR chunk');
  const [width, height] = [0, 4].map((at) => bufferOf(data).readUInt32BE(at));
  const [bitDepth, colourType, compression, filter, interlace] = data.subarray(8);
  const palette = colourType === PALETTE;
  const bands = palette ? 1 : COLOUR_TYPES.indexOf(colourType) + 1;
  const depths = palette ? [1, 2, 4, 8] : bands === 1 ? [1, 2, 4, 8, 16] : [8, 16];
  if (bands === 0 || !depths.includes(bitDepth))
    throw corrupt('PNG', `there is no colour type ${colourType} of ${bitDepth} bits`);
  if (
    Math.min(width, height) < 1 ||
    Math.max(width, height) > MAX_DIMENSION ||
    compression ||
    filter ||
    interlace > 1
  ) {
    throw corrupt('PNG', 'its IHDR chunk has an impossible size or method');
  }
  return { shape: { width, height, bands, bitDepth, signed: false }, palette, interlaced: interlace === 1 };
}

export function headerChunk({ shape, palette, interlaced }: PngHeader): Chunk {
  const data = Buffer.alloc(13);
  data.writeUInt32BE(shape.width, 0);
  data.writeUInt32BE(shape.height, 4);
  data.set([shape.bitDepth, palette ? PALETTE : COLOUR_TYPES[shape.bands - 1], 0, 0, Number(interlaced)], 8);
  return { type: 'IHDR', data };
}

export function checkPngSize(shape: ImageShape): void {
  if (sampleCount(shape) <= MAX_SAMPLES) return;
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `PNG is read and written whole, up to ${MAX_SAMPLES} samples, and this image is ${describeShape(shape)}. Use TIFF (.tif), which streams.`,
  );
}

export function checkPalette({ palette }: PngHeader, before: Chunk[]): void {
  const length = before.find(({ type }) => type === 'PLTE')?.data.length ?? 0;
  if (palette && (length === 0 || length > 768 || length % 3 !== 0))
    throw corrupt('PNG', 'its palette is missing or malformed');
}

export function unknownChunk({ type }: Chunk): RiceletError {
  return new RiceletError(
    'UNSUPPORTED',
    `The PNG file has an unexpected critical chunk, ${type}. Convert it to a standard PNG first.`,
  );
}
