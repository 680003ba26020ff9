import type { ImageShape } from '../../core/image.js';
import { unpackMetadata } from '../metadata.js';
import { INTERLEAVES, type Interleave } from '../placement/placement.js';

export interface RawLayout {
  width: number;
  height: number;
  /** A sample takes the smallest of 1, 2, 4 or 8 bytes that holds it. */
  bitDepth: number;
  bands?: number;
  signed?: boolean;
  /** IEEE 754, with a `bitDepth` of 32 or 64. */
  float?: boolean;
  bigEndian?: boolean;
  /** Bytes before the first sample. They are kept. */
  offset?: number;
  /** Default 'bsq', band after band. */
  interleave?: Interleave;
}

/** A bit of the metadata's variant. The lowest two are the interleave. */
export const BIG_ENDIAN = 4;

const RAW_CODE = 2;

/** The layout in which an image is written as raw: its source's, if that was raw. */
export async function rawLayoutOf(shape: ImageShape, packed: Uint8Array | undefined): Promise<RawLayout> {
  const metadata = await unpackMetadata(packed);
  if (metadata?.code !== RAW_CODE) return shape;
  const { variant, fields, placement } = metadata;
  return {
    ...shape,
    offset: placement?.offset ?? fields[0]?.length,
    bigEndian: (variant & BIG_ENDIAN) !== 0,
    interleave: INTERLEAVES[variant & 3],
  };
}
