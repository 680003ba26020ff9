// Walks a stream segment by segment. A segment does not state its length: only decoding it tells.

import { concatBytes } from '../../core/bits/bytes.js';
import { roundUp } from '../../core/bits/integers.js';
import { DamageError } from '../../core/errors.js';
import type { Reading } from '../../core/io/reading.js';
import { option } from '../../core/wording.js';
import { reserveMemory } from '../../kernels/loader.js';
import {
  damagedStream,
  headerLength,
  lastPlaneOf,
  MAX_HEADER_BYTES,
  type Part2,
  parseHeader,
  type SegmentHeader,
} from './header.js';
import { type Ccsds122Kernel, Outcome } from './kernel.js';

const READ_BYTES = 2 ** 14;
/** The kernel may read this far past the end of the input. */
const OVERRUN_BYTES = 128;

export interface SegmentData {
  /** With header and fill. */
  length: number;
  /** The byte limit came before the quality limit. */
  isCut: boolean;
  /** The stream ended within the segment. */
  isTruncated: boolean;
}

export function truncatedStream(size: number): DamageError {
  return new DamageError(
    'TRUNCATED',
    `The CCSDS 122 stream ends early, after ${size} bytes.`,
    `Get the whole stream, or take the best picture that these bytes allow with ${option('salvage')}.`,
  );
}

export class SegmentReader {
  /** Where the next segment starts in the stream. */
  offset = 0;
  readonly #kernel: Ccsds122Kernel;
  /** The stream's bytes from `offset` on, as far as they have been read. */
  #ahead: Uint8Array = new Uint8Array(0);
  #reachedEnd = false;
  #lastLength = 0;

  constructor(kernel: Ccsds122Kernel) {
    this.#kernel = kernel;
  }

  get bytesSeen(): number {
    return this.offset + this.#ahead.length;
  }

  /** Whether nothing is left but zeros, which a transport may have added and no image starts with. */
  *isExhausted(): Reading<boolean> {
    for (;;) {
      yield* this.#fill(1);
      if (this.#ahead.length === 0) return true;
      const zeros = this.#ahead.findIndex((byte) => byte !== 0);
      if (zeros === 0) return false;
      this.#advance(zeros < 0 ? this.#ahead.length : zeros);
    }
  }

  *readHeader(): Reading<SegmentHeader> {
    yield* this.#fill(MAX_HEADER_BYTES);
    const header = parseHeader(this.#ahead.subarray(0, MAX_HEADER_BYTES), this.offset);
    if (!header) throw truncatedStream(this.bytesSeen);
    return header;
  }

  /** Decodes the segment into the kernel, whose memory it takes from `start` on. */
  *readData(
    header: SegmentHeader,
    limits: Part2,
    blocks: number,
    wordBytes: number,
    start: number,
  ): Reading<SegmentData> {
    const { segByteLimit, useFill } = limits;
    if (segByteLimit < headerLength(header))
      throw damagedStream(`the segment at byte ${this.offset} has a byte limit under its own header`);
    const inputAt = this.#kernel.layOutSegment(start, blocks) + OVERRUN_BYTES;
    // Guess the length from the segment before, and start over with more if that falls short.
    let outcome: number;
    let tried: number;
    for (let guess = Math.max(2 * this.#lastLength, 32 * blocks + 64); ; guess *= 4) {
      const wanted = useFill ? segByteLimit : Math.min(guess, segByteLimit);
      yield* this.#fill(wanted);
      tried = Math.min(wanted, this.#ahead.length);
      reserveMemory(this.#kernel, inputAt + tried);
      const input = new Uint8Array(this.#kernel.memory.buffer, inputAt, tried);
      input.set(this.#ahead.subarray(0, tried));
      input.reverse();
      this.#kernel.beginInput(inputAt + tried, headerLength(header), tried);
      outcome = this.#kernel.decodeSegment(
        blocks,
        header.bitDepthDc,
        header.bitDepthAc,
        lastPlaneOf(limits),
        limits.stageStop,
      );
      if (outcome !== Outcome.ranOut || tried < wanted || tried === segByteLimit) break;
    }
    if (outcome === Outcome.invalid)
      throw damagedStream(`the segment at byte ${this.offset} has a code that the standard rules out`);

    const isCut = outcome === Outcome.ranOut;
    const bits = this.#kernel.inputPosition() >>> 0;
    const length = isCut || useFill ? segByteLimit : Math.min(roundUp(bits / 8, wordBytes), segByteLimit);
    if (!isCut) {
      yield* this.#fill(length);
      this.#checkFill(bits, length);
    }
    const isTruncated = this.#ahead.length < length;
    this.#lastLength = Math.min(length, this.#ahead.length);
    this.#advance(this.#lastLength);
    return { length: this.#lastLength, isCut, isTruncated };
  }

  #checkFill(bits: number, length: number): void {
    const fill = this.#ahead.subarray(Math.floor(bits / 8), length);
    if (fill.some((byte, index) => (index === 0 ? (byte << (bits % 8)) & 255 : byte) !== 0)) {
      throw damagedStream(`the segment at byte ${this.offset} does not end where its codes do`);
    }
  }

  #advance(length: number): void {
    this.#ahead = this.#ahead.subarray(length);
    this.offset += length;
  }

  *#fill(wanted: number): Reading<void> {
    if (this.#ahead.length >= wanted || this.#reachedEnd) return;
    const length = Math.max(wanted - this.#ahead.length, READ_BYTES);
    const more = yield { offset: this.bytesSeen, length };
    this.#reachedEnd = more.length < length;
    this.#ahead = concatBytes([this.#ahead, more]);
  }
}
