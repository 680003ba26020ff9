// What precedes each band of a tile: how its samples map to the values that are coded.
import { varints } from '../../core/bits/bytes.js';
import type { FieldReader } from '../../core/bits/field-reader.js';
import type { SampleType } from '../../core/image.js';
import { corrupt } from './fields.js';
import { MAX_SCALED_DEPTH, Scaling } from './scaling.js';

/** A sample is (base + value)·2^shift + lowBits − bias, for a value of `depth` bits. */
export interface BandHeader {
  /** Wavelet subbands, or else the values packed as they are. */
  transformed: boolean;
  /** With a rule of `Scaling`, that gives the low bits in place of `lowBits`. */
  scaling: number;
  shift: number;
  lowBits: number;
  base: number;
  depth: number;
}

export const MAX_BAND_HEADER_BYTES = 17;
/** Deeper values can wrap in the wavelet, which is reversible but makes no picture. */
export const MAX_UNWRAPPED_DEPTH = 26;

/** The most that fits 16-bit lanes: the largest sum in the wavelet is 15.6 times the largest input. */
const MAX_NARROW_DEPTH = 12;

/** What is taken from base + value to centre the wavelet's input on zero. */
export function centreOf({ base, depth }: BandHeader): number {
  return base + 2 ** (depth - 1);
}

/** Whether the kernel can use 16-bit lanes, which is twice as fast. Band prediction needs 32. */
export function fitsNarrowLanes({ depth }: BandHeader, { bitDepth }: SampleType, tileBands: number): boolean {
  return depth <= MAX_NARROW_DEPTH && bitDepth <= 16 && tileBands === 1;
}

/** Where a tile's digest starts, so that it also vouches for the meaning of its bytes. */
export function digestSeed({ bitDepth, signed }: SampleType): number {
  return 2 * bitDepth + Number(signed);
}

export function packedBytes(count: number, depth: number): number {
  return Math.ceil((count * depth) / 8);
}

/** A transformed band's header is followed by the length of its subbands, as a word. */
export function bandHeaderBytes({ transformed, scaling, shift, lowBits, base, depth }: BandHeader): number[] {
  return varints(2 * scaling + Number(transformed), shift, lowBits, base, depth);
}

export function readBand(
  fields: FieldReader,
  { bitDepth }: SampleType,
  count: number,
): { header: BandHeader; body: Uint8Array } {
  const mode = fields.varint('band mode', 0, bitDepth > MAX_SCALED_DEPTH ? 1 : 2 * Scaling.truncated + 1);
  const [scaling, transformed] = [mode >> 1, mode % 2 === 1];
  const shift = fields.varint('shift', 0, bitDepth - 1);
  const lowBits = fields.varint('value for the low bits', 0, scaling === Scaling.none ? 2 ** shift - 1 : 0);
  const base = fields.varint('base value', 0, 2 ** (bitDepth - shift) - 1);
  const depth = fields.varint('band depth', Number(transformed), bitDepth - shift);
  if (scaling !== Scaling.none && shift === 0) throw corrupt('a band is scaled by nothing');
  const body = fields.take(transformed ? fields.word() : packedBytes(count, depth));
  return { header: { transformed, scaling, shift, lowBits, base, depth }, body };
}
