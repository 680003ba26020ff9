// Decodes a stream to strips of rows, image after image.
import { DamageError, RiceletError } from '../../core/errors.js';
import { allocateSamples, type ImageShape, type SampleArray } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkHeldSamples, checkStreamedSamples } from '../../core/limits.js';
import type { DecoderContext, StreamDecoder, StreamStrip } from '../format.js';
import { type BandGroup, type Damage, groupBands } from './band-groups.js';
import { type Dialect, hasUnequalFamilies, Recogniser } from './dialects.js';
import { damagedStream, type Part4, type SegmentHeader } from './header.js';
import { type Ccsds122Kernel, kernels } from './kernel.js';
import type { Ccsds122Assumptions } from './options.js';
import { RowBuilder } from './row-builder.js';
import { SegmentReader, truncatedStream } from './segment-reader.js';
import { MAX_EMPTY_BLOCKS, StreamState } from './stream-state.js';
import { transposeBand } from './transpose.js';

type Context = DecoderContext<Ccsds122Assumptions>;

interface ImageInProgress {
  rows: RowBuilder;
  format: Part4;
  blocks: number;
  /** Every segment so far is whole, so no sample should need clamping. */
  exact: boolean;
  /** The strips so far, if it is to be transposed. */
  held: SampleArray[];
}

/** Any segment may be the first to show whose weights they are. Unless it is a pipe, look ahead for that one. */
function* scout(reader: SegmentReader, recogniser: Recogniser, kernel: Ccsds122Kernel): Reading<void> {
  try {
    while (recogniser.isOpen) {
      const segment = yield* reader.readHeader();
      if (!hasUnequalFamilies(segment.format)) break;
      yield* reader.readData(segment, kernel.heapStart());
      if (segment.header.endImage && (yield* reader.isExhausted())) break;
    }
  } catch (error) {
    // Decoding will meet it again, after the rows before it.
    if (!(error instanceof RiceletError)) throw error;
  }
  recogniser.rewind();
}

export function* openDecoder(context: Context): Reading<StreamDecoder> {
  const kernel = kernels.acquire();
  const recogniser = new Recogniser(context.assumed?.dialect);
  const reader = (): SegmentReader =>
    new SegmentReader(kernel, new StreamState(context.assumed ?? {}, context), recogniser);
  if (context.size !== undefined) yield* scout(reader(), recogniser, kernel);
  return new Ccsds122Decoder(context, kernel, reader(), recogniser);
}

export interface SegmentInfo extends SegmentHeader {
  /** Consecutive images are counted from 0. */
  image: number;
  offset: number;
  /** In bytes, with header and fill. */
  size: number;
  blocks: number;
  /** No limit left out any of its bits. */
  complete: boolean;
}

export interface Findings {
  segments: SegmentInfo[];
  segmentCount: number;
  dialect: Dialect;
  listsAll: boolean;
}

class Ccsds122Decoder implements StreamDecoder {
  lossy = false;
  readonly reduce: number;
  readonly #context: Context;
  readonly #kernel: Ccsds122Kernel;
  readonly #reader: SegmentReader;
  readonly #recogniser: Recogniser;
  /** The stream's images at full size, as far as they have come. */
  readonly #bands: ImageShape[] = [];
  /** Only the first, unless all are to be described. */
  readonly #segments: SegmentInfo[] = [];
  #segmentCount = 0;
  #image = -1;
  #current: ImageInProgress | undefined;
  #segment = { blocks: 0, placed: 0, padRows: undefined as number | undefined };
  #damage: Damage | undefined;
  #groups: BandGroup[] | undefined;

  constructor(context: Context, kernel: Ccsds122Kernel, reader: SegmentReader, recogniser: Recogniser) {
    // Even the height is known only by decoding, so a description decodes as little as it can.
    this.reduce = context.wants === 'description' ? 8 : (context.reduce ?? 1);
    this.#context = context;
    this.#kernel = kernel;
    this.#reader = reader;
    this.#recogniser = recogniser;
  }

  get damage(): DamageError | undefined {
    return this.#damage?.error;
  }

  images(): BandGroup[] | undefined {
    return this.#groups;
  }

  findings(): Findings {
    const { dialect } = this.#recogniser;
    return {
      segments: this.#segments,
      segmentCount: this.#segmentCount,
      dialect,
      listsAll: this.#context.segments ?? false,
    };
  }

