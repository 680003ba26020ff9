import { type ByteSource, PIPE_LOOK_BACK } from './byte-source.js';
import { Spool } from './spool.js';
import { systemError } from './system-error.js';

/** A source over chunks that come once, in order. It keeps them as they are, without copying. */
export class PipeSource implements ByteSource {
  size: number | undefined;
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #name: string;
  readonly #kept: Uint8Array[] = [];
  #keptStart = 0;
  #keptEnd = 0;
  #spool: Spool | undefined;

  constructor(chunks: AsyncIterable<Uint8Array>, name = 'the input') {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#name = name;
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    if (offset < this.#keptStart) throw new Error(`Byte ${offset} of a pipe was read after it had passed.`);
    if (this.#spool) return this.#spool.read(offset - this.#keptStart, target);
    let filled = 0;
    const copy = (chunk: Uint8Array, start: number): void => {
      const piece = chunk.subarray(offset + filled - start, offset + target.length - start);
      target.set(piece, filled);
      filled += piece.length;
    };
    for (
      let index = 0, start = this.#keptStart;
      index < this.#kept.length && filled < target.length;
      index++
    ) {
      copy(this.#kept[index], start);
      start += this.#kept[index].length;
    }
    while (filled < target.length) {
      const chunk = await this.#next();
      if (!chunk) break;
      copy(chunk, this.#keptEnd);
      this.#kept.push(chunk);
      this.#keptEnd += chunk.length;
      while (
        this.#keptStart + this.#kept[0].length <
        Math.min(offset + filled, this.#keptEnd) - PIPE_LOOK_BACK
      ) {
        this.#keptStart += this.#kept[0].length;
        this.#kept.shift();
      }
    }
    return filled;
  }

  async makeSeekable(): Promise<number> {
    if (this.size !== undefined) return this.size;
    const spool = new Spool();
    this.#spool = spool;
    for (const chunk of this.#kept.splice(0)) await spool.write(spool.size, chunk);
    for (let chunk = await this.#next(); chunk; chunk = await this.#next())
      await spool.write(spool.size, chunk);
    this.size = this.#keptStart + spool.size;
    return this.size;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
    await this.#spool?.close();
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
