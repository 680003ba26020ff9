import { allocateSamples } from '../image.js';

/** Joins pieces in memory that is used again after `clear`, and so touches no fresh pages. */
export class ByteBuilder {
  #bytes = new Uint8Array(0);
  #length = 0;

  /** Valid until the next change. */
  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#bytes.subarray(0, this.#length);
  }

  /** Makes room for `length` bytes in all. Pages that are never written cost nothing. */
  reserve(length: number): void {
    if (length <= this.#bytes.length) return;
    const grown = allocateSamples({ bitDepth: 8, signed: false }, length) as Uint8Array<ArrayBuffer>;
    grown.set(this.bytes);
    this.#bytes = grown;
  }

  add(piece: Uint8Array): void {
    const end = this.#length + piece.length;
    if (end > this.#bytes.length) this.reserve(Math.ceil(1.5 * end));
    this.#bytes.set(piece, this.#length);
    this.#length = end;
  }

  /** Keeps its memory, unless that is over `mostKept` bytes. */
  clear(mostKept = Infinity): void {
    this.#length = 0;
    if (this.#bytes.length > mostKept) this.#bytes = new Uint8Array(0);
  }
}
