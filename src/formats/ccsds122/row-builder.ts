// Turns decoded blocks into rows of samples, on strips that overlap as the encoder's do.
import { roundUp } from '../../core/bits/integers.js';
import { bytesPerSample, type SampleArray, sampleArrayClass, sampleRange } from '../../core/image.js';
import { reserveMemory } from '../../kernels/loader.js';
import { LEVELS } from '../../stages/wavelet/plane.js';
import type { Part4 } from './header.js';
import { type Ccsds122Kernel, MARGIN_BLOCK_ROWS, prepareFloats, stripBlockRows } from './kernel.js';

const MARGIN_ROWS = 8 * MARGIN_BLOCK_ROWS;

/** Estimates keep a fraction through the inverse wavelet, up to the depth where 32 bits have room for it. */
const FRACTION_BITS = 4;
const MAX_FRACTIONAL_DEPTH = 20;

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
  /** A byte for each block held, and room for the inverse wavelet of estimates. */
  readonly #notesAt: number;
  readonly #workAt: number;
  /** Blocks held, margin included. */
  #blocks = 0;
  /** None until the image's first estimate. */
  #fractionBits = 0;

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
    this.#notesAt = this.#samplesAt + rows * width * bytesPerSample(bitDepth) + 64;
    this.#workAt = roundUp(this.#notesAt + this.#capacity, 64);
    this.end =
      format.dwt === 'float'
        ? prepareFloats(kernel, 'inverse', this.#workAt, width, rows)
        : this.#workAt + rows * this.#stride;
    reserveMemory(kernel, this.end);
    kernel.setPlaneWidth(width);
  }

  get isFull(): boolean {
    return this.#blocks === this.#capacity;
  }

  /** Call before placing the blocks of a segment that lacks any bits. */
  expectEstimates(): void {
    if (this.#fractionBits > 0 || this.#format.bitDepth > MAX_FRACTIONAL_DEPTH) return;
    this.#fractionBits = FRACTION_BITS;
    this.#rescale(8 * Math.ceil(this.#blocks / this.#across), FRACTION_BITS);
    new Uint8Array(this.#kernel.memory.buffer, this.#notesAt, this.#blocks).fill(0);
  }

  /** Takes blocks of the kernel's segment, as far as the end of a row of blocks. Returns their count. */
  place(first: number, available: number): number {
    const column = this.#blocks % this.#across;
    const count = Math.min(available, this.#across - column);
    const notes = this.#notesAt + this.#blocks;
    this.#kernel.placeBlocks(this.#blockRowAt(), column, count, first, this.#fractionBits, notes);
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
    const kept = Math.min(2 * MARGIN_BLOCK_ROWS * this.#across, this.#blocks);
    memory.copyWithin(this.#notesAt, this.#notesAt + this.#blocks - kept, this.#notesAt + this.#blocks);
    this.#blocks = kept;
    return {
      samples: new (sampleArrayClass(this.#format))(memory.buffer, this.#samplesAt, reducedRows * columns),
      clamped: clamped !== 0 && this.#reduce === 1,
    };
  }

  #blockRowAt(): number {
    return this.#planeAt + 8 * Math.floor(this.#blocks / this.#across) * this.#stride;
  }

  #rescale(rows: number, shift: number): void {
    this.#kernel.rescale(this.#planeAt, this.#planeAt, rows * this.#stride, shift, false);
  }

  #untransform(height: number): void {
    const [kernel, plane, width] = [this.#kernel, this.#planeAt, 8 * this.#across];
    const keptLevels = Math.log2(this.#reduce);
    if (this.#format.dwt === 'float') {
      // Each level of this wavelet doubles the brightness.
      const shift = -this.#fractionBits - keptLevels;
      if (keptLevels < LEVELS) kernel.inverseFloatWavelet(plane, width, height, keptLevels, 2 ** shift);
      else this.#rescale(height, shift);
    } else if (this.#fractionBits > 0) {
      kernel.inverseOfEstimates(
        plane,
        this.#workAt,
        width,
        height,
        keptLevels,
        this.#notesAt,
        this.#scratchAt,
      );
      this.#rescale(height, -this.#fractionBits);
    } else kernel.untransform(plane, width, height, keptLevels, this.#scratchAt);
  }
}
