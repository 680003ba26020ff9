// The reference zstd, compiled to WebAssembly. It has one context, which its users take in turn.
import type { Zstd } from '@hpcc-js/wasm-zstd';
import { type ByteSource, readUpTo } from '../../../core/io/byte-source.js';
import { bufferOf } from '../../bytes.js';

const MAX_BLOCK_BYTES = 2 ** 17;
const RUN_BLOCK = 1;

interface Heap {
  heapView(place: unknown): Uint8Array;
  heapToUint8Array(place: unknown): Uint8Array;
}

async function load(): Promise<Zstd> {
  const zstd = await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
  // The package copies each result by way of an array of numbers, which takes longer than zstd does.
  const heap = (zstd as unknown as { _mainModule: Heap })._mainModule;
  heap.heapToUint8Array = (place) => heap.heapView(place).slice();
  return zstd;
}

let turn: Promise<unknown> | undefined;
let loaded: Promise<Zstd> | undefined;

function withZstd<T>(use: (zstd: Zstd) => T | Promise<T>): Promise<T> {
  const result = Promise.resolve(turn).then(async () => {
    loaded ??= load();
    const zstd = await loaded;
    zstd.reset();
    return use(zstd);
  });
  turn = result.catch(() => {}).then(() => {});
  return result;
}

/** At most `length` bytes, and none if the data is damaged. */
export function decodeZstd(input: Uint8Array, length: number): Promise<Uint8Array> {
  return withZstd((zstd) => zstd.decompressChunk(input, length));
}

/** RFC 8878, 3.1.1.1. */
function frameHeaderBytes(descriptor: number): number {
  const isSingleSegment = (descriptor >> 5) & 1;
  return 6 - isSingleSegment + [0, 1, 2, 4][descriptor & 3] + [isSingleSegment, 2, 4, 8][descriptor >> 6];
}

/**
 * Decodes until `length` bytes are out or the data fails. The package drops input that it has no room to
 * decode, so it is given one block at a time (3.1.1.2), and memory holds only the frame's window.
 */
export function streamZstd(
  source: ByteSource,
  length: number,
  put: (piece: Uint8Array) => Promise<void>,
): Promise<void> {
  return withZstd(async (zstd) => {
    const [descriptor = 0] = await readUpTo(source, 4, 1);
    for (let start = 0, at = frameHeaderBytes(descriptor), done = 0; done < length; start = at) {
      const head = await readUpTo(source, at, 3);
      if (head.length < 3) return;
      const word = bufferOf(head).readUIntLE(0, 3);
      const checksumBytes = word & 1 ? descriptor & 4 : 0;
      at += 3 + (((word >> 1) & 3) === RUN_BLOCK ? 1 : word >> 3) + checksumBytes;
      const piece = zstd.decompressChunk(await readUpTo(source, start, at - start), MAX_BLOCK_BYTES + 1);
      if (piece.length === 0 && word >> 3 > 0) return;
      await put(piece.subarray(0, length - done));
      done += piece.length;
      if (word & 1) return;
    }
  });
}

export function encodeZstd(input: Uint8Array, level: number): Promise<Uint8Array> {
  return withZstd((zstd) => zstd.compress(input, level));
}

export function encodeZstdPieces(
  pieces: AsyncIterable<Uint8Array>,
  level: number,
  put: (piece: Uint8Array) => void,
): Promise<void> {
  return withZstd(async (zstd) => {
    zstd.setCompressionLevel(level);
    for await (const piece of pieces) put(zstd.compressChunk(piece));
    put(zstd.compressEnd());
  });
}
