// Encodes one band as one image. The wavelet runs on strips that overlap by its reach, which gives
// exactly the coefficients of the whole image with only a few rows in memory.

import { roundUp } from '../../core/bits/integers.js';
import {
  allocateSamples,
  biasOf,
  bytesPerSample,
  checkSampleRange,
  type ImageShape,
  type SampleArray,
  sampleArrayClass,
  typedArrayName,
} from '../../core/image.js';
import { checkHeldSamples, type LimitOptions } from '../../core/limits.js';
import { reserveMemory } from '../../kernels/loader.js';
import { measureSamples } from '../../kernels/measures.js';
import { kernels, MARGIN_BLOCK_ROWS, prepareFloats, setWeights, stripBlockRows } from './kernel.js';
import { type Ccsds122Options, type EncodingPlan, planEncoding } from './options.js';
import { SegmentWriter } from './segment-writer.js';
import { transposeBand } from './transpose.js';

const MARGIN_ROWS = 8 * MARGIN_BLOCK_ROWS;

export class BandEncoder {
  readonly #shape: ImageShape;
  readonly #band: number;
  readonly #plan: EncodingPlan;
  readonly #kernel = kernels.acquire();
  readonly #segments: SegmentWriter;
  readonly #scratchAt: number;
  readonly #planeAt: number;
  readonly #samplesAt: number;
  readonly #capacity: number;
  /** A band to be transposed has to be whole first. */
  readonly #whole: SampleArray | undefined;
  #received = 0;
  /** The image row that the held rows start at, and their count. */
  #top = 0;
  #rows = 0;

  /** `follows` says that another image comes before this one in the stream. */
  constructor(shape: ImageShape, band: number, options: Ccsds122Options & LimitOptions, follows: boolean) {
    const kernel = this.#kernel;
    this.#shape = shape;
    this.#band = band;
    this.#plan = planEncoding(shape, options);
    const { part4, height } = this.#plan;
    if (part4.transpose) {
      checkHeldSamples('A band to transpose', shape.width * shape.height, options);
      this.#whole = allocateSamples(shape, shape.width * shape.height);
    }
    this.#capacity = Math.min(8 * stripBlockRows(part4.width) + 2 * MARGIN_ROWS, roundUp(height, 8));
    const stride = kernel.strideOf(part4.width);
    this.#scratchAt = kernel.heapStart();
    this.#planeAt = this.#scratchAt + stride + 64;
    this.#samplesAt = this.#planeAt + stride * this.#capacity;
    let end = roundUp(
      this.#samplesAt + this.#capacity * part4.width * bytesPerSample(shape.bitDepth) + 64,
      64,
    );
    if (part4.dwt === 'float') end = prepareFloats(kernel, 'forward', end, part4.width, this.#capacity);
    reserveMemory(kernel, end);
    setWeights(kernel, part4);
    kernel.setPlaneWidth(part4.width);
    this.#segments = new SegmentWriter(kernel, this.#plan, end, follows);
  }

  /** Final once the last row is in. */
  get lossy(): boolean {
    return this.#segments.lossy || this.#plan.part4.dwt === 'float';
  }

  /** Takes the next whole rows. Yields the finished segments, each valid until the next is asked for. */
  *push(samples: SampleArray): Generator<Uint8Array> {
    const { width, height } = this.#shape;
    const top = this.#received;
    const refuseOutOfRange = (): void => checkSampleRange(this.#shape, samples, top, this.#band);
    if (this.#whole || typedArrayName(samples) !== sampleArrayClass(this.#shape).name) refuseOutOfRange();
    this.#received += samples.length / width;
    if (this.#whole) {
      this.#whole.set(samples, top * width);
      if (this.#received < height) return;
    }
    yield* this.#addRows(
      this.#whole ? transposeBand(this.#whole, width, this.#shape) : samples,
      refuseOutOfRange,
    );
    if (this.#received === height) kernels.release(this.#kernel);
  }

  #held(): SampleArray {
    return new (sampleArrayClass(this.#shape))(
      this.#kernel.memory.buffer,
      this.#samplesAt,
      this.#rows * this.#plan.part4.width,
    );
  }

  *#addRows(samples: SampleArray, refuseOutOfRange: () => void): Generator<Uint8Array> {
    const { width, bitDepth } = this.#plan.part4;
    for (let offset = 0; offset < samples.length; ) {
      const piece = samples.subarray(offset, offset + (this.#capacity - this.#rows) * width);
      offset += piece.length;
      this.#rows += piece.length / width;
      const added = this.#held().subarray(-piece.length);
      added.set(piece);
      if (measureSamples(this.#kernel, added, biasOf(this.#shape))[1] >= 2 ** bitDepth) refuseOutOfRange();
      if (this.#rows === this.#capacity || this.#top + this.#rows === this.#plan.height)
        yield* this.#codeStrip();
    }
  }

  *#codeStrip(): Generator<Uint8Array> {
    const { width } = this.#plan.part4;
    this.#transform();
    const end = this.#top + this.#rows === this.#plan.height ? this.#rows : this.#rows - MARGIN_ROWS;
    for (let row = this.#top === 0 ? 0 : MARGIN_ROWS; row < end; row += 8) {
      yield* this.#segments.addBlockRow(this.#planeAt + row * this.#kernel.strideOf(width));
    }
    if (end === this.#rows) return;
    const dropped = end - MARGIN_ROWS;
    this.#held().copyWithin(0, dropped * width);
    this.#top += dropped;
    this.#rows -= dropped;
  }

  #transform(): void {
    const { width, dwt, bitDepth } = this.#plan.part4;
    const transform = dwt === 'integer' ? this.#kernel.transform : this.#kernel.transformToFloats;
    const size = bytesPerSample(bitDepth);
    transform(this.#samplesAt, size, width, this.#rows, biasOf(this.#shape), this.#planeAt, this.#scratchAt);
  }
}
