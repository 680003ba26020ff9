// A compressed page, read as if its strips or tiles lay uncompressed one after another.
import { createInflate, inflateSync } from 'node:zlib';
import { RiceletError } from '../../core/errors.js';
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { PipeSource } from '../../core/io/pipe-source.js';
import { Spool } from '../../core/io/spool.js';
import { fill, PIECE_BYTES } from '../bytes.js';
import { corrupt } from '../format.js';
import { inflateError, inflatingSource, ZLIB_PIECE_BYTES } from '../inflate.js';
import { NO_BYTES } from '../metadata.js';
import { reverseBits } from '../samples.js';
import type { Chunks } from './chunks.js';
import { decodeLzw, streamLzw } from './codecs/lzw-decode.js';
import { decodePackBits } from './codecs/packbits.js';
import { predict } from './codecs/predictor.js';
import { decodeWithSharp } from './codecs/with-sharp.js';
import { decodeZstd, streamZstd } from './codecs/zstd.js';
import { becomesDeflate, type Page, plainBytes, rowsIn, takesPredictor } from './page.js';
import type { Directory } from './tags.js';

export const LARGEST_HELD_BY_CHOICE = 2 ** 22;
const MAX_HELD_BYTES = 2 ** 30;
/** About what a decoder takes for a chunk that is not held whole. */
const STREAM_BYTES = 2 ** 21;

/** Whether the chunks are decoded whole, as opposed to as their rows are asked for. */
const holdsChunks = (page: Page): boolean =>
  !takesPredictor(page.compression) || page.rowBytes * page.chunkHeight <= LARGEST_HELD_BY_CHOICE;

function checkHeldBytes(length: number): void {
  if (length <= MAX_HELD_BYTES) return;
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `Reading this TIFF file means holding ${length} bytes at once, over the limit of ${MAX_HELD_BYTES}. ` +
      'Rewrite it in smaller strips or tiles, for example with gdal_translate, which takes only the first page.',
  );
}

export function checkRoomToDecode(page: Page): void {
  const each = holdsChunks(page) ? plainBytes(page, 0) : STREAM_BYTES + page.rowBytes;
  checkHeldBytes(page.planes * page.chunksAcross * each);
}

/** The rows at hand of the chunk that is being read in one plane and column. */
interface OpenChunk {
  index: number;
  /** Where `bytes` starts in the chunk. */
  start: number;
  bytes: Uint8Array;
  room: Uint8Array;
  stream?: Pick<ByteSource, 'read'> & Partial<Pick<ByteSource, 'close'>>;
}

const tooFewSamples = (): RiceletError =>
  corrupt('TIFF', 'a strip or tile does not decode to all of its samples');

export class DecodedPage implements ByteSource {
  readonly size: number;
  readonly #file: ByteSource;
  readonly #page: Page;
  readonly #chunks: Chunks;
  readonly #tags: Directory;
  readonly #chunkBytes: number;
  readonly #open: OpenChunk[] = [];
  readonly #spool = new Spool();
  #input = NO_BYTES;

