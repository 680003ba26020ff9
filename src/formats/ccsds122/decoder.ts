// Decodes a stream to strips of rows, image after image.
import { DamageError } from '../../core/errors.js';
import { allocateSamples, type ImageShape, type SampleArray } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from '../../core/limits.js';
import { reductionOf } from '../../core/window.js';
import { damagedStream, type Part4, type SegmentHeader, stopsShort } from './header.js';
import { acquireKernel, releaseKernel } from './kernel.js';
import type { Ccsds122Assumptions } from './options.js';
import { RowBuilder } from './row-builder.js';
import { SegmentReader, truncatedStream } from './segment-reader.js';
import { MAX_EMPTY_BLOCKS, StreamState } from './stream-state.js';
import { transposeBand } from './transpose.js';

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

export interface Ccsds122DecodeOptions extends LimitOptions {
  ccsds122?: Ccsds122Assumptions;
  /** Ends at the first damage with what came before it, in place of an error. */
  salvage?: boolean;
  reduce?: number;
  onSegment?: (segment: SegmentInfo) => void;
}

/** Rows of one image of the stream. The samples are valid until the next strip is asked for. */
export interface BandStrip extends ImageShape {
  samples: SampleArray;
  image: number;
  top: number;
  isLast: boolean;
  /** The image up to the end of this strip, before any reduction. */
  fullSize: { width: number; height: number };
}

interface ImageInProgress {
  rows: RowBuilder;
  format: Part4;
  blocks: number;
  /** Every segment so far is whole, so no sample should need clamping. */
  exact: boolean;
}

export class Ccsds122Decoder {
  /** Whether the images so far may differ from their sources. */
  lossy = false;
  /** What ended a salvage, and the first row that it affects in the last image as coded. */
  damage: { error: DamageError; image: number; row: number; transposed: boolean } | undefined;
  readonly #options: Ccsds122DecodeOptions;
  readonly #kernel = acquireKernel();
  readonly #reader = new SegmentReader(this.#kernel);
  readonly #state: StreamState;
  readonly #reduce: number;
  #image = -1;
  #current: ImageInProgress | undefined;
  #segment = { blocks: 0, placed: 0, padRows: undefined as number | undefined };
  #finished = false;

  constructor(options: Ccsds122DecodeOptions = {}) {
    this.#options = options;
    this.#reduce = reductionOf(options);
    this.#state = new StreamState(options.ccsds122 ?? {}, options);
  }

  /** Undefined after the last. A transposed image comes as one strip. */
  *nextStrip(): Reading<BandStrip | undefined> {
    const pieces: SampleArray[] = [];
    for (;;) {
      const coded = yield* this.#nextCodedStrip();
      if (!coded?.transposed) return coded?.strip;
      const { strip } = coded;
      const height = strip.top + strip.height;
      checkHeldSamples('A transposed image', strip.width * height, this.#options);
      pieces.push(strip.samples.slice());
      if (!strip.isLast) continue;
      const whole = allocateSamples(strip, strip.width * height);
      for (let at = 0; pieces.length > 0; at += (pieces.shift() as SampleArray).length)
        whole.set(pieces[0], at);
      const fullSize = { width: strip.fullSize.height, height: strip.fullSize.width };
      return {
        ...strip,
        fullSize,
        top: 0,
        width: height,
        height: strip.width,
        samples: transposeBand(whole, strip.width, strip),
      };
    }
  }

  *#nextCodedStrip(): Reading<{ strip: BandStrip; transposed: boolean } | undefined> {
    while (!this.#finished) {
      const segment = this.#segment;
      const current = this.#current;
      if (current && segment.placed === segment.blocks && (segment.padRows !== undefined || this.damage)) {
        current.rows.padRow(segment.blocks - 1);
        return this.#takeStrip(segment.padRows ?? 0);
      }
      if (current?.rows.isFull) return this.#takeStrip();
      if (current && segment.placed < segment.blocks) {
        segment.placed += current.rows.place(segment.placed, segment.blocks - segment.placed);
      } else if (!current && this.#image >= 0 && (this.damage || (yield* this.#reader.isExhausted()))) {
        this.#finished = true;
        releaseKernel(this.#kernel);
      } else {
        yield* this.#readSegmentOrNoteDamage();
      }
    }
    return undefined;
  }

  #takeStrip(padRows?: number): { strip: BandStrip; transposed: boolean } {
    const { rows, format, exact } = this.#current as ImageInProgress;
    const { width, bitDepth, signed, transpose } = format;
    const top = rows.rowsDone;
    const { samples, clamped } = rows.takeRows(padRows);
    checkStreamedSamples('The image', width * rows.rowsDone, this.#options);
    if (clamped && exact && !this.damage) {
      const error = damagedStream(`it decodes to samples outside its ${bitDepth} bits, from row ${top} on`);
      if (!this.#options.salvage) throw error;
      this.damage = { error, image: this.#image, row: top, transposed: transpose };
    }
    const columns = Math.ceil(width / this.#reduce);
    const isLast = padRows !== undefined;
    if (isLast) this.#current = undefined;
    const strip = {
      image: this.#image,
      top: top / this.#reduce,
      isLast,
      fullSize: { width, height: rows.rowsDone },
      width: columns,
      height: samples.length / columns,
      bitDepth,
      signed,
      bands: 1,
      samples,
    };
    return { strip, transposed: transpose };
  }

  *#readSegmentOrNoteDamage(): Reading<void> {
    const before = this.#segment;
    const blocksBefore = this.#current?.blocks ?? 0;
    const image = this.#image + (this.#current ? 0 : 1);
    try {
      yield* this.#readSegment();
    } catch (error) {
      if (!(error instanceof DamageError) || !this.#options.salvage || this.#image < 0) throw error;
      // A segment that failed has overwritten the one before, and only its first block is sure to exist.
      if (this.#segment === before) this.#segment = { blocks: 1, placed: 1, padRows: undefined };
      const format = this.#current?.format;
      // The wavelet spreads the loss up to three rows of blocks upward.
      const row = format ? Math.max(0, 8 * (Math.floor(blocksBefore / Math.ceil(format.width / 8)) - 3)) : 0;
      this.damage = { error, image, row, transposed: format?.transpose ?? false };
    }
  }

  *#readSegment(): Reading<void> {
    const { offset } = this.#reader;
    const header = yield* this.#reader.readHeader();
    const { limits, blocks, format } = this.#state.enter(header, offset);
    const current = this.#current ?? {
      rows: new RowBuilder(this.#kernel, format, this.#reduce),
      format,
      blocks: 0,
      exact: true,
    };
    const data = yield* this.#reader.readData(
      header,
      limits,
      blocks,
      format.wordLength / 8,
      current.rows.end,
    );
    if (!this.#current) this.#image++;
    this.#current = current;
    // What is left of a truncated segment cannot vouch for more blocks than this.
    const placeable = data.isTruncated ? Math.min(blocks, 8 * data.length + MAX_EMPTY_BLOCKS) : blocks;
    this.#segment = {
      blocks: placeable,
      placed: 0,
      padRows: header.endImage && placeable === blocks ? header.padRows : undefined,
    };
    const complete = !data.isCut && !stopsShort(limits, header.bitDepthAc);
    current.blocks += blocks;
    current.exact &&= complete && format.dwt === 'integer';
    this.lossy ||= format.dwt === 'float' || (!complete && !data.isTruncated);
    this.#options.onSegment?.({ image: this.#image, offset, size: data.length, blocks, complete, ...header });
    if (data.isTruncated) throw truncatedStream(this.#reader.bytesSeen);
  }
}
