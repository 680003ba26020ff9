// The kernel's memory for one stack of planes.
import { roundUp } from '../../../core/bits/integers.js';
import type { SampleArray } from '../../../core/image.js';
import { reserveMemory } from '../../../kernels/loader.js';
import { predictiveKernel } from './kernel.js';
import { FIXED_SCALE_TERMS, Field, Gain, isAvailable, isCorner, type Term } from './terms.js';

/** A stack of planes of integers. */
export interface Planes {
  width: number;
  height: number;
  bands: number;
  /** Plane after plane. */
  values: SampleArray;
  /** Bounds of the valid values, as `values` reads them. */
  least: number;
  most: number;
  /** Nonzero where a sample is coded: for one plane, which all then share, or for each. */
  valid?: Uint8Array | undefined;
}

// As in assembly/predictive.
export const LANES = 16;
const FIELD_BYTES = 80;
const STEP_BYTES = 4 * FIELD_BYTES;
const REACH_BYTES = 16 * STEP_BYTES;
const BLOCK_STEPS = 32;
export const EXCERPT_STEPS = 64;
const SUM_WORDS = 64 * 3;
const Model = {
  pivot: 7,
  steering: 8,
  isSteered: 11,
  scale: SUM_WORDS,
  corners: 2 * SUM_WORDS,
  floats: 3 * SUM_WORDS,
};
/** The weights of pairs count in units of 2 to the minus this. */
export const FRACTION_BITS = 12;

/** Columns between one strip's end and the next one's start, which no term reaches across. */
const GAP = 4;
/** The kernel's loops run a little past their data. */
const SLACK = 256;

/** Limits of the format, which bound a decoder's memory and time. */
const MAX_STEPS = 2 ** 16;
const MAX_TOTAL_STEPS = 2 ** 20;

/** Rows follow each other closely where no term looks further right than the north-east. */
const SHORT_LAG = 2;
const LONG_LAG = 4;

function measure({ width, height }: Planes, lag: number): { period: number; steps: number } {
  const period = Math.max(width + GAP, LANES * lag);
  const last = height - 1;
  return { period, steps: Math.floor(last / LANES) * period + (last % LANES) * lag + width };
}

export function withinLimits(planes: Planes): boolean {
  const { steps } = measure(planes, LONG_LAG);
  return (planes.bands === 1 || steps <= MAX_STEPS) && steps * planes.bands <= MAX_TOTAL_STEPS;
}

