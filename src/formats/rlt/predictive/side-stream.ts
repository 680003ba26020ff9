// The side stream: weights, choices and distributions, as integers under an adaptive binary coder.
import { corrupt } from '../fields.js';

const MAX_LENGTH = 24;
/** A channel's adaptive bits: the sign, then for each length "is it longer?" and the bit below the top. */
const CHANNEL_BITS = 1 + 2 * (MAX_LENGTH + 1);
const CHANNELS = 13 + 117;
/** Counts are halved on reaching this, so that a channel follows change. */
const MAX_COUNT = 250;

/**
 * Writing and reading have one shape, so that the stream's syntax is written once: each method takes
 * the value to write, which a reader ignores, and returns the value that the stream holds.
 */
export abstract class SideStream {
  protected low = 0;
  protected high = 2 ** 32 - 1;
  readonly #counts = new Uint8Array(2 * CHANNELS * CHANNEL_BITS);

  /** Settles a bit, which is 0 for the part of the range up to `split`. */
  protected abstract decide(split: number, bit: number): number;
  protected abstract shiftByte(): void;

  unsigned(channel: number, value: number, most: number): number {
    const base = channel * CHANNEL_BITS;
    const wanted = 32 - Math.clz32(value);
    let length = 0;
    while (length < MAX_LENGTH && this.#adaptiveBit(base + 1 + 2 * length, Number(wanted > length))) length++;
    let result = Math.min(length, 1);
    for (let place = length - 2; place >= 0; place--) {
      const bit = (value >> place) & 1;
      result =
        2 * result + (result === 1 ? this.#adaptiveBit(base + 2 + 2 * length, bit) : this.#bit(1, 2, bit));
    }
    if (result > most) throw corrupt('a predictive tile has a setting that is not possible');
    return result;
  }

  signed(channel: number, value: number, most: number): number {
    const size = this.unsigned(channel, Math.abs(value), most);
    return size > 0 && this.#adaptiveBit(channel * CHANNEL_BITS, Number(value < 0)) ? -size : size;
  }

  /** A number from 0 to `most`, as its difference from `previous`. */
  change(channel: number, value: number, previous: number, most: number): number {
    const result = previous + this.signed(channel, value - previous, most);
    if (result < 0 || result > most) throw corrupt('a predictive tile has a setting that is not possible');
    return result;
  }

  flag(channel: number, value: boolean): boolean {
    return this.#adaptiveBit(channel * CHANNEL_BITS, Number(value)) === 1;
  }

  #adaptiveBit(index: number, wanted: number): number {
    const counts = this.#counts;
    const zeros = counts[2 * index];
    const seen = zeros + counts[2 * index + 1];
    const bit = this.#bit(2 * zeros + 1, 2 * seen + 2, wanted);
    counts[2 * index + bit]++;
    if (seen === MAX_COUNT) {
      counts[2 * index] >>= 1;
      counts[2 * index + 1] >>= 1;
    }
    return bit;
  }

  #bit(zeroShare: number, total: number, wanted: number): number {
    const split = this.low + Math.floor(((this.high - this.low) * zeroShare) / total);
    const bit = this.decide(split, wanted);
    if (bit) this.low = split + 1;
    else this.high = split;
    while ((this.low ^ this.high) >>> 24 === 0) {
      this.shiftByte();
      this.low = (this.low << 8) >>> 0;
      this.high = ((this.high << 8) | 255) >>> 0;
    }
    return bit;
  }
}

export class SideWriter extends SideStream {
  readonly #bytes: number[] = [];

  protected decide(_split: number, bit: number): number {
    return bit;
  }

  protected shiftByte(): void {
    this.#bytes.push(this.high >>> 24);
  }

  /** One more byte, and the zeros that a reader supplies after it, lie within the range. */
  finish(): number[] {
    this.shiftByte();
    return this.#bytes;
  }
}

export class SideReader extends SideStream {
  readonly #bytes: Uint8Array;
  #position = 0;
  #code = 0;

  constructor(bytes: Uint8Array) {
    super();
    this.#bytes = bytes;
    for (let index = 0; index < 4; index++) this.shiftByte();
  }

  protected decide(split: number): number {
    return Number(this.#code > split);
  }

  protected shiftByte(): void {
    const byte = this.#position < this.#bytes.length ? this.#bytes[this.#position] : 0;
    this.#code = ((this.#code << 8) | byte) >>> 0;
    this.#position++;
  }

  get isSpent(): boolean {
    return this.#position === this.#bytes.length + 3;
  }
}

/** Each kind of number adapts in a channel of its own. */
export const Channel = {
  setting: 0,
  tokens: 1,
  shape: 2,
  width: 3,
  resolution: 4,
  /** Three: for amplitudes that are expected to be 0, under 4, and more. */
  correction: 5,
  typical: 8,
  newScale: 9,
  pivot: 10,
  precision: 11,
  scaleWeight: 12,
  /** One for each term. */
  weight: 13,
} as const;
