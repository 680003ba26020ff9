// Turns decoded blocks into rows of samples, on strips that overlap as the encoder's do.
import { roundUp } from '../../core/bits/integers.js';
import { bytesPerSample, type SampleArray, sampleArrayClass, sampleRange } from '../../core/image.js';
import { reserveMemory } from '../../kernels/loader.js';
import { inverseFloatWavelet } from '../../stages/wavelet/float.js';
import { forEachSubbandRow } from '../../stages/wavelet/kernel-planes.js';
import type { Part4 } from './header.js';
import { type Ccsds122Kernel, configureKernel, MARGIN_BLOCK_ROWS, stripBlockRows } from './kernel.js';

const MARGIN_ROWS = 8 * MARGIN_BLOCK_ROWS;

/** Estimates keep a fraction through the inverse wavelet, up to the depth where 32 bits have room for it. */
const FRACTION_BITS = 4;
const MAX_FRACTIONAL_DEPTH = 20;
/** From a segment that stops in this plane or above, the integer wavelet's rounding is only added noise. */
const COARSE_PLANE = 3;
/** Each of six roundings in equation 6 takes 1/8 off LL3 on average, which fractions do not put back. */
const DC_ROUNDING_BIAS = 0.75 * 2 ** FRACTION_BITS;

export class RowBuilder {
  /** The first address that it leaves free. */
  readonly end: number;
  /** Rows given out so far, at full size. */
  rowsDone = 0;
  readonly #kernel: Ccsds122Kernel;
  readonly #format: Part4;
  readonly #reduce: number;
  readonly #across: number;
  readonly #stride: number;
  readonly #capacity: number;

  readonly #scratchAt: number;
  readonly #planeAt: number;
  readonly #savedAt: number;
  readonly #samplesAt: number;
  #floats: Float64Array | undefined;
  /** Blocks held, margin included. */
  #blocks = 0;
  #fractionBits = 0;
  /** How many of the latest blocks may have fractions. A strip with any other must stay exact. */
  #coarseBlocks = 0;

  constructor(kernel: Ccsds122Kernel, format: Part4, reduce: number) {
    const { width, bitDepth } = format;
    this.#kernel = kernel;
    this.#format = format;
    this.#reduce = reduce;
    this.#across = Math.ceil(width / 8);
    this.#stride = kernel.strideOf(width);
    const rows = 8 * stripBlockRows(width) + 2 * MARGIN_ROWS;
    this.#capacity = (rows / 8) * this.#across;
    this.#scratchAt = kernel.heapStart();
    this.#planeAt = this.#scratchAt + this.#stride + 64;
    this.#savedAt = this.#planeAt + rows * this.#stride;
    this.#samplesAt = this.#savedAt + 2 * MARGIN_ROWS * this.#stride;
    this.end = roundUp(this.#samplesAt + rows * width * bytesPerSample(bitDepth) + 64, 64);
    reserveMemory(kernel, this.end);
    configureKernel(kernel, format);
  }

  get isFull(): boolean {
    return this.#blocks === this.#capacity;
  }

  /** Takes blocks of the kernel's segment, as far as the end of a row of blocks. Returns their count. */
  place(first: number, available: number): number {
    const column = this.#blocks % this.#across;
    const count = Math.min(available, this.#across - column);
    const { dwt, bitDepth } = this.#format;
    const isCoarse =
      bitDepth <= MAX_FRACTIONAL_DEPTH &&
      (dwt === 'float' || this.#kernel.lowestPlaneBegun() >= COARSE_PLANE);
    const fractionBits = isCoarse && this.#coarseBlocks >= this.#blocks ? FRACTION_BITS : 0;
    const heldBytes = 8 * Math.ceil(this.#blocks / this.#across) * this.#stride;
    if (fractionBits !== this.#fractionBits)
      this.#kernel.rescale(this.#planeAt, heldBytes, fractionBits - this.#fractionBits);
    this.#fractionBits = fractionBits;
    this.#coarseBlocks = isCoarse ? this.#coarseBlocks + count : 0;
    const dcBias = fractionBits > 0 && dwt === 'integer' ? DC_ROUNDING_BIAS : 0;
    this.#kernel.placeBlocks(this.#blockRowAt(), column, count, first, fractionBits, dcBias);
    this.#blocks += count;
    return count;
  }

  /** Completes a row of blocks by repeating the segment's block `last`, which keeps the rows above it smooth. */
  padRow(last: number): void {
    while (this.#blocks % this.#across !== 0) this.place(last, 1);
  }

  /**
   * The rows that are final, as a view of the kernel's memory, and whether any was clamped to the depth.
   * `padRows` marks the end of the image.
   */
  takeRows(padRows?: number): { samples: SampleArray; clamped: boolean } {
    const { width, bitDepth } = this.#format;
    const memory = new Uint8Array(this.#kernel.memory.buffer);
    const held = (8 * this.#blocks) / this.#across;
    const overlap = 2 * MARGIN_ROWS * this.#stride;
    const heldEnd = this.#planeAt + held * this.#stride;
    if (padRows === undefined) memory.copyWithin(this.#savedAt, heldEnd - overlap, heldEnd);
    this.#untransform(held);

    const first = this.rowsDone === 0 ? 0 : MARGIN_ROWS;
    const rows = held - (padRows ?? MARGIN_ROWS) - first;
    const { min, max } = sampleRange(this.#format);
    const [columns, reducedRows] = [Math.ceil(width / this.#reduce), Math.ceil(rows / this.#reduce)];
    const clamped = this.#kernel.storeRows(
      this.#planeAt + first * this.#stride,
      this.#stride * this.#reduce,
      columns,
      reducedRows,
      min,
      max,
      this.#samplesAt,
      bytesPerSample(bitDepth),
    );
    this.rowsDone += rows;
    if (padRows === undefined) memory.copyWithin(this.#planeAt, this.#savedAt, this.#savedAt + overlap);
    this.#blocks = 2 * MARGIN_BLOCK_ROWS * this.#across;
    return {
      samples: new (sampleArrayClass(this.#format))(memory.buffer, this.#samplesAt, reducedRows * columns),
      clamped: clamped !== 0 && this.#reduce === 1,
    };
  }

  #blockRowAt(): number {
    return this.#planeAt + 8 * Math.floor(this.#blocks / this.#across) * this.#stride;
  }

  #untransform(height: number): void {
    const reduce = this.#reduce;
    if (this.#format.dwt === 'integer') {
      this.#kernel.untransform(this.#planeAt, this.#format.width, height, Math.log2(reduce), this.#scratchAt);
      if (this.#fractionBits > 0)
        this.#kernel.rescale(this.#planeAt, height * this.#stride, -this.#fractionBits);
      return;
    }
    const width = 8 * this.#across;
    this.#floats ??= new Float64Array(64 * this.#capacity);
    const plane = { width, height, values: this.#floats.subarray(0, width * height) };
    forEachSubbandRow(this.#kernel, this.#planeAt, plane, (row, index) => plane.values.set(row, index));
    inverseFloatWavelet(plane, Math.log2(reduce));
    const scale = 2 ** -this.#fractionBits / reduce;
    for (let y = 0; y < height / reduce; y++) {
      const row = new Int32Array(
        this.#kernel.memory.buffer,
        this.#planeAt + y * reduce * this.#stride,
        width / reduce,
      );
      for (let x = 0; x < row.length; x++) row[x] = Math.round(plane.values[y * width + x] * scale);
    }
  }
}
