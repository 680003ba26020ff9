// The encoder of TIFF 6.0 section 13.
import { CLEAR, END } from './lzw-decode.js';

const FIRST_CODE = 258;
/** The table is cleared here, before a decoder would widen its codes past 12 bits. */
const FULL = 4094;
const SLOT_BITS = 14;
/** How many bytes pass between looks at the ratio. */
const WATCH_BYTES = 10_000;

/** Takes one strip or tile after another, in pieces of any length. */
export class LzwEncoder {
  /** Open addressing. A slot holds a prefix's code, the byte after it, and the code of the two, or else 0. */
  readonly #slots = new Int32Array(1 << SLOT_BITS);
  #prefix = -1;
  #next = FIRST_CODE;
  #width = 9;
  #bits = 0;
  #bitCount = 0;
  #watch = { taken: 0, written: 0, due: 0, ratio: 0 };
  #output = new Uint8Array(0);
  #length = 0;

  /** libtiff also clears the table when the ratio falls. Doing the same gives its sizes back. */
  begin(watchesRatio: boolean): void {
    this.#watch.due = watchesRatio ? WATCH_BYTES : Infinity;
    this.#prefix = -1;
    this.#bitCount = 0;
  }

  /** The result is good until the next call. */
  encode(input: Uint8Array, isLast: boolean): Uint8Array {
    if (this.#output.length < 2 * input.length + 16) this.#output = new Uint8Array(2 * input.length + 16);
    this.#length = 0;
    let at = 0;
    if (this.#prefix < 0) {
      this.#width = 9;
      this.#clear();
      this.#prefix = input[at++];
      this.#watch.taken = 1;
    }
    this.#encodeFrom(input, at);
    if (isLast) this.#end();
    return this.#output.subarray(0, this.#length);
  }

  #encodeFrom(input: Uint8Array, start: number): void {
    const slots = this.#slots;
    const watch = this.#watch;
    let prefix = this.#prefix;
    let counted = start;
    for (let at = start; at < input.length; at++) {
      const key = (prefix << 8) | input[at];
      let slot = Math.imul(key, 0x9e3779b1) >>> (32 - SLOT_BITS);
      let entry = slots[slot];
      while (entry !== 0 && entry >>> 12 !== key) {
        slot = (slot + 1) & ((1 << SLOT_BITS) - 1);
        entry = slots[slot];
      }
      if (entry !== 0) {
        prefix = entry & 0xfff;
        continue;
      }
      this.#put(prefix);
      prefix = input[at];
      slots[slot] = (key << 12) | this.#next++;
      watch.taken += at + 1 - counted;
      counted = at + 1;
      if (this.#next === FULL) this.#clear();
      else if (this.#next === 1 << this.#width) this.#width++;
      else if (watch.taken >= watch.due) this.#lookAtRatio();
    }
    watch.taken += input.length - counted;
    this.#prefix = prefix;
  }

  #lookAtRatio(): void {
    const watch = this.#watch;
    const ratio = Math.floor((256 * watch.taken) / watch.written);
    watch.due = watch.taken + WATCH_BYTES;
    if (ratio <= watch.ratio) this.#clear();
    else watch.ratio = ratio;
  }

  #clear(): void {
    this.#watch.taken = this.#watch.written = this.#watch.ratio = 0;
    this.#put(CLEAR);
    this.#slots.fill(0);
    this.#next = FIRST_CODE;
    this.#width = 9;
  }

  #end(): void {
    this.#put(this.#prefix);
    // A decoder makes one more entry from that code, and may widen for it.
    if (++this.#next === FULL) this.#clear();
    else if (this.#next === 1 << this.#width) this.#width++;
    this.#put(END);
    if (this.#bitCount > 0) this.#output[this.#length++] = this.#bits << (8 - this.#bitCount);
  }

  #put(code: number): void {
    const bits = (this.#bits << this.#width) | code;
    let count = this.#bitCount + this.#width - 8;
    this.#output[this.#length++] = bits >> count;
    if (count >= 8) {
      count -= 8;
      this.#output[this.#length++] = bits >> count;
    }
    this.#bits = bits & 0xff;
    this.#bitCount = count;
    this.#watch.written += this.#width;
  }
}
