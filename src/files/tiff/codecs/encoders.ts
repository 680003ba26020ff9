// One face for the compressions that are written.
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { constants, createDeflate, deflate, deflateSync, type ZlibOptions } from 'node:zlib';
import { ZLIB_PIECE_BYTES } from '../../inflate.js';
import type { Page } from '../page.js';
import { LzwEncoder } from './lzw-encode.js';
import { encodePackBits } from './packbits.js';
import { encodeZstd, encodeZstdPieces } from './zstd.js';

export interface Encoder {
  /** Several calls may be under way at once. */
  whole(chunk: Uint8Array): Promise<Uint8Array>;
  /** For a chunk too large to hold, given in whole rows. `put` is done with its bytes when it returns. */
  inPieces(pieces: AsyncIterable<Uint8Array>, put: (bytes: Uint8Array) => void): Promise<void>;
}

/** No more than this is worth handing to another thread. */
const SMALL_BYTES = 2 ** 12;
const ZSTD_LEVELS = [3, 12, 19, 22];

const byRows = (encode: (rows: Uint8Array) => Uint8Array): Encoder => ({
  whole: async (chunk) => encode(chunk),
  async inPieces(pieces, put) {
    for await (const piece of pieces) put(encode(piece));
  },
});

/** zlib works on other threads. Each return to this one for more room would hold it up. */
const deflating = (settings: ZlibOptions): Encoder => ({
  whole: async (chunk) =>
    (chunk.length > SMALL_BYTES ? promisify(deflate) : deflateSync)(chunk, {
      ...settings,
      chunkSize: chunk.length + 1024,
    }),
  inPieces: (pieces, put) =>
    pipeline(pieces, createDeflate({ ...settings, chunkSize: 8 * ZLIB_PIECE_BYTES }), async (output) => {
      for await (const bytes of output) put(bytes);
    }),
});

/**
 * Node's zlib finds no match under four bytes, which can cost a picture of few colours a third. This one is
 * slower, but gives the very bytes of the zlib that most files were written with.
 */
function classicDeflating(level: 6 | 9): Encoder {
  const settings = { level, legacyHash: true };
  return {
    whole: async (chunk) => (await import('pako')).deflate(chunk, settings),
    async inPieces(pieces, put) {
      const deflater = new (await import('pako')).Deflate(settings);
      deflater.onData = put;
      for await (const piece of pieces) deflater.push(piece);
      deflater.push(new Uint8Array(0), true);
    },
  };
}

const deflaters = (): Encoder[] => [
  deflating({ level: 6 }),
  classicDeflating(9),
  classicDeflating(6),
  deflating({ level: 9, memLevel: 9 }),
  deflating({ level: 9, strategy: constants.Z_FILTERED }),
  deflating({ level: 9, strategy: constants.Z_RLE }),
];

/** A whole chunk takes one call, so all pages can share the table. */
let wholeLzw: LzwEncoder | undefined;

function lzw(watchesRatio: boolean): Encoder {
  return {
    async whole(chunk) {
      wholeLzw ??= new LzwEncoder();
      wholeLzw.begin(watchesRatio);
      return wholeLzw.encode(chunk, true).slice();
    },
    async inPieces(pieces, put) {
      const encoder = new LzwEncoder();
      encoder.begin(watchesRatio);
      for await (const piece of pieces) put(encoder.encode(piece, false));
      put(encoder.encode(new Uint8Array(0), true));
    },
  };
}

const zstd = (level: number): Encoder => ({
  whole: (chunk) => encodeZstd(chunk, level),
  inPieces: (pieces, put) => encodeZstdPieces(pieces, level, put),
});

/** Attempt 0 is quick. Each later one may do better, until there is none. */
export function encoderFor({ compression, rowBytes }: Page, attempt: number): Encoder | undefined {
  if (compression === 'deflate') return deflaters()[attempt];
  if (compression === 'zstd') return attempt < ZSTD_LEVELS.length ? zstd(ZSTD_LEVELS[attempt]) : undefined;
  if (compression === 'lzw') return attempt < 2 ? lzw(attempt === 0) : undefined;
  if (attempt > 0) return undefined;
  return byRows(compression === 'packbits' ? (rows) => encodePackBits(rows, rowBytes) : (rows) => rows);
}
