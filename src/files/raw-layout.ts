import type { ImageShape } from '../core/image.js';
import { INTERLEAVES } from './file-types.js';
import { unpackMetadata } from './metadata.js';
import { BIG_ENDIAN, type RawLayout } from './raw.js';

/** The layout in which an image is written as raw: its source's, if that was raw. */
export async function rawLayoutOf(shape: ImageShape, packed: Uint8Array | undefined): Promise<RawLayout> {
  const metadata = await unpackMetadata(packed);
  if (metadata?.family !== 'raw') return shape;
  const { variant, fields } = metadata;
  return {
    ...shape,
    offset: fields[0]?.length,
    bigEndian: (variant & BIG_ENDIAN) !== 0,
    interleave: INTERLEAVES[variant & 3],
  };
}
