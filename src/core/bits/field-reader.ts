import { wordAt } from './bytes.js';

/** Reads bytes, little-endian words and LEB128 varints. `fault` makes the error for what is wrong. */
export class FieldReader {
  readonly #bytes: Uint8Array;
  readonly #fault: (problem: string) => Error;
  #position = 0;

  constructor(bytes: Uint8Array, fault: (problem: string) => Error) {
    this.#bytes = bytes;
    this.#fault = fault;
  }

  get left(): number {
    return this.#bytes.length - this.#position;
  }

  byte(): number {
    return this.#bytes[this.#advance(1)];
  }

  word(): number {
    return wordAt(this.#bytes, this.#advance(4));
  }

  take(length: number): Uint8Array {
    return this.#bytes.subarray(this.#advance(length), this.#position);
  }

  /** `name` is for the error when the value is not from `min` to `max`. */
  varint(name: string, min = 0, max: number = Number.MAX_SAFE_INTEGER): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 56; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte >= 128) continue;
      if (value >= min && value <= max) return value;
      break;
    }
    throw this.#fault(`its ${name} of ${value} is not possible`);
  }

  end(): void {
    if (this.left > 0) throw this.#fault('a chunk is longer than its contents');
  }

  #advance(length: number): number {
    if (length > this.left) throw this.#fault('a chunk is shorter than its contents');
    this.#position += length;
    return this.#position - length;
  }
}
