// The decompressed bytes of a strip or tile.
import { createInflate, inflateSync } from 'node:zlib';
import { RiceletError } from '../../core/errors.js';
import { type ByteSource, memorySource } from '../../core/io/byte-source.js';
import { PipeSource } from '../../core/io/pipe-source.js';
import { bufferOf, fill } from '../bytes.js';
import { corrupt } from '../format.js';
import { inflateError, inflatingSource, ZLIB_PIECE_BYTES } from '../inflate.js';
import { decodeLzw, streamLzw } from './lzw.js';
import { type Page, rowsIn } from './page.js';

const LARGEST_HELD_BY_CHOICE = 2 ** 22;
const MAX_HELD_BYTES = 2 ** 30;

const REVERSED_BITS = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number.parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2),
);

/** Whether the chunks are decoded whole, as opposed to as their rows are asked for. */
export function holdsChunks({ compression, rowBytes, chunkHeight }: Page): boolean {
  if (compression === 'lzw' || compression === 'deflate')
    return rowBytes * chunkHeight <= LARGEST_HELD_BY_CHOICE;
  return compression !== 'none';
}

export function checkHeldBytes(length: number): void {
  if (length <= MAX_HELD_BYTES) return;
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `Reading this TIFF file means holding ${length} bytes at once, over the limit of ${MAX_HELD_BYTES}. ` +
      'Rewrite it in smaller strips or tiles, for example with gdal_translate.',
  );
}

/** Section 9. Returns how much of `output` was filled. */
function decodePackBits(input: Uint8Array, output: Uint8Array): number {
  let out = 0;
  for (let at = 0; at + 1 < input.length && out < output.length; ) {
    const control = input[at++];
    if (control < 128) {
      const literal = input.subarray(at, at + Math.min(control + 1, output.length - out));
      output.set(literal, out);
      out += literal.length;
      at += control + 1;
    } else if (control > 128) {
      output.fill(input[at++], out, out + 257 - control);
      out += 257 - control;
    }
  }
  return Math.min(out, output.length);
}

/**
 * fzstd allocates the window that a frame asks for, and moves all of it for each block. No match
 * reaches further back than the data is long, so a larger one is cut down (RFC 8878, 3.1.1.1).
 */
function shrinkZstdWindow(frame: Uint8Array, length: number, limit: number): void {
  const isSingleSegment = frame[4] & 0x20;
  if (!isSingleSegment) frame[5] = Math.min(frame[5], Math.max(7, Math.ceil(Math.log2(length)) - 10) << 3);
  const declaresLongSize = isSingleSegment && frame[4] >> 6 >= 2;
  if (frame[4] & 3 || (declaresLongSize && bufferOf(frame).readUInt32LE(5) > limit))
    throw new Error('bad frame header');
}

async function decodeZstd(input: Uint8Array, output: Uint8Array, limit: number): Promise<number> {
  const { Decompress } = await import('fzstd');
  shrinkZstdWindow(input, output.length, limit);
  let length = 0;
  new Decompress((piece) => {
    if (length < output.length) output.set(piece.subarray(0, output.length - length), length);
    length += piece.length;
    if (length > limit) throw new Error('too much data');
  }).push(input, true);
  return Math.min(length, output.length);
}

/** Opens one chunk after another, reusing its memory. */
export class ChunkOpener {
  readonly #file: ByteSource;
  readonly #page: Page;
  readonly #outputs: Uint8Array[] = [];
  #input = new Uint8Array(0);

  constructor(file: ByteSource, page: Page) {
    this.#file = file;
    this.#page = page;
  }

  /** The source stays good until another chunk is opened in the same `slot`. */
  async open(index: number, slot: number): Promise<ByteSource> {
    const page = this.#page;
    const stored = this.#stored(index);
    if (page.compression === 'none') return stored;
    if (!holdsChunks(page)) {
      if (page.compression === 'lzw') return new PipeSource(streamLzw(stored));
      return inflatingSource(stored, createInflate({ chunkSize: ZLIB_PIECE_BYTES }), 'TIFF');
    }
    const length = page.byteCounts[index];
    checkHeldBytes(length);
    if (this.#input.length < length) this.#input = new Uint8Array(length + (length >> 2));
    const input = this.#input.subarray(0, length);
    await fill(stored, 0, input);
    this.#outputs[slot] ??= new Uint8Array(page.rowBytes * rowsIn(page, 0));
    const output = this.#outputs[slot].subarray(0, page.rowBytes * rowsIn(page, index));
    try {
      return memorySource(output.subarray(0, await this.#decode(input, output)));
    } catch (cause) {
      throw inflateError('TIFF', cause);
    }
  }

  async #decode(input: Uint8Array, output: Uint8Array): Promise<number> {
    const { compression, rowBytes, chunkHeight } = this.#page;
    if (compression === 'lzw') return decodeLzw(input, output);
    if (compression === 'packbits') return decodePackBits(input, output);
    // Writers pad a last strip to full height, which may be more than the image has.
    const limit = rowBytes * chunkHeight + LARGEST_HELD_BY_CHOICE;
    if (compression === 'zstd') return decodeZstd(input, output, limit);
    return inflateSync(input, { chunkSize: output.length + 64, maxOutputLength: limit }).copy(output);
  }

  #stored(index: number): ByteSource {
    const { offsets, byteCounts, lowBitFirst } = this.#page;
    const size = byteCounts[index];
    return {
      size,
      makeSeekable: async () => size,
      close: async () => {},
      read: async (offset, target) => {
        const bytes = target.subarray(0, Math.max(0, size - offset));
        await fill(this.#file, offsets[index] + offset, bytes);
        if (lowBitFirst) for (let at = 0; at < bytes.length; at++) bytes[at] = REVERSED_BITS[bytes[at]];
        return bytes.length;
      },
    };
  }
}

export async function readFromChunk(chunk: ByteSource, offset: number, target: Uint8Array): Promise<void> {
  if ((await chunk.read(offset, target)) < target.length)
    throw corrupt('TIFF', 'a strip or tile has too few samples');
}
