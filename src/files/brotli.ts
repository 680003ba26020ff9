// Large pieces of metadata, which are mostly tables. Brotli alone leaves those half as large again as xz
// does, so records are first turned into columns. docs/rlt-metadata.md gives the layout, which is permanent.
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { concatBytes, varints } from '../core/bits/bytes.js';
import { FieldReader } from '../core/bits/field-reader.js';

/** Each has a record length of its own, since a piece may hold several tables. */
const SEGMENT_BYTES = 2 ** 20;
const MAX_RECORD_BYTES = 2 ** 12;
/** Added to a record length if the columns are stored as differences, which suits integers that change slowly. */
const DIFFERENCES = MAX_RECORD_BYTES;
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

const widthOf = (filter: number): number => ((filter - 1) % DIFFERENCES) + 1;

function filtered(segment: Uint8Array, filter: number): Uint8Array {
  const columns = transposed(segment, widthOf(filter));
  if (filter <= DIFFERENCES) return columns;
  const differences = new Uint8Array(columns);
  for (let at = 1; at < columns.length; at++) differences[at] -= columns[at - 1];
  return differences;
}

/** The shortest distance at which bytes recur about as often as at any. */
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
  return Math.max(
    1,
    matches.findIndex((count) => count >= 0.9 * best),
  );
}

function chooseFilter(segment: Uint8Array): number {
  const length = recordLength(segment);
  const trial = segment.subarray(Math.max(0, (segment.length - TRIAL_BYTES) >> 1)).subarray(0, TRIAL_BYTES);
  let best = { filter: 1, size: 0.97 * brotli(trial, 5).length };
  // In an image that is carried along, the distance found is often a row's and not a word's.
  for (const filter of new Set([length, ...[length, 2, 4].map((each) => each + DIFFERENCES)])) {
    const size = brotli(filtered(trial, filter), 5).length;
    if (size < best.size) best = { filter, size };
  }
  return best.filter;
}

function* segmentsOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += SEGMENT_BYTES) yield bytes.subarray(at, at + SEGMENT_BYTES);
}

export function compressLarge(bytes: Uint8Array): Uint8Array {
  const segments = [...segmentsOf(bytes)];
  const filters = segments.map(chooseFilter);
  const columns = concatBytes(segments.map((segment, index) => filtered(segment, filters[index])));
  let packed = brotli(columns, 5);
  // Quality 10 is a tenth smaller, unless the bytes are noise, and takes a second for each megabyte.
  if (bytes.length <= SEGMENT_BYTES && packed.length < 0.9 * bytes.length) packed = brotli(columns, 10);
  return concatBytes([Uint8Array.from(varints(filters.length, ...filters)), packed]);
}

/** Throws a plain error for whatever is wrong. */
export function expandLarge(packed: Uint8Array, mostBytes: number): Uint8Array {
  const reader = new FieldReader(packed, (problem) => new Error(problem));
  const count = reader.varint('count', 1, mostBytes / SEGMENT_BYTES);
  const filters = Array.from({ length: count }, () => reader.varint('filter', 1, 2 * DIFFERENCES));
  const bytes = brotliDecompressSync(reader.take(reader.left), { maxOutputLength: count * SEGMENT_BYTES });
  for (const [index, segment] of [...segmentsOf(bytes)].entries()) {
    if (filters[index] > DIFFERENCES)
      for (let at = 1; at < segment.length; at++) segment[at] += segment[at - 1];
    const width = widthOf(filters[index]);
    segment.set(transposed(segment, Math.floor(segment.length / width), width));
  }
  return bytes;
}