  constructor(file: ByteSource, page: Page, chunks: Chunks, tags: Directory) {
    this.#file = file;
    this.#page = page;
    this.#chunks = chunks;
    this.#tags = tags;
    this.#chunkBytes = page.rowBytes * page.chunkHeight;
    this.size = page.chunkCount * this.#chunkBytes;
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    const { chunksAcross, chunksDown } = this.#page;
    for (let done = 0; done < target.length; ) {
      const index = Math.floor((offset + done) / this.#chunkBytes);
      const at = offset + done - index * this.#chunkBytes;
      const slot = Math.floor(index / (chunksAcross * chunksDown)) * chunksAcross + (index % chunksAcross);
      this.#open[slot] ??= { index: -1, start: 0, bytes: NO_BYTES, room: NO_BYTES };
      const chunk = this.#open[slot];
      if (chunk.index !== index || at < chunk.start) await this.#begin(chunk, index, slot);
      while (at >= chunk.start + chunk.bytes.length) await this.#advance(chunk);
      const piece = chunk.bytes.subarray(at - chunk.start, at - chunk.start + target.length - done);
      target.set(piece, done);
      done += piece.length;
    }
    return target.length;
  }

  async makeSeekable(): Promise<number> {
    return this.size;
  }

  async close(): Promise<void> {
    for (const chunk of this.#open.splice(0)) await chunk?.stream?.close?.();
    await this.#spool.close();
  }

  async #begin(chunk: OpenChunk, index: number, slot: number): Promise<void> {
    const page = this.#page;
    const length = page.rowBytes * rowsIn(page, index);
    await chunk.stream?.close?.();
    Object.assign(chunk, { index, start: 0, bytes: NO_BYTES, stream: undefined });
    const stored = this.#stored(index);
    if (!holdsChunks(page)) {
      chunk.stream = await this.#stream(stored, length, slot * this.#chunkBytes);
      return;
    }
    const size = stored.size as number;
    checkHeldBytes(size);
    if (this.#input.length < size) this.#input = new Uint8Array(size + (size >> 2));
    const input = await readUpTo(stored, 0, size, () => this.#input.subarray(0, size));
    if (chunk.room.length < length) chunk.room = new Uint8Array(length);
    const bytes = chunk.room.subarray(0, length);
    const count = await this.#decode(input, bytes, index).catch((cause) => {
      throw inflateError('TIFF', cause);
    });
    if (count < length) throw tooFewSamples();
    predict(bytes, page, 'undo');
    chunk.bytes = bytes;
  }

  async #advance(chunk: OpenChunk): Promise<void> {
    const page = this.#page;
    const start = chunk.start + chunk.bytes.length;
    const left = page.rowBytes * rowsIn(page, chunk.index) - start;
    if (chunk.room.length === 0)
      chunk.room = new Uint8Array(Math.ceil(PIECE_BYTES / page.rowBytes) * page.rowBytes);
    const bytes = chunk.room.subarray(0, left);
    if (left <= 0 || !chunk.stream || (await chunk.stream.read(start, bytes)) < bytes.length)
      throw tooFewSamples();
    // Reading past the end makes zlib compare its checksum.
    if (bytes.length === left && page.compression === 'deflate')
      await chunk.stream.read(this.#chunkBytes, new Uint8Array(1));
    predict(bytes, page, 'undo');
    Object.assign(chunk, { start, bytes });
  }

  /** Returns how much of `output` was filled. */
  async #decode(input: Uint8Array, output: Uint8Array, index: number): Promise<number> {
    const page = this.#page;
    const { compression } = page;
    if (compression === 'lzw') return decodeLzw(input, output);
    if (compression === 'packbits') return decodePackBits(input, output);
    // Writers pad a last strip to full height, which may be more than the image has.
    const maxOutputLength = this.#chunkBytes + LARGEST_HELD_BY_CHOICE;
    const decoded = becomesDeflate(compression)
      ? await decodeWithSharp(input, page, this.#tags, index)
      : compression === 'zstd'
        ? await decodeZstd(input, output.length)
        : inflateSync(input, { chunkSize: output.length + 64, maxOutputLength });
    output.set(decoded.subarray(0, output.length));
    return decoded.length;
  }

  async #stream(stored: ByteSource, length: number, spoolAt: number): Promise<OpenChunk['stream']> {
    const { compression } = this.#page;
    if (compression === 'lzw') return new PipeSource(streamLzw(stored));
    if (compression === 'deflate')
      return inflatingSource(stored, createInflate({ chunkSize: ZLIB_PIECE_BYTES }), 'TIFF');
    // zstd decodes one chunk at a time, and several may be open.
    let done = 0;
    await streamZstd(stored, length, async (piece) => {
      await this.#spool.write(spoolAt + done, piece);
      done += piece.length;
    });
    if (done < length) throw tooFewSamples();
    return { read: (offset, target) => this.#spool.read(spoolAt + offset, target) };
  }

  #stored(index: number): ByteSource {
    const size = this.#chunks.byteCounts[index];
    // libtiff leaves JPEG's bits as they are.
    const isReversed = this.#page.lowBitFirst && this.#page.compression !== 'jpeg';
    return {
      size,
      makeSeekable: async () => size,
      close: async () => {},
      read: async (offset, target) => {
        const bytes = target.subarray(0, Math.max(0, size - offset));
        await fill(this.#file, this.#chunks.offsets[index] + offset, bytes);
        if (isReversed) reverseBits(bytes);
        return bytes.length;
      },
    };
  }
}