/** Whether differences may need more than 16 bits, and so are multiplied as floats. */
export function isDeep({ least, most }: Planes): boolean {
  return most - least >= 2 ** 16;
}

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
  readonly #runBytes: number;
  /** The addresses of the last few planes' main records, and of their records of floats. */
  readonly #records: number[];
  readonly #floatRecords: number[];
  #end = this.kernel.heapStart();
  #plane = 0;
  #words = new Int32Array(0);
  #floats = new Float32Array(0);

  /** Keeps records for as many planes as `terms` need. */
  constructor(planes: Planes, terms: Term[]) {
    const { bands, values, least, most } = planes;
    this.#lag = terms.some(({ dx }) => dx > 1) ? LONG_LAG : SHORT_LAG;
    const { period, steps } = measure(planes, this.#lag);
    this.planes = planes;
    this.span = most - least;
    this.isDeep = isDeep(planes);
    this.steps = steps;
    this.excerpts = bands === 1 && steps > 6000 ? Math.max(48, Math.floor(steps / 280)) : 0;
    this.records = this.excerpts * EXCERPT_STEPS || steps;
    this.#period = period;
    // An odd number of cache lines keeps the runs out of each other's way.
    this.#runBytes = roundUp((steps + BLOCK_STEPS) * values.BYTES_PER_ELEMENT, 128) + 64;
    this.#runsAt = this.allocate(LANES * this.#runBytes);
    const keep = (length: number): number[] =>
      Array.from({ length: Math.min(bands, length) }, () =>
        this.allocate(REACH_BYTES + (this.records + BLOCK_STEPS) * STEP_BYTES),
      );
    const reach = (some: Term[]): number => 1 + Math.max(2, ...some.map(({ back }) => back));
    this.#records = keep(reach(terms.filter(isCorner)));
    this.#floatRecords = this.isDeep || bands > 1 ? keep(reach(terms)) : this.#records;
    this.kernel.setGeometry(this.#lag, period, steps, this.allocate(4 * steps), this.allocate(128 * period));
    this.kernel.setRuns(this.#runsAt, this.#runBytes, values.BYTES_PER_ELEMENT, least, this.span);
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
      const runs = this.bytes(this.#runsAt, LANES * this.#runBytes).fill(0);
      for (let row = 0; row < height; row++) {
        const at = this.#rowStart(row, 1);
        if (valid) runs.set(valid.subarray(start + row * width, start + (row + 1) * width), at);
        else runs.fill(1, at, at + width);
      }
      this.kernel.markValid(this.#runsAt, this.#runBytes);
    }
    const earlier = this.#record(Field.value, Math.min(plane, 1));
    this.kernel.setRecords(this.#record(Field.value, 0), this.#record(Field.level, 0), earlier);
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

  /** `weights` starts with the constant. The last terms must be the fixed ones. */
  setScale(terms: Term[], weights: number[]): void {
    this.#setFloats(Model.scale, terms.slice(0, -FIXED_SCALE_TERMS), weights);
    this.#floats.set(weights.slice(-FIXED_SCALE_TERMS));
  }

  /** Without weights, this only lists the terms' neighbours. */
  setPredictor(terms: Term[], weights: number[], pivot: number): void {
    this.#setFloats(Model.floats, terms, weights);
    const words = this.#words.fill(0, Model.steering, Model.steering + 3);
    this.#floats[Model.pivot] = pivot;
    const unit = 1 << FRACTION_BITS;
    const pairs: number[][] = [[], [], []];
    const offsets: number[] = [];
    for (let index = 0; index < terms.length && !this.isDeep; index++) {
      const term = terms[index];
      if (term.field !== Field.across || !isAvailable(term, this.#plane)) continue;
      pairs[term.gain].push(((weights[index + 1] * unit) & 0xffff) | ((weights[index + 2] * unit) << 16));
      if (term.gain === Gain.one) offsets.push(this.#offset(Field.corner, term));
    }
    words.set(pairs[Gain.slant], Model.steering);
    words[Model.isSteered] = Number(pairs[Gain.slant].length > 0);
    let at = Model.corners;
    for (let place = 0; place < offsets.length; place++) {
      const plain = pairs[Gain.one][place];
      const quiet = pairs[Gain.quietness][place] ?? 0;
      if (weights.length > 0 && plain === 0 && quiet === 0) continue;
      at += 3;
      words[at] = offsets[place];
      words[at + 1] = plain;
      words[at + 2] = quiet;
    }
    words[Model.corners] = 4 * (at - Model.corners);
  }

  #setFloats(start: number, terms: Term[], weights: number[]): void {
    if (this.#words.length === 0) {
      this.#words = new Int32Array(this.kernel.memory.buffer, this.kernel.model());
      this.#floats = new Float32Array(this.kernel.memory.buffer, this.kernel.model());
    }
    let at = start;
    this.#floats[at + 1] = weights[0] ?? 0;
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index];
      if (!isAvailable(term, this.#plane) || (isCorner(term) && !this.isDeep)) continue;
      at += 3;
      this.#words[at] = this.#offset(term.field, term);
      this.#floats[at + 1] = weights[index + 1] ?? 0;
    }
    this.#words[start] = 4 * (at - start);
  }

  #offset(field: number, { dx, dy, back }: Term): number {
    const record =
      this.#record(field, back) - this.#record(Field.value, 0) + (dx + this.#lag * dy) * STEP_BYTES;
    return record + REACH_BYTES + (field % 4) * FIELD_BYTES + 4 * (4 + dy);
  }

  #record(field: number, back: number): number {
    const records = field < Field.across ? this.#records : this.#floatRecords;
    return records[(this.#plane - back) % records.length];
  }

  #rowStart(row: number, sampleBytes: number): number {
    const lane = row % LANES;
    return lane * this.#runBytes + (((row - lane) / LANES) * this.#period + lane * this.#lag) * sampleBytes;
  }
}
