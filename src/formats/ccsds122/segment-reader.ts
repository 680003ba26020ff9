// Walks a stream segment by segment. A segment does not state its length: only decoding it tells.
import { DamageError } from '../../core/errors.js';
import type { Reading } from '../../core/io/reading.js';
import { option } from '../../core/wording.js';
import { reserveMemory } from '../../kernels/loader.js';
import {
  type Conventions,
  type Interpretation,
  paddedLength,
  type Recogniser,
  stopsShort,
  withFamiliesSwapped,
} from './dialects.js';
import {
  damagedStream,
  headerLength,
  MAX_HEADER_BYTES,
  type Part4,
  parseHeader,
  type SegmentHeader,
  startsSegment,
} from './header.js';
import { type Ccsds122Kernel, Outcome, setWeights } from './kernel.js';
import type { SegmentParameters, StreamState } from './stream-state.js';

const READ_BYTES = 2 ** 16;
/** The kernel may read this far past the ends of the input. */
const OVERRUN_BYTES = 128;

export interface Segment extends SegmentParameters {
  header: SegmentHeader;
  offset: number;
}

export interface SegmentData {
  /** In bytes, with header and fill. */
  size: number;
  /** No limit left out any of its bits. */
  complete: boolean;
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
  #offset = 0;
  readonly #kernel: Ccsds122Kernel;
  readonly #state: StreamState;
  readonly #recogniser: Recogniser;
  /** The stream's bytes from `offset` on, as far as they have been read. Its buffer is used again. */
  #ahead = new Uint8Array(0);
  #reachedEnd = false;
  #lastSize = 0;
  /** What the kernel's weights were set from. */
  #weighted: { format: Part4; swapsWeights: boolean } | undefined;

  constructor(kernel: Ccsds122Kernel, state: StreamState, recogniser: Recogniser) {
    this.#kernel = kernel;
    this.#state = state;
    this.#recogniser = recogniser;
  }

  get bytesSeen(): number {
    return this.#offset + this.#ahead.length;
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

  *readHeader(): Reading<Segment> {
    yield* this.#fill(MAX_HEADER_BYTES);
    const offset = this.#offset;
    const header = parseHeader(this.#ahead.subarray(0, MAX_HEADER_BYTES), offset);
    if (!header) throw truncatedStream(this.bytesSeen);
    const { limits, blocks, format } = this.#state.enter(header, offset);
    if (limits.segByteLimit < headerLength(header))
      throw damagedStream(`the segment at byte ${offset} has a byte limit under its own header`);
    return { header, offset, limits, blocks, format };
  }

  /** Decodes the segment into the kernel, whose memory it takes from `start` on. */
  *readData(segment: Segment, start: number): Reading<SegmentData> {
    const { header, limits, format } = segment;
    const ways = this.#recogniser.interpretationsOf(header, limits, format);
    const fitting: Interpretation[] = [];
    for (const way of ways.length > 1 ? ways : []) {
      const trial = yield* this.#decode(segment, way.conventions, start);
      if (typeof trial !== 'string' && (yield* this.#leadsOn(header, trial))) fitting.push(way);
    }
    this.#recogniser.keep(fitting);
    const data = yield* this.#decode(segment, (fitting[0] ?? ways[0]).conventions, start);
    if (typeof data === 'string') throw damagedStream(`the segment at byte ${this.#offset} ${data}`);
    this.#lastSize = data.size;
    this.#advance(data.size);
    return data;
  }

  /** Whether what comes after a segment of this size can follow it. */
  *#leadsOn({ endImage, segmentCount }: SegmentHeader, { size, isTruncated }: SegmentData): Reading<boolean> {
    yield* this.#fill(size + MAX_HEADER_BYTES);
    const next = this.#ahead.subarray(size, size + MAX_HEADER_BYTES);
    if (!endImage) return startsSegment(next, false, (segmentCount + 1) % 256);
    const zeros = next.findIndex((byte) => byte !== 0);
    return !isTruncated && (zeros < 0 || startsSegment(next.subarray(zeros), true, 0));
  }

  /** A string says what is wrong. */
  *#decode(segment: Segment, conventions: Conventions, start: number): Reading<SegmentData | string> {
    const kernel = this.#kernel;
    const { header, limits, blocks, format } = segment;
    const { segByteLimit, useFill } = limits;
    const { hasAcDepths, lastPlane, lastStage, swapsWeights } = conventions;
    if (this.#weighted?.format !== format || this.#weighted.swapsWeights !== swapsWeights)
      setWeights(kernel, swapsWeights ? withFamiliesSwapped(format) : format);
    this.#weighted = { format, swapsWeights };
    const inputAt = (kernel.layOutSegment(start, blocks) >>> 0) + OVERRUN_BYTES;
    // Guess the length from the segment before, and start over with more if that falls short.
    let outcome: number;
    for (let guess = Math.max(2 * this.#lastSize, 96 * blocks + 64); ; guess *= 4) {
      const wanted = useFill ? segByteLimit : Math.min(guess, segByteLimit);
      yield* this.#fill(wanted);
      const tried = Math.min(wanted, this.#ahead.length);
      reserveMemory(kernel, inputAt + tried + OVERRUN_BYTES);
      new Uint8Array(kernel.memory.buffer, inputAt, tried).set(this.#ahead.subarray(0, tried));
      kernel.beginInput(inputAt, tried);
      const depths = [header.bitDepthDc, header.bitDepthAc] as const;
      outcome = kernel.decodeSegment(
        headerLength(header),
        blocks,
        ...depths,
        hasAcDepths,
        lastPlane,
        lastStage,
      );
      if (outcome !== Outcome.ranOut || tried < wanted || tried === segByteLimit) break;
    }
    if (outcome === Outcome.invalid) return 'has a code that the standard rules out';

    const isCut = outcome === Outcome.ranOut;
    const bits = kernel.inputPosition() >>> 0;
    const size = isCut ? segByteLimit : paddedLength(Math.ceil(bits / 8), conventions, limits, format);
    if (!isCut) {
      yield* this.#fill(size);
      const fill = this.#ahead.subarray(Math.floor(bits / 8), size);
      if (fill.some((byte, index) => (index === 0 ? (byte << (bits % 8)) & 255 : byte) !== 0))
        return 'does not end where its codes do';
    }
    return {
      size: Math.min(size, this.#ahead.length),
      complete: !isCut && !stopsShort(conventions, header.bitDepthAc),
      isTruncated: this.#ahead.length < size,
    };
  }

  #advance(length: number): void {
    this.#ahead = this.#ahead.subarray(length);
    this.#offset += length;
  }

  *#fill(wanted: number): Reading<void> {
    const held = this.#ahead;
    if (held.length >= wanted || this.#reachedEnd) return;
    const length = Math.max(wanted - held.length, READ_BYTES);
    const more = yield { offset: this.bytesSeen, length, isTransient: true };
    this.#reachedEnd = more.length < length;
    const total = held.length + more.length;
    const buffer = total <= held.buffer.byteLength ? held.buffer : new ArrayBuffer(total + (total >> 1));
    this.#ahead = new Uint8Array(buffer, 0, total);
    this.#ahead.set(held);
    this.#ahead.set(more, held.length);
  }
}
