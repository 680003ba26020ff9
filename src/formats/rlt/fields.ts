// The integers of the container: bytes, little-endian words, and LEB128 varints.
import { DamageError } from '../../core/errors.js';

export function corrupt(problem: string): DamageError {
  return new DamageError(
    'CORRUPT',
    `The .rlt file is damaged: ${problem}.`,
    'Get a good copy, or recover the intact tiles with --salvage.',
  );
}

export function wordBytes(value: number): number[] {
  return [value & 255, (value >>> 8) & 255, (value >>> 16) & 255, value >>> 24];
}

export function wordAt(bytes: Uint8Array, offset: number): number {
  return (
    (bytes[offset] | (bytes[offset + 1] << 8) | (bytes[offset + 2] << 16) | (bytes[offset + 3] << 24)) >>> 0
  );
}

export class FieldReader {
  readonly #bytes: Uint8Array;
  #position = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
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
    throw corrupt(`its ${name} of ${value} is not possible`);
  }

  end(): void {
    if (this.left > 0) throw corrupt('a chunk is longer than its contents');
  }

  #advance(length: number): number {
    if (length > this.left) throw corrupt('a chunk is shorter than its contents');
    this.#position += length;
    return this.#position - length;
  }
}
