// A file is a run of chunks: a four-byte tag, a length, a payload, and a checksum of all three.

import { wordAt, wordBytes } from '../../core/bits/bytes.js';
import { DamageError, RiceletError } from '../../core/errors.js';
import { checksum } from './checksum.js';
import { corrupt, salvageHint } from './fields.js';

export const FORMAT_VERSION = 2;

/** A tag is these bytes and a type letter, so a file starts with "\x89RLT". */
export const SYNC = [0x89, 0x52, 0x4c] as const;

export const ChunkType = {
  start: 'T',
  pack: 'P',
  tile: 'D',
  metadata: 'M',
  trailer: 'F',
  index: 'X',
  /** These two are of version 1 alone. */
  image: 'I',
  end: 'E',
} as const;

export const HEAD_BYTES = 8;
export const FRAME_BYTES = HEAD_BYTES + 4;
export const MAX_PAYLOAD_BYTES = 2 ** 26;

export interface ChunkHead {
  type: string;
  /** With its frame. */
  length: number;
}

export interface ChunkPlace {
  offset: number;
  /** With its frame. */
  length: number;
  checksum: number;
}

export function truncated(size: number): DamageError {
  return new DamageError(
    'TRUNCATED',
    `The .rlt file ends early, after ${size} bytes.`,
    `Get the whole file, or ${salvageHint()}`,
  );
}

/** Also true of a prefix of the signature, which is a truncated file and not a foreign one. */
export function looksLikeRlt(head: Uint8Array): boolean {
  return (
    head.length > 0 && [...SYNC, 0x54].every((byte, index) => index >= head.length || head[index] === byte)
  );
}

/** Later versions may add chunks with lower-case types, which a decoder checks and passes over. */
export function isSkippable(type: string): boolean {
  return type >= 'a' && type <= 'z';
}

/** Writes the frame around a payload that is already in its place in `chunk`. */
export function sealChunk(type: string, chunk: Uint8Array): Uint8Array {
  chunk.set([...SYNC, type.charCodeAt(0), ...wordBytes(chunk.length - FRAME_BYTES)]);
  chunk.set(wordBytes(checksum(chunk.subarray(0, -4))), chunk.length - 4);
  return chunk;
}

export function makeChunk(type: string, fields: ArrayLike<number>, data: ArrayLike<number> = []): Uint8Array {
  const chunk = new Uint8Array(FRAME_BYTES + fields.length + data.length);
  chunk.set(fields, HEAD_BYTES);
  chunk.set(data, HEAD_BYTES + fields.length);
  return sealChunk(type, chunk);
}

/** The type and whole length that the bytes at `at` claim, if they can start a chunk. */
export function peekChunk(bytes: Uint8Array, at = 0): ChunkHead | undefined {
  if (at + HEAD_BYTES > bytes.length || SYNC.some((byte, index) => bytes[at + index] !== byte))
    return undefined;
  const payloadBytes = wordAt(bytes, at + 4);
  if (payloadBytes > MAX_PAYLOAD_BYTES) return undefined;
  return { type: String.fromCharCode(bytes[at + 3]), length: FRAME_BYTES + payloadBytes };
}

export function typeOf(chunk: Uint8Array): string {
  return String.fromCharCode(chunk[SYNC.length]);
}

export function storedChecksum(chunk: Uint8Array): number {
  return wordAt(chunk, chunk.length - 4);
}

export function isIntact(chunk: Uint8Array): boolean {
  return (
    peekChunk(chunk)?.length === chunk.length && checksum(chunk.subarray(0, -4)) === storedChecksum(chunk)
  );
}

export function payloadOf(chunk: Uint8Array): Uint8Array {
  return chunk.subarray(HEAD_BYTES, -4);
}

/** Refuses all but the intact chunk that `place` describes. */
export function checkChunk(chunk: Uint8Array, place: ChunkPlace): void {
  if (!isIntact(chunk) || storedChecksum(chunk) !== place.checksum) {
    throw corrupt(`the chunk at byte ${place.offset} fails its checksum`);
  }
}

export function tooNew(what: string): RiceletError {
  return new RiceletError(
    'UNSUPPORTED',
    `The .rlt file uses ${what}, which this ricelet does not know. Upgrade ricelet.`,
  );
}
