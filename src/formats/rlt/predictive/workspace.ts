// The kernel's memory for one stack of planes.
import { roundUp } from '../../../core/bits/integers.js';
import { bytesOf, type SampleArray } from '../../../core/image.js';
import { reserveMemory } from '../../../kernels/loader.js';
import { predictiveKernel } from './kernel.js';
import { Field, isAvailable, type Term } from './terms.js';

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
const LAG = 4;
const STEP_BYTES = 80;
export const BLOCK_STEPS = 32;
const SUM_WORDS = 48 * 3;

/** Columns between one strip's end and the next one's start, which no term reaches across. */
const GAP = 4;
/** No term reaches further than this many steps, either way. */
const REACH = 20;
/** The kernel's loops run a little past their data. */
export const SLACK = 256;

/** Limits of the format, which bound a decoder's memory and time. */
const MAX_STEPS = 2 ** 17;
const MAX_TOTAL_STEPS = 2 ** 20;

function measure({ width, height }: Planes): { period: number; steps: number } {
  const period = Math.max(width + GAP, LANES * LAG);
  const last = height - 1;
  const lastRowEnd = Math.floor(last / LANES) * period + (last % LANES) * LAG + width;
  return { period, steps: lastRowEnd };
}

export function withinLimits(planes: Planes): boolean {
  const { steps } = measure(planes);
  return steps <= MAX_STEPS && steps * planes.bands <= MAX_TOTAL_STEPS;
}

export class Workspace {
  readonly kernel = predictiveKernel();
  readonly planes: Planes;
  readonly steps: number;
  /** A block is half of the lanes for BLOCK_STEPS steps. */
  readonly blocks: number;
  readonly choicesAt: number;
  readonly #period: number;
  readonly #planeAt: number;
  /** For each field, its address in each of the last few planes. */
  readonly #fields: number[][];
  #end = this.kernel.heapStart();
  #plane = 0;
  #words = new Int32Array(0);
  #floats = new Float32Array(0);

  /** Keeps each field for as many planes as `terms` need. */
  constructor(planes: Planes, terms: Term[]) {
    const { width, height, bands, values } = planes;
    const { period, steps } = measure(planes);
    this.planes = planes;
    this.steps = steps;
    this.#period = period;
    this.blocks = 2 * Math.ceil(steps / BLOCK_STEPS);
    this.choicesAt = this.allocate(this.blocks);
    this.#planeAt = this.allocate(width * height * values.BYTES_PER_ELEMENT);
    this.#fields = Object.values(Field).map((field) => {
      const depth = 1 + Math.max(1, ...terms.map((term) => (term.field === field ? term.back : 0)));
      const copies =
        field === Field.change ? Math.max(1, Math.min(depth, bands - 1)) : Math.min(depth, bands);
      const allocateOne = (): number =>
        this.allocate((steps + period + 2 * REACH) * STEP_BYTES) + REACH * STEP_BYTES + 16;
      return Array.from({ length: copies }, allocateOne);
    });
    this.kernel.setGeometry(width, height, period, steps, this.allocate(2 * steps), this.allocate(2 * steps));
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
    const span = this.planes.most - this.planes.least;
    if (span < 2 ** 30) this.kernel.setBounds(0, span, first, last);
    else this.kernel.setBounds(-(2 ** 31), 2 ** 31 - 1, first, last);
  }

  beginPlane(plane: number): void {
    const { width, height, valid } = this.planes;
    const area = width * height;
    this.#plane = plane;
    if (valid && plane * area < valid.length) {
      this.bytes(this.#planeAt, area).set(valid.subarray(plane * area, (plane + 1) * area));
      this.kernel.markValid(this.#planeAt, width);
    } else if (plane === 0) {
      this.bytes(this.#planeAt, width).fill(1);
      this.kernel.markValid(this.#planeAt, 0);
    }
    const fields = this.#fields.map((_, field) => this.#address(field));
    const earlier = (field: number): number => (plane === 0 ? 0 : this.#address(field, 1));
    this.kernel.setFields(...fields, earlier(Field.value), earlier(Field.roughness));
    for (let field = 0; field < fields.length; field++) this.#surround(field, 0);
  }

  /** Sets the error that is supposed above and before the plane. */
  setTypicalError(typical: number): void {
    this.#surround(Field.error, typical);
    this.#surround(Field.trend, typical);
  }

  loadValues(): void {
    const { values, least } = this.planes;
    const plane = this.#planeBytes();
    this.bytes(this.#planeAt, plane.length).set(plane);
    this.kernel.loadPlane(this.#planeAt, values.BYTES_PER_ELEMENT, least, this.#address(Field.value));
  }

  storeValues(): void {
    const { values, least, most } = this.planes;
    const plane = this.#planeBytes();
    this.kernel.storePlane(
      this.#planeAt,
      values.BYTES_PER_ELEMENT,
      least,
      most - least,
      this.#address(Field.value),
    );
    plane.set(this.bytes(this.#planeAt, plane.length));
  }

  /** Sum 0 is the expected error, and the rest are predictors. `weights` starts with the constant. */
  setSum(sum: number, terms: Term[], weights: ArrayLike<number>): void {
    if (this.#words.length === 0) {
      this.#words = new Int32Array(this.kernel.memory.buffer, this.kernel.sums());
      this.#floats = new Float32Array(this.kernel.memory.buffer, this.kernel.sums());
    }
    const words = this.#words;
    const floats = this.#floats;
    const start = sum * SUM_WORDS;
    let at = start;
    floats[at + 1] = floats[at + 2] = weights[0];
    for (let index = 0; index < terms.length; index++) {
      const { field, dx, dy, back } = terms[index];
      if (!isAvailable(terms[index], this.#plane)) continue;
      at += 3;
      words[at] = this.#address(field, back) + (dx + LAG * dy) * STEP_BYTES + 4 * dy;
      floats[at + 1] = floats[at + 2] = weights[index + 1];
    }
    words[start] = 4 * (at - start);
  }

  #address(field: number, back = 0): number {
    const copies = this.#fields[field];
    return copies[(this.#plane - back) % copies.length];
  }

  #surround(field: number, value: number): void {
    this.kernel.fillSurroundings(this.#address(field), REACH, this.#period - LANES * LAG, value);
  }

  #planeBytes(): Uint8Array {
    const area = this.planes.width * this.planes.height;
    return bytesOf(this.planes.values.subarray(this.#plane * area, (this.#plane + 1) * area));
  }
}
