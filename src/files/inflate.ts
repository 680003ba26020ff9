import type { Transform } from 'node:stream';
import { pipeline, Readable } from 'node:stream';
import { RiceletError } from '../core/errors.js';
import { type ByteSource, readUpTo } from '../core/io/byte-source.js';
import { PipeSource } from '../core/io/pipe-source.js';
import { corrupt } from './format.js';

export const ZLIB_PIECE_BYTES = 2 ** 16;

export function inflateError(format: string, cause: unknown): RiceletError {
  if (cause instanceof RiceletError) return cause;
  if ((cause as NodeJS.ErrnoException).code !== 'Z_BUF_ERROR') {
    return corrupt(format, `its compressed data does not decode (${(cause as Error).message})`, cause);
  }
  return new RiceletError(
    'TRUNCATED',
    `The ${format} file's compressed data is cut short. Get a complete copy of it.`,
    { cause },
  );
}

/** What `inflater` makes of `source`, as a pipe. Its checksum is compared on reading past the end. */
export function inflatingSource(source: ByteSource, inflater: Transform, format: string): ByteSource {
  async function* compressed(): AsyncGenerator<Uint8Array> {
    for (let at = 0; ; at += ZLIB_PIECE_BYTES) {
      const piece = await readUpTo(source, at, ZLIB_PIECE_BYTES);
      if (piece.length === 0) return;
      yield piece;
    }
  }
  async function* inflated(): AsyncGenerator<Uint8Array> {
    try {
      // Every failure of the pipeline also reaches the reader of its last stream.
      yield* pipeline(Readable.from(compressed(), { objectMode: false }), inflater, () => {});
    } catch (cause) {
      throw inflateError(format, cause);
    }
  }
  return new PipeSource(inflated());
}
