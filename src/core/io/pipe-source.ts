import { type ByteSource, PIPE_LOOK_BACK } from './byte-source.js';
import { ChunkReader } from './chunk-reader.js';
import { Spool } from './spool.js';
import { systemError } from './system-error.js';

/** A source over a pipe or any other run of chunks. */
export class PipeSource implements ByteSource {
  size: number | undefined;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #name: string;
  readonly #reader = new ChunkReader(() => this.#next(), PIPE_LOOK_BACK);
  #spooled: { spool: Spool; start: number } | undefined;

  constructor(chunks: AsyncIterable<Uint8Array>, name = 'the input') {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#name = name;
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
    await this.#chunks.return?.();
    await this.#spooled?.spool.close();
  }

  async #next(): Promise<Uint8Array | undefined> {
    try {
      const { done, value } = await this.#chunks.next();
      return done ? undefined : value;
    } catch (cause) {
      throw systemError(`read ${this.#name}`, cause);
    }
  }
}
