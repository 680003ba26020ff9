// The kernel's memory for one stack of planes.
import { roundUp } from '../../../core/bits/integers.js';
import { reserveMemory } from '../../../kernels/loader.js';
import { predictiveKernel } from './kernel.js';
import { isDeep, LANES, LONG_LAG, measure, type Planes, SHORT_LAG } from './planes.js';
import { Field, isCorner, type Term } from './terms.js';

// As in assembly/predictive.
const FIELD_BYTES = 80;
const STEP_BYTES = 4 * FIELD_BYTES;
const REACH_BYTES = 16 * STEP_BYTES;
const BLOCK_STEPS = 32;
export const EXCERPT_STEPS = 64;

/** Records of more steps than this would leave the cache. */
const MAX_WHOLE_STEPS = 6000;
const MIN_EXCERPTS = 48;
const EXCERPT_SPACING = 280;

/** The kernel's loops run a little past their data. */
const SLACK = 256;

export class Workspace {
  readonly kernel = predictiveKernel();
  readonly planes: Planes;
  readonly span: number;
  readonly isDeep: boolean;
  readonly steps: number;
  /** A large lone plane is never held whole: this many excerpts stand for it in the fit. Otherwise 0. */
  readonly excerpts: number;
  /** The steps that have records at once. */
  readonly records: number;
  readonly #lag: number;
  readonly #period: number;
  readonly #runsAt: number;
  /** The addresses of the last few planes' main records, and of their records of floats. */
  readonly #records: number[];
  readonly #floatRecords: number[];
  #end = this.kernel.heapStart();
  #plane = 0;

  /** Keeps records for as many planes as `terms` need. */
  constructor(planes: Planes, terms: Term[]) {
    const { bands, values, least, most } = planes;
    this.#lag = terms.some(({ dx }) => dx > 1) ? LONG_LAG : SHORT_LAG;
    const { period, steps } = measure(planes, this.#lag);
    this.planes = planes;
    this.span = most - least;
    this.isDeep = isDeep(planes);
    this.steps = steps;
    this.excerpts =
      bands === 1 && steps > MAX_WHOLE_STEPS
        ? Math.max(MIN_EXCERPTS, Math.floor(steps / EXCERPT_SPACING))
        : 0;
    this.records = this.excerpts * EXCERPT_STEPS || steps;
    this.#period = period;
    const runBytes = this.#runBytes(values.BYTES_PER_ELEMENT);
    this.#runsAt = this.allocate(LANES * runBytes);
    const keep = (length: number): number[] =>
      Array.from({ length: Math.min(bands, length) }, () =>
        this.allocate(REACH_BYTES + (this.records + BLOCK_STEPS) * STEP_BYTES),
      );
    const reach = (some: Term[]): number => 1 + Math.max(2, ...some.map(({ back }) => back));
    this.#records = keep(reach(terms.filter(isCorner)));
    this.#floatRecords = this.isDeep || !terms.every(isCorner) ? keep(reach(terms)) : this.#records;
    this.kernel.setGeometry(this.#lag, period, steps, this.allocate(4 * steps), this.allocate(128 * period));
    this.kernel.setRuns(this.#runsAt, runBytes, values.BYTES_PER_ELEMENT, least, this.span);
  }

  /** Returns an address with slack on both sides. Views of the memory do not survive this. */
  allocate(length: number): number {
    const start = roundUp(this.#end, 64) + SLACK;
    this.#end = start + length;
    reserveMemory(this.kernel, this.#end + SLACK);
    return start;
  }

  bytes(start: number, length: number): Uint8Array {
    return new Uint8Array(this.kernel.memory.buffer, start, length);
  }

  /** Sets the range of contexts that expected errors are graded into. */
  setContexts(first: number, last: number): void {
    if (this.span < 2 ** 30) this.kernel.setBounds(0, this.span, first, last);
    else this.kernel.setBounds(-(2 ** 31), 2 ** 31 - 1, first, last);
  }

  beginPlane(plane: number): void {
    const { width, height, valid } = this.planes;
    const start = plane * width * height;
    this.#plane = plane;
    if (plane === 0 || (valid && start < valid.length)) {
      const stride = this.#runBytes(1);
      const runs = this.bytes(this.#runsAt, LANES * stride).fill(0);
      for (let row = 0; row < height; row++) {
        const at = this.#rowStart(row, 1);
        if (valid) runs.set(valid.subarray(start + row * width, start + (row + 1) * width), at);
        else runs.fill(1, at, at + width);
      }
      this.kernel.markValid(this.#runsAt, stride);
    }
    const earlier = this.#record(Field.value, Math.min(plane, 1));
    this.kernel.setRecords(this.#record(Field.value, 0), this.#record(Field.level, 0), earlier, this.isDeep);
  }

  /** Copies the plane's rows to the kernel, or from it. */
  copyRows(toKernel: boolean): void {
    const { width, height, values } = this.planes;
    const size = values.BYTES_PER_ELEMENT;
    const length = width * size;
    const { buffer } = this.kernel.memory;
    const runs = new Uint8Array(buffer, this.#runsAt);
    const plane = new Uint8Array(
      values.buffer,
      values.byteOffset + this.#plane * height * length,
      height * length,
    );
    for (let row = 0; row < height; row++) {
      const at = this.#rowStart(row, size);
      if (toKernel) runs.set(plane.subarray(row * length, (row + 1) * length), at);
      else plane.set(runs.subarray(at, at + length), row * length);
    }
  }

  get plane(): number {
    return this.#plane;
  }

  /** From a step's address to a field at a term's neighbour. */
  offsetOf(field: number, { dx, dy, back }: Term): number {
    const record =
      this.#record(field, back) - this.#record(Field.value, 0) + (dx + this.#lag * dy) * STEP_BYTES;
    return record + REACH_BYTES + (field % 4) * FIELD_BYTES + 4 * (4 + dy);
  }

  #record(field: number, back: number): number {
    const records = field < Field.across ? this.#records : this.#floatRecords;
    return records[(this.#plane - back) % records.length];
  }

  /** An odd number of cache lines keeps the runs out of each other's way. */
  #runBytes(sampleBytes: number): number {
    return roundUp((this.steps + BLOCK_STEPS) * sampleBytes, 128) + 64;
  }

  #rowStart(row: number, sampleBytes: number): number {
    const lane = row % LANES;
    return (
      lane * this.#runBytes(sampleBytes) +
      (((row - lane) / LANES) * this.#period + lane * this.#lag) * sampleBytes
    );
  }
}
