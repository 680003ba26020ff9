// Tells the two compressed formats apart by their first bytes.

import { describeValue, RiceletError } from '../core/errors.js';
import { typedArrayName } from '../core/image.js';
import type { Reading } from '../core/io/reading.js';
import { looksLikeCcsds122 } from './ccsds122/header.js';
import type { Format } from './options.js';
import { looksLikeRlt } from './rlt/chunks.js';

export function* sniffFormat(): Reading<Format | undefined> {
  const head = yield { offset: 0, length: 4 };
  return looksLikeRlt(head) ? 'rlt' : looksLikeCcsds122(head) ? 'ccsds122' : undefined;
}

/** Salvage takes anything unknown for an .rlt file that has lost its start. */
export function* requireFormat(salvage = false): Reading<Format> {
  const format = (yield* sniffFormat()) ?? (salvage ? 'rlt' : undefined);
  if (format) return format;
  if ((yield { offset: 0, length: 1 }).length === 0)
    throw new RiceletError('TRUNCATED', 'The input is empty. Supply an .rlt file or a CCSDS 122 stream.');
  throw new RiceletError(
    'UNKNOWN_FORMAT',
    'This is neither an .rlt file nor a CCSDS 122 stream. Check the name; if its start is damaged, try --salvage.',
  );
}

export function requireBytes(bytes: unknown): Uint8Array {
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  if (typedArrayName(bytes) === 'Uint8Array') {
    // A plain view, since the `slice` and `subarray` of Node's Buffer differ and are slower.
    const { buffer, byteOffset, byteLength } = bytes as Uint8Array;
    return byteLength === 0 ? new Uint8Array(0) : new Uint8Array(buffer, byteOffset, byteLength);
  }
  throw new RiceletError(
    'INVALID_ARGUMENT',
    `The compressed data must be a Uint8Array, but is ${describeValue(bytes)}.`,
  );
}
