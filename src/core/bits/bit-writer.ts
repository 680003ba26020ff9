import { RiceletError, requireInteger } from '../errors.js';

const MAX_BITS = 2 ** 34;

/** Packs bits into bytes, most significant bit first. */
export class BitWriter {
  #bytes = new Uint8Array(64);
  #bitLength = 0;

  get bitLength(): number {
    return this.#bitLength;
  }

  /** Appends `value` in `count` bits, for a count of 0 to 53. */
  writeBits(value: number, count: number): void {
    requireInteger('The bit count', count, 0, 53);
    requireInteger(`A ${count}-bit value`, value, 0, 2 ** count - 1, 'VALUE_OUT_OF_RANGE');
    if (count > 32) {
      this.#append(Math.floor(value / 2 ** 32), count - 32);
      this.#append(value >>> 0, 32);
    } else {
      this.#append(value, count);
    }
  }

  writeBit(bit: number): void {
    this.writeBits(bit, 1);
  }

  /** Appends `zeros` zero bits and then a one. */
  writeUnary(zeros: number): void {
    this.#reserve(requireInteger('A unary value', zeros, 0, MAX_BITS, 'VALUE_OUT_OF_RANGE'));
    this.#bitLength += zeros;
    this.#append(1, 1);
  }

  /** A copy of what was written, the last byte filled with zeros. */
  toBytes(): Uint8Array {
    return this.#bytes.slice(0, Math.ceil(this.#bitLength / 8));
  }

  #append(value: number, count: number): void {
    this.#reserve(count);
    for (let left = count; left > 0; ) {
      const room = 8 - (this.#bitLength % 8);
      const taken = Math.min(room, left);
      left -= taken;
      const bits = (value >>> left) & ((1 << taken) - 1);
      this.#bytes[Math.floor(this.#bitLength / 8)] |= bits << (room - taken);
      this.#bitLength += taken;
    }
  }

  #reserve(count: number): void {
    const needed = this.#bitLength + count;
    if (needed <= this.#bytes.length * 8) return;
    if (needed > MAX_BITS) {
      throw new RiceletError('LIMIT_EXCEEDED', 'A BitWriter holds at most 2 GiB. Write the data in parts.');
    }
    const grown = new Uint8Array(Math.min(Math.ceil(needed / 4), MAX_BITS / 8));
    grown.set(this.#bytes);
    this.#bytes = grown;
  }
}
