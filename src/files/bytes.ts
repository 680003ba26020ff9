import { concatBytes } from '../core/bits/bytes.js';
import { RiceletError } from '../core/errors.js';
import type { ByteSink } from '../core/io/byte-sink.js';
import { type ByteSource, readUpTo } from '../core/io/byte-source.js';
import { truncated } from './format.js';
import { checkMetadataSize } from './metadata.js';

/** How much is read, converted or written at a time. It stays in cache, and within a pipe's look-back. */
export const PIECE_BYTES = 2 ** 19;
const MAX_WHOLE_FILE_BYTES = 2 ** 30;

export function bufferOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

export function latin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return bufferOf(bytes).toString('latin1', start, end);
}

export function fromLatin1(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}

/** Text from a file, made short and harmless for a message. */
export function quote(text: string): string {
  return `"${text.slice(0, 40).replace(/[^ -~]/g, '?')}"`;
}

/** Enough of a file to tell kinds apart by, a character for each byte. */
export async function readStart(source: ByteSource): Promise<string> {
  return latin1(await readUpTo(source, 0, 16));
}

/** Refuses a file that is known to end before `end`. */
export function checkSize(source: ByteSource, end: number): void {
  if (source.size !== undefined && source.size < end) throw truncated(end, source.size);
}

export async function fill(source: ByteSource, offset: number, target: Uint8Array): Promise<void> {
  const count = await source.read(offset, target);
  if (count === target.length) return;
  throw truncated(offset + target.length, count > 0 ? offset + count : source.size);
}

/** Moves a pipe on to `end`, refusing one that stops before. */
export function skipTo(source: ByteSource, end: number): Promise<void> {
  return fill(source, end - 1, new Uint8Array(1));
}

export async function readExactly(source: ByteSource, offset: number, length: number): Promise<Uint8Array> {
  checkSize(source, offset + length);
  checkMetadataSize(length);
  const bytes = new Uint8Array(length);
  await fill(source, offset, bytes);
  return bytes;
}

/** All from `offset` on. `checkLength` gets the length so far, to refuse too much before it is held. */
export async function readRest(
  source: ByteSource,
  offset: number,
  checkLength = checkMetadataSize,
): Promise<Uint8Array> {
  if (source.size !== undefined) {
    checkLength(source.size - offset);
    return readUpTo(source, offset, source.size - offset);
  }
  const pieces: Uint8Array[] = [];
  for (let length = 0; ; ) {
    const piece = await readUpTo(source, offset + length, PIECE_BYTES);
    pieces.push(piece);
    length += piece.length;
    checkLength(length);
    if (piece.length < PIECE_BYTES) return concatBytes(pieces);
  }
}

export function readWholeFile(source: ByteSource, format: string): Promise<Uint8Array> {
  return readRest(source, 0, (length) => {
    if (length <= MAX_WHOLE_FILE_BYTES) return;
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      `${format} files are read whole, up to ${MAX_WHOLE_FILE_BYTES / 2 ** 30} GiB. Convert this one to plain TIFF, which streams.`,
    );
  });
}

/** Writes one thing after another. */
export class Appender {
  readonly sink: ByteSink;
  position = 0;

  constructor(sink: ByteSink) {
    this.sink = sink;
  }

  async append(...pieces: Uint8Array[]): Promise<void> {
    for (const piece of pieces) {
      if (piece.length > 0) await this.sink.write(this.position, piece);
      this.position += piece.length;
    }
  }
}
