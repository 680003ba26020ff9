/** Reads by offset from chunks that come once, in order. It keeps them as they are, without copying. */
export class ChunkReader {
  readonly size: undefined;
  readonly #next: () => Promise<Uint8Array | undefined>;
  readonly #lookBack: number;
  readonly #kept: Uint8Array[] = [];
  #keptStart = 0;
  #keptEnd = 0;

  /** A read may start up to `lookBack` bytes before the end of the furthest one. */
  constructor(next: () => Promise<Uint8Array | undefined>, lookBack: number) {
    this.#next = next;
    this.#lookBack = lookBack;
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    if (offset < this.#keptStart) throw new Error(`Byte ${offset} of a pipe was read after it had passed.`);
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
      const needed = Math.min(offset + filled, this.#keptEnd) - this.#lookBack;
      while (this.#keptStart + this.#kept[0].length < needed)
        this.#keptStart += (this.#kept.shift() as Uint8Array).length;
    }
    return filled;
  }

  /** Hands over the chunks that it still has, and where they start. */
  takeKept(): { start: number; chunks: Uint8Array[] } {
    return { start: this.#keptStart, chunks: this.#kept.splice(0) };
  }
}
