// A stream's bytes, and the errors for what is wrong with them.
import { ByteBuilder } from '../../core/bits/byte-builder.js';
import { DamageError } from '../../core/errors.js';
import type { Reading } from '../../core/io/reading.js';
import { option } from '../../core/wording.js';

const PIECE_BYTES = 2 ** 20;

function remedy(): string {
  return `Get a good copy, or keep what comes before with ${option('salvage')}.`;
}

export function damaged(problem: string, advice = remedy()): DamageError {
  return new DamageError('CORRUPT', `The CCSDS 123 stream is damaged: ${problem}.`, advice);
}

export function cutShort(where: string): DamageError {
  return new DamageError('TRUNCATED', `The CCSDS 123 stream is cut short ${where}.`, remedy());
}

/** Fetches each byte once and in order, as a pipe needs, and keeps it until it is released. */
export class Input {
  readonly #held = new ByteBuilder();
  #start = 0;
  #hasEnded = false;

  /** The end of what has been fetched. */
  get end(): number {
    return this.#start + this.#held.bytes.length;
  }

  /** Fewer only at the end of the data. Valid until the next call. */
  *read(offset: number, length: number): Reading<Uint8Array> {
    while (this.end < offset + length && !this.#hasEnded) {
      const wanted = Math.min(PIECE_BYTES, offset + length - this.end);
      const piece = yield { offset: this.end, length: wanted, isTransient: true };
      this.#held.add(piece);
      this.#hasEnded = piece.length < wanted;
    }
    return this.#held.bytes.subarray(offset - this.#start, offset + length - this.#start);
  }

  /** Answers another parser's requests. */
  *serve<T>(reading: Reading<T>): Reading<T> {
    let step = reading.next();
    while (!step.done) step = reading.next(yield* this.read(step.value.offset, step.value.length));
    return step.value;
  }

  /** Nothing before `offset` will be read again. */
  release(offset: number): void {
    if (offset - this.#start < this.end - offset) return;
    const rest = this.#held.bytes.subarray(offset - this.#start);
    this.#held.clear();
    this.#held.add(rest);
    this.#start = offset;
  }
}
