// The fields of a labelled image's metadata. docs/rlt-metadata.md lists them.
import { basename } from 'node:path';
import type { ImageShape } from '../../core/image.js';
import { nativePath, pathOfBytes } from '../../core/io/paths.js';
import { bufferOf } from '../bytes.js';
import type { ReadContext } from '../format.js';
import { type Metadata, NO_BYTES, packNumbers, unpackNumbers } from '../metadata.js';

/** Says which of a file's images this is, and what shape its label gives it. */
export function identityField(index: number, count: number, shape: ImageShape): Uint8Array {
  const kind = shape.float ? 2 : Number(shape.signed);
  return packNumbers(index, count, shape.width, shape.height, shape.bands, shape.bitDepth, kind);
}

export function positionOf({ fields }: Metadata): { index: number; count: number } {
  const [index, count] = unpackNumbers(fields[0], 2);
  return { index, count };
}

export function nameFields({ path, header }: ReadContext): Uint8Array[] {
  if (path === undefined || !header) return [];
  return [path, header.path].map((each) => Buffer.from(nativePath(basename(each))));
}

/** They come from a compressed file, so they may be anything. */
export function storedNames({ fields }: Metadata): { data: string; label: string } {
  const [data, label] = [1, 2].map((at) => pathOfBytes(bufferOf((fields[at] ?? NO_BYTES).subarray(0, 1024))));
  return { data, label };
}
