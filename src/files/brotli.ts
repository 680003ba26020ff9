// Large pieces of metadata, which are mostly tables. Brotli alone leaves those half as large again as xz
// does, so records are first turned into columns. docs/rlt-metadata.md gives the layout, which is permanent.
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { concatBytes, varints } from '../core/bits/bytes.js';
import { FieldReader } from '../core/bits/field-reader.js';

/** Each has a record length of its own, since a piece may hold several tables. */
const SEGMENT_BYTES = 2 ** 20;
const MAX_RECORD_BYTES = 2 ** 12;
const PROBES = 2 ** 11;
const TRIAL_BYTES = 2 ** 17;

function brotli(bytes: Uint8Array, quality: number): Uint8Array {
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_LGWIN, BROTLI_PARAM_SIZE_HINT } = constants;
  return brotliCompressSync(bytes, {
    params: {
      [BROTLI_PARAM_QUALITY]: quality,
      [BROTLI_PARAM_LGWIN]: 23,
      [BROTLI_PARAM_SIZE_HINT]: bytes.length,
    },
  });
}

/** Takes whole rows of `width` bytes column by column. The bytes after the last whole row stay. */
function transposed(bytes: Uint8Array, width: number, height = Math.floor(bytes.length / width)): Uint8Array {
  if (width <= 1 || height <= 1) return bytes;
  const result = new Uint8Array(bytes);
  for (let row = 0, from = 0; row < height; row++)
    for (let column = 0; column < width; column++) result[column * height + row] = bytes[from++];
  return result;
}

/** The shortest distance at which bytes recur about as often as at any, if columns of that do compress better. */
function recordLength(segment: Uint8Array): number {
  const most = Math.min(MAX_RECORD_BYTES, segment.length >> 4);
  const matches = new Uint32Array(most + 1);
  for (let probe = 0; probe < PROBES; probe++) {
    // Steps of the golden ratio fall evenly on the columns of any record length.
    const at = Math.floor(((probe * 0.6180339887498949) % 1) * (segment.length - most));
    const byte = segment[at];
    for (let distance = 2; distance <= most; distance++)
      matches[distance] += Number(segment[at + distance] === byte);
  }
  const best = matches.reduce((a, b) => Math.max(a, b));
  const length = Math.max(
    1,
    matches.findIndex((count) => count >= 0.9 * best),
  );
  const trial = segment.subarray(Math.max(0, (segment.length - TRIAL_BYTES) >> 1)).subarray(0, TRIAL_BYTES);
  return brotli(transposed(trial, length), 5).length < 0.97 * brotli(trial, 5).length ? length : 1;
}

function* segmentsOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += SEGMENT_BYTES) yield bytes.subarray(at, at + SEGMENT_BYTES);
}

export function compressLarge(bytes: Uint8Array): Uint8Array {
  const segments = [...segmentsOf(bytes)];
  const lengths = segments.map(recordLength);
  const columns = concatBytes(segments.map((segment, index) => transposed(segment, lengths[index])));
  let packed = brotli(columns, 5);
  // Quality 10 is a tenth smaller, unless the bytes are noise, and takes a second for each megabyte.
  if (bytes.length <= SEGMENT_BYTES && packed.length < 0.9 * bytes.length) packed = brotli(columns, 10);
  return concatBytes([Uint8Array.from(varints(lengths.length, ...lengths)), packed]);
}

/** Throws a plain error for whatever is wrong. */
export function expandLarge(packed: Uint8Array, mostBytes: number): Uint8Array {
  const reader = new FieldReader(packed, (problem) => new Error(problem));
  const count = reader.varint('count', 1, mostBytes / SEGMENT_BYTES);
  const lengths = Array.from({ length: count }, () => reader.varint('record length', 1, MAX_RECORD_BYTES));
  const bytes = brotliDecompressSync(reader.take(reader.left), { maxOutputLength: count * SEGMENT_BYTES });
  for (const [index, segment] of [...segmentsOf(bytes)].entries()) {
    const rows = Math.floor(segment.length / lengths[index]);
    segment.set(transposed(segment, rows, lengths[index]));
  }
  return bytes;
}
