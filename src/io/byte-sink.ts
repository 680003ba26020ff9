/** Somewhere to write bytes: memory, a file or a pipe. */
export interface ByteSink {
  /**
   * `offset` must be the end of what was written so far, unless `makeSeekable` came first.
   * The caller may reuse `bytes` once this resolves.
   */
  write(offset: number, bytes: Uint8Array): Promise<void>;
  /** Allows writes in any order past what was written so far. A pipe is spooled to disk for it. */
  makeSeekable(): Promise<unknown>;
}

export class MemorySink implements ByteSink {
  #bytes = new Uint8Array(0);
  #length = 0;

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    this.#length = Math.max(this.#length, offset + bytes.length);
    if (this.#length > this.#bytes.length) {
      const grown = new Uint8Array(Math.max(this.#length, Math.min(2 * this.#bytes.length, 2 ** 31)));
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes.set(bytes, offset);
  }

  async makeSeekable(): Promise<void> {}

  toBytes(): Uint8Array {
    return this.#bytes.slice(0, this.#length);
  }
}
