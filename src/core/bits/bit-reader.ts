import { RiceletError, requireInteger } from '../errors.js';

/** Reads bits most significant first. Reading past the end is an error, never zeros. */
export class BitReader {
  readonly #bytes: Uint8Array;
  readonly #bitLength: number;
  #position = 0;

  /** `bitLength` leaves out the fill bits of the last byte, where the caller knows them. */
  constructor(bytes: Uint8Array, bitLength: number = bytes.length * 8) {
    this.#bytes = bytes;
    this.#bitLength = requireInteger('bitLength', bitLength, 0, bytes.length * 8);
  }

  get position(): number {
    return this.#position;
  }

  get bitsLeft(): number {
    return this.#bitLength - this.#position;
  }

  readBit(): number {
    this.#require(1);
    const position = this.#position++;
    return (this.#bytes[Math.floor(position / 8)] >> (7 - (position % 8))) & 1;
  }

  /** Reads an unsigned value of 0 to 53 bits. */
  readBits(count: number): number {
    this.#require(requireInteger('The bit count', count, 0, 53));
    let value = 0;
    for (let left = count; left > 0; ) {
      const available = 8 - (this.#position % 8);
      const taken = Math.min(available, left);
      const byte = this.#bytes[Math.floor(this.#position / 8)];
      value = value * (1 << taken) + ((byte >> (available - taken)) & ((1 << taken) - 1));
      this.#position += taken;
      left -= taken;
    }
    return value;
  }

  /** Counts the zeros before the next one, and consumes that one too. */
  readUnary(): number {
    let zeros = 0;
    while (this.readBit() === 0) zeros++;
    return zeros;
  }

  #require(count: number): void {
    if (count <= this.bitsLeft) return;
    throw new RiceletError(
      'TRUNCATED',
      `The data ends after ${this.#bitLength} bits, in the middle of a value. Supply the whole stream.`,
    );
  }
}