  /** A transposed image comes as one strip. */
  *nextStrip(): Reading<StreamStrip | undefined> {
    while (!this.#groups) {
      const segment = this.#segment;
      const current = this.#current;
      const isLast = segment.placed === segment.blocks && (segment.padRows !== undefined || this.#damage);
      if (current && (isLast || current.rows.isFull)) {
        if (isLast) current.rows.padRow(segment.blocks - 1);
        const strip = this.#takeStrip(current, isLast ? (segment.padRows ?? 0) : undefined);
        if (isLast) this.#current = undefined;
        if (!current.format.transpose) return strip;
        checkHeldSamples('A transposed image', strip.width * (strip.top + strip.height), this.#context);
        current.held.push(strip.samples.slice());
        if (isLast) return transposed(current.held, strip);
      } else if (current && segment.placed < segment.blocks) {
        segment.placed += current.rows.place(segment.placed, segment.blocks - segment.placed);
      } else if (!current && this.#image >= 0 && (this.#damage || (yield* this.#reader.isExhausted()))) {
        this.#groups = groupBands(this.#bands, this.#damage, this.#context.assumed?.height);
        kernels.release(this.#kernel);
        this.#recogniser.tell(this.#context.notify);
      } else {
        yield* this.#readSegmentOrNoteDamage();
      }
    }
    return undefined;
  }

  /** `padRows` marks the end of the image. */
  #takeStrip({ rows, format, exact }: ImageInProgress, padRows: number | undefined): StreamStrip {
    const { width, bitDepth, signed, transpose } = format;
    const top = rows.rowsDone;
    const { samples, clamped } = rows.takeRows(padRows);
    checkStreamedSamples('The image', width * rows.rowsDone, this.#context);
    if (clamped && exact && !this.#damage) {
      const error = damagedStream(`it decodes to samples outside its ${bitDepth} bits, from row ${top} on`);
      if (!this.#context.salvage) throw error;
      this.#damage = { error, image: this.#image, row: top, transposed: transpose };
    }
    const kind = { bitDepth, bands: 1, signed };
    const sides = transpose ? { width: rows.rowsDone, height: width } : { width, height: rows.rowsDone };
    this.#bands[this.#image] = { ...sides, ...kind };
    const columns = Math.ceil(width / this.reduce);
    const place = { firstPlane: this.#image, top: top / this.reduce };
    return { ...place, width: columns, height: samples.length / columns, ...kind, samples };
  }

  *#readSegmentOrNoteDamage(): Reading<void> {
    const before = this.#segment;
    const blocksBefore = this.#current?.blocks ?? 0;
    const image = this.#image + (this.#current ? 0 : 1);
    try {
      yield* this.#readSegment();
    } catch (error) {
      if (!(error instanceof DamageError) || !this.#context.salvage || this.#image < 0) throw error;
      // A segment that failed has overwritten the one before, and only its first block is sure to exist.
      if (this.#segment === before) this.#segment = { blocks: 1, placed: 1, padRows: undefined };
      const format = this.#current?.format;
      // The wavelet spreads the loss up to three rows of blocks upward.
      const row = format ? Math.max(0, 8 * (Math.floor(blocksBefore / Math.ceil(format.width / 8)) - 3)) : 0;
      this.#damage = { error, image, row, transposed: format?.transpose ?? false };
    }
  }

  *#readSegment(): Reading<void> {
    const segment = yield* this.#reader.readHeader();
    const { header, offset, blocks, format } = segment;
    const current = this.#current ?? {
      rows: new RowBuilder(this.#kernel, format, this.reduce),
      format,
      blocks: 0,
      exact: true,
      held: [],
    };
    const { size, complete, isTruncated } = yield* this.#reader.readData(segment, current.rows.end);
    this.#recogniser.checkGuess();
    if (!this.#current) this.#image++;
    this.#current = current;
    // What is left of a truncated segment cannot vouch for more blocks than this.
    const placeable = isTruncated ? Math.min(blocks, 8 * size + MAX_EMPTY_BLOCKS) : blocks;
    const padRows = header.endImage && placeable === blocks ? header.padRows : undefined;
    this.#segment = { blocks: placeable, placed: 0, padRows };
    if (!complete) current.rows.expectEstimates();
    current.blocks += blocks;
    current.exact &&= complete && format.dwt === 'integer';
    this.lossy ||= format.dwt === 'float' || (!complete && !isTruncated);
    if (this.#segmentCount++ === 0 || this.#context.segments)
      this.#segments.push({ image: this.#image, offset, size, blocks, complete, ...header });
    if (isTruncated) throw truncatedStream(this.#reader.bytesSeen);
  }
}

/** Joins an image's strips, letting go of each in turn. */
function transposed(strips: SampleArray[], last: StreamStrip): StreamStrip {
  const height = last.top + last.height;
  const whole = allocateSamples(last, last.width * height);
  for (let at = 0; strips.length > 0; at += (strips.shift() as SampleArray).length) whole.set(strips[0], at);
  return {
    ...last,
    top: 0,
    width: height,
    height: last.width,
    samples: transposeBand(whole, last.width, last),
  };
}
