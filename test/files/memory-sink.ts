export class MemorySink {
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
