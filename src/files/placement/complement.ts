// Finds every byte of a file that no image holds. A parser that misses something costs size, never data.
import type { ImageShape } from '../../core/image.js';
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { fill, PIECE_BYTES, skipTo } from '../bytes.js';
import type { StoredImage } from '../format.js';
import type { Stretch } from './kept.js';
import { blocksOf, extentOf, lineAxes, type Placement, spansOf, storedBits } from './placement.js';

/** A piece of the trailer ends once it has this many bytes, or stretches. */
const TRAILER_PIECE_BYTES = 2 ** 22;
const TRAILER_PIECE_STRETCHES = 2 ** 15;

/** `count` times `length` bytes within a block that hold no samples, or with `mask` only some bits of a byte. */
interface Blanks {
  offset: number;
  length: number;
  count: number;
  stride: number;
  mask?: number;
}

function* blanksOf(shape: ImageShape, placement: Placement): Generator<Blanks> {
  const bits = storedBits(shape, placement);
  for (const { offset, axes } of blocksOf(shape, placement)) {
    for (const [index, { count, stride }] of offset === undefined ? [] : axes.entries()) {
      const extent = extentOf(axes.slice(0, index), bits);
      const [used, spare] = [Math.ceil(extent), 8 * (Math.ceil(extent) - extent)];
      const hasGaps = count > 1 && stride > used;
      const hasSpareBits = spare > 0 && index === lineAxes(placement);
      if (!hasGaps && !hasSpareBits) continue;
      const mask = ((1 << spare) - 1) << (placement.lowBitFirst ? 8 - spare : 0);
      const [inner = { count: 1, stride: 0 }, outer = { count: 1, stride: 0 }] = axes.slice(index + 1);
      for (let j = 0; j < outer.count; j++) {
        for (let i = 0; i < inner.count; i++) {
          const end = (offset as number) + i * inner.stride + j * outer.stride + used;
          if (hasSpareBits) yield { offset: end - 1, length: 1, count, stride, mask };
          if (hasGaps) yield { offset: end, length: stride - used, count: count - 1, stride };
        }
      }
    }
  }
}

export const hasBlanks = (shape: ImageShape, placement: Placement): boolean =>
  !blanksOf(shape, placement).next().done;

/** With no `end`, up to the end of the file. */
async function* readSpan(source: ByteSource, start: number, end = Infinity): AsyncGenerator<Stretch> {
  for (let offset = start; offset < end; offset += TRAILER_PIECE_BYTES) {
    const bytes = await readUpTo(source, offset, Math.min(TRAILER_PIECE_BYTES, end - offset));
    if (bytes.length === 0) return;
    yield { offset, bytes };
  }
}

async function* readBlanks(source: ByteSource, blanks: Blanks, room: Uint8Array): AsyncGenerator<Stretch> {
  const { length, stride, mask } = blanks;
  const atOnce = Math.max(1, Math.floor(room.length / stride));
  for (let done = 0; done < blanks.count; done += atOnce) {
    const count = Math.min(atOnce, blanks.count - done);
    const offset = blanks.offset + done * stride;
    if (length > room.length) {
      yield* readSpan(source, offset, offset + length);
      continue;
    }
    await fill(source, offset, room.subarray(0, (count - 1) * stride + length));
    const bytes = new Uint8Array(count * length);
    for (let part = 0, at = 0; part < count; part++)
      for (let byte = 0; byte < length; byte++) bytes[at++] = room[part * stride + byte];
    if (mask && !bytes.some((byte) => byte & mask)) continue;
    yield { offset, bytes, ...(count > 1 && { repeat: { count, stride } }) };
  }
}

export class Complement {
  readonly #source: ByteSource;
  /** All before this is covered. */
  #front = 0;
  /** What is covered beyond the front, as a start and an end each. */
  #spans: [number, number][] = [];
  readonly #withBlanks: { shape: ImageShape; placement: Placement }[] = [];

  constructor(source: ByteSource) {
    this.#source = source;
  }

  /** Call before the image's rows are read: a pipe is spooled if it would drop what is needed later. */
  async cover({ shape, metadata: { placement, kept = [] }, covers = [] }: StoredImage): Promise<void> {
    for (const { offset, bytes } of kept) this.#add(offset, offset + bytes.length);
    for (const [start, end] of covers) this.#add(start, end);
    for (const [start, end] of placement ? spansOf(shape, placement) : []) this.#add(start, end);
    if (placement && hasBlanks(shape, placement)) this.#withBlanks.push({ shape, placement });
    if (this.#source.size !== undefined) return;
    this.#merge();
    if (this.#spans.length + this.#withBlanks.length > 0) await this.#source.makeSeekable();
  }

  async *pieces(): AsyncGenerator<Stretch[]> {
    let piece: Stretch[] = [];
    let length = 0;
    for await (const stretch of this.#stretches()) {
      length += stretch.bytes.length;
      if (piece.push(stretch) < TRAILER_PIECE_STRETCHES && length < TRAILER_PIECE_BYTES) continue;
      yield piece;
      [piece, length] = [[], 0];
    }
    if (piece.length > 0) yield piece;
  }

  async *#stretches(): AsyncGenerator<Stretch> {
    const source = this.#source;
    this.#merge();
    const room = new Uint8Array(this.#withBlanks.length > 0 ? PIECE_BYTES : 0);
    for (const { shape, placement } of this.#withBlanks)
      for (const blanks of blanksOf(shape, placement)) yield* readBlanks(source, blanks, room);
    let covered = this.#front;
    for (const [start, end] of this.#spans) {
      yield* readSpan(source, covered, start);
      covered = Math.max(covered, end);
    }
    if (source.size === undefined && covered > 0) await skipTo(source, covered);
    yield* readSpan(source, covered);
  }

  #add(start: number, end: number): void {
    const last = this.#spans.at(-1);
    if (last?.[1] === start) last[1] = end;
    else if (end > start) this.#spans.push([start, end]);
  }

  #merge(): void {
    this.#spans = this.#spans
      .sort((a, b) => a[0] - b[0])
      .filter(([start, end]) => {
        if (start > this.#front) return true;
        this.#front = Math.max(this.#front, end);
        return false;
      });
  }
}
