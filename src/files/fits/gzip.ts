import { createGunzip, createGzip } from 'node:zlib';
import type { ByteSink } from '../../core/io/byte-sink.js';
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { Spool } from '../../core/io/spool.js';
import { Appender, PIECE_BYTES } from '../bytes.js';
import { inflatingSource, ZLIB_PIECE_BYTES } from '../inflate.js';

export function gunzipped(input: ByteSource): ByteSource {
  return inflatingSource(input, createGunzip({ chunkSize: ZLIB_PIECE_BYTES }), 'gzip');
}

/** Gzips what is written to it. After `makeSeekable`, the rest waits in a spool until `end`. */
export class GzipSink implements ByteSink {
  readonly #output: Appender;
  readonly #gzip = createGzip({ chunkSize: ZLIB_PIECE_BYTES });
  readonly #ready: Uint8Array[] = [];
  #taken = 0;
  #spool: Spool | undefined;

  constructor(sink: ByteSink) {
    this.#output = new Appender(sink);
    this.#gzip.on('data', (piece) => this.#ready.push(piece));
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    if (this.#spool) return this.#spool.write(offset - this.#taken, bytes);
    this.#taken += bytes.length;
    await this.#compress(bytes);
  }

  async makeSeekable(): Promise<void> {
    this.#spool ??= new Spool();
  }

  async end(): Promise<void> {
    for (let at = 0; this.#spool && at < this.#spool.size; at += PIECE_BYTES) {
      await this.#compress(await readUpTo(this.#spool, at, PIECE_BYTES));
    }
    await new Promise((resolve) => this.#gzip.once('end', resolve).end());
    await this.#output.append(...this.#ready.splice(0));
    await this.close();
  }

  async close(): Promise<void> {
    this.#gzip.destroy();
    await this.#spool?.close();
  }

  async #compress(bytes: Uint8Array): Promise<void> {
    await new Promise((resolve) => this.#gzip.write(bytes, resolve));
    await this.#output.append(...this.#ready.splice(0));
  }
}
