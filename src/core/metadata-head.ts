// The start of an image's packed metadata, which needs no file type's code. See docs/rlt-metadata.md.
import { varints } from './bits/bytes.js';
import { FieldReader } from './bits/field-reader.js';
import { folded, unfolded } from './bits/integers.js';
import { bytesOf } from './image.js';

export const ENVELOPE_VERSION = 2;
/** A bit of the envelope's flags. */
export const HAS_NO_DATA = 128;

export function noDataBytes(value: number): number[] {
  if (Number.isInteger(value) && Math.abs(value) <= 2 ** 32) return varints(1 + folded(value));
  return [0, ...bytesOf(Float64Array.of(value))];
}

export function readNoData(reader: FieldReader): number {
  const code = reader.varint('no-data value');
  return code > 0 ? unfolded(code - 1) : new Float64Array(Uint8Array.from(reader.take(8)).buffer)[0];
}

/** The sample value that the source file marks as no data. NaN is never stored: it always is none. */
export function noDataOf(metadata: Uint8Array | undefined): number | undefined {
  if (metadata?.[0] !== ENVELOPE_VERSION || !(metadata[3] & HAS_NO_DATA)) return undefined;
  try {
    return readNoData(new FieldReader(metadata.subarray(4), () => new Error()));
  } catch {
    return undefined;
  }
}
