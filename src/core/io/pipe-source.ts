import { type ByteSource, PIPE_LOOK_BACK } from './byte-source.js';
import { ChunkReader } from './chunk-reader.js';
import { unlessAborted } from './pull.js';
import { Spool } from './spool.js';
import { systemError } from './system-error.js';

/** A source over a pipe or any other run of chunks. */
export class PipeSource implements ByteSource {
  size: number | undefined;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #name: string;
  readonly #reader = new ChunkReader(() => this.#next(), PIPE_LOOK_BACK);
  #spooled: { spool: Spool; start: number } | undefined;

  #signal: AbortSignal | undefined;
  #observe: ((offset: number, chunk: Uint8Array) => void) | undefined;
  #received = 0;

  constructor(chunks: AsyncIterable<Uint8Array>, name = 'the input') {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#name = name;
  }

  /** Shows `observe` every chunk as it comes, and gives up waiting for one once `signal` aborts. */
  watch(signal: AbortSignal | undefined, observe: (offset: number, chunk: Uint8Array) => void): void {
    this.#signal = signal;
    this.#observe = observe;
  }

  read(offset: number, target: Uint8Array): Promise<number> {
    const spooled = this.#spooled;
    return spooled && offset >= spooled.start
      ? spooled.spool.read(offset - spooled.start, target)
      : this.#reader.read(offset, target);
  }

  async makeSeekable(): Promise<number> {
    if (this.size !== undefined) return this.size;
    const { start, chunks } = this.#reader.takeKept();
    const spool = new Spool();
    this.#spooled = { spool, start };
    for (const chunk of chunks) await spool.write(spool.size, chunk);
    for (let chunk = await this.#next(); chunk; chunk = await this.#next())
      await spool.write(spool.size, chunk);
    this.size = start + spool.size;
    return this.size;
  }

  async close(): Promise<void> {
    const ending = this.#chunks.return?.();
    // After an abort, a read may still be waiting, and the end with it.
    if (!this.#signal?.aborted) await ending;
    await this.#spooled?.spool.close();
  }

  async #next(): Promise<Uint8Array | undefined> {
    try {
      const { done, value } = await unlessAborted(this.#chunks.next(), this.#signal);
      if (done) return undefined;
      this.#observe?.(this.#received, value);
      this.#received += value.length;
      return value;
    } catch (cause) {
      this.#signal?.throwIfAborted();
      throw systemError(`read ${this.#name}`, cause);
    }
  }
}
