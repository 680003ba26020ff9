// One image's state in a kernel's memory: a strip, and what the predictor and the coders carry over.
import { roundUp } from '../../core/bits/integers.js';
import { RiceletError } from '../../core/errors.js';
import { biasOf } from '../../core/image.js';
import { checkHeldSamples, type LimitOptions } from '../../core/limits.js';
import { reserveMemory } from '../../kernels/loader.js';
import { configure, type Kernel, kernels } from './kernel.js';
import { ofBand } from './lists.js';
import { CODES, ESCAPES, lowEntropyTables, THRESHOLDS } from './low-entropy.js';
import type { PerBand } from './options.js';
import type { Limits, Plan } from './plan.js';

/** Rows of every band, or in band-sequential order of `band` alone. */
export interface Strip {
  band: number;
  top: number;
  rows: number;
}

const STRIP_SAMPLES = 2 ** 17;
/** The kernel counts the bits of a strip in 32. */
const MAX_FRAME_SAMPLES = 2 ** 24;
/** Deeper samples would overflow the vector lanes. */
const MAX_VECTOR_DEPTH = 24;
/** Kernels run this far past both ends of an area. */
const MARGIN = 128;
/** The words of a band's record, as in the kernel's band.ts. */
const BAND = { offsets: 20, maxError: 40, relativeError: 41, damping: 42, offset: 43, words: 44 };

/** Equations 33 to 35, in the kernel's order. */
function initialWeights(plan: Plan, band: number): number[] {
  const { weightInit, weightResolution } = plan;
  const unit = 2 ** (weightResolution + 3 - plan.weightInitResolution);
  const weights = weightInit?.[band].map((value) => value * unit + Math.ceil(unit / 2 - 1)) ?? [];
  const [north, west, northWest] =
    weightInit && plan.predictionMode === 'full' ? weights.splice(0, 3) : [0, 0, 0];
  for (
    let weight = 7 << (weightResolution - 3);
    weights.length < Math.min(band, plan.predictionBands);
    weight >>= 3
  )
    weights.push(weight);
  return [northWest, north, west, -(2 ** weightResolution), ...weights];
}

/** Equations 58 and 59, or 5.4.3.3.4.3. */
function initialAccumulator(plan: Plan, band: number): number {
  if (plan.coder === 'hybrid') return ofBand(plan.hybridAccumulator, band);
  const given = ofBand(plan.accumulatorInit, band);
  const k = Math.max(given, 2 * given + plan.bitDepth - 30);
  return Math.floor((3 * 2 ** (k + 6) - 49) * 2 ** (plan.countExponent - 7));
}

export class Workspace {
  readonly plan: Plan;
  readonly kernel: Kernel;
  /** The bands of a strip, and its most rows. No strip spans two update periods. */
  readonly stripBands: number;
  readonly stripRows: number;
  readonly stripCount: number;
  /** More than a strip and its limits, or the hybrid coder's tail, can take in the stream. */
  readonly mostBytes: number;
  readonly levels: Int32Array | Uint32Array;
  readonly indices: Uint32Array;
  /** Room for twice `mostBytes`: the output, or the input with room to overrun it. */
  readonly bytes: Uint8Array;
  readonly accumulators: BigUint64Array;
  readonly prefixes: Int32Array;
  readonly #records: Int32Array;

  constructor(plan: Plan, context: LimitOptions & { givesErrorLimits?: boolean }) {
    const { width, height, bands, bitDepth, groupBands, coder } = plan;
    this.plan = plan;
    this.stripBands = groupBands ? bands : 1;
    const frame = width * this.stripBands;
    const predictionBands = Math.min(plan.predictionBands, bands - 1);
    const historyLength = width * (groupBands ? 1 : height) * predictionBands;
    checkHeldSamples('What this order keeps in memory', Math.max(frame, historyLength), context);
    if (frame > MAX_FRAME_SAMPLES) {
      throw new RiceletError(
        'LIMIT_EXCEEDED',
        `A row of all bands has ${frame} samples, and ricelet interleaves at most ${MAX_FRAME_SAMPLES}. Use band-sequential order.`,
      );
    }
    const fitting = 2 ** Math.max(0, 31 - Math.clz32(STRIP_SAMPLES / frame));
    this.stripRows = Math.min(height, fitting, 2 ** (plan.updateExponent ?? 16));
    this.stripCount = (bands / this.stripBands) * Math.ceil(height / this.stripRows);
    const samples = frame * this.stripRows;
    // A low-entropy codeword has up to 21 bits, and a rescaling adds one.
    const mostBits = plan.unaryLimit + bitDepth + (coder === 'hybrid' ? 22 : 0);
    this.mostBytes = Math.ceil((samples * mostBits) / 8) + 6 * bands + MARGIN;

    const isWide = bitDepth > MAX_VECTOR_DEPTH || plan.weightExponentOffsets !== undefined;
    const size = isWide ? 8 : 4;
    const rowBytes = (width + 2) * size;
    const tables = coder === 'hybrid' ? lowEntropyTables() : undefined;
    this.kernel = kernels.acquire();
    let end = this.kernel.heapStart();
    const area = (bytes: number): number => {
      const start = roundUp(end + MARGIN, 16);
      end = start + bytes;
      return start;
    };
    const output = area(2 * this.mostBytes);
    const at = {
      bandRecords: area(4 * BAND.words * bands),
      accumulators: area(8 * bands),
      prefixes: area(4 * CODES),
      thresholds: area(8 * CODES),
      nodes: area(tables?.nodes.byteLength ?? 0),
      forks: area(tables?.forks.byteLength ?? 0),
      rows: area(this.stripBands * rowBytes),
      firstRow: area(rowBytes),
      sums: area(rowBytes),
      levels: area(4 * samples),
      indices: area(4 * samples),
      history: area((historyLength + bands) * size),
    };
    reserveMemory(this.kernel, end + MARGIN);
    const givesLimits = context.givesErrorLimits ?? false;
    configure(this.kernel, {
      ...at,
      width,
      bands,
      depth: bitDepth,
      groupBands,
      predictionBands,
      isFull: plan.predictionMode === 'full',
      isNarrow: plan.localSum.startsWith('narrow'),
      isColumn: plan.localSum.endsWith('column'),
      registerSize: plan.registerSize,
      weightResolution: plan.weightResolution,
      intervalExponent: 31 - Math.clz32(plan.weightInterval),
      exponentMin: plan.weightExponentMin,
      exponentMax: plan.weightExponentMax,
      representativeResolution: plan.representativeResolution,
      bias: biasOf(plan),
      isQuantized: plan.limits.length > 0 || plan.damping !== 0 || givesLimits,
      givesLimits,
      isWide,
      unaryLimit: plan.unaryLimit,
      firstCount: 2 ** plan.countExponent,
      countLimit: 2 ** plan.rescaleSize,
      rowBytes,
      largestLimit: 0,
      wasOutOfRange: false,
    });

    const { buffer } = this.kernel.memory;
    const words = new Int32Array(buffer);
    this.levels = new (plan.signed ? Int32Array : Uint32Array)(buffer, at.levels, samples);
    this.indices = new Uint32Array(buffer, at.indices, samples);
    this.bytes = new Uint8Array(buffer, output, 2 * this.mostBytes);
    this.accumulators = new BigUint64Array(buffer, at.accumulators, bands);
    this.prefixes = new Int32Array(buffer, at.prefixes, CODES);
    this.#records = new Int32Array(buffer, at.bandRecords, BAND.words * bands).fill(0);
    // Before band 0, the band before is taken to be s_mid (equations 21, 23 and 38).
    for (let x = 0; x < (width * size) / 4; x++)
      words[at.firstRow / 4 + x] = isWide && x % 2 ? 0 : 2 ** (bitDepth - 1);
    for (let band = 0; band < bands; band++) this.#initialize(band);
    if (plan.updateExponent === undefined)
      for (const each of plan.limits) this.setLimits(each, each.periods[0]);
    if (!tables) return;
    this.prefixes.set(THRESHOLDS.map((_, code) => code));
    words.set([...THRESHOLDS, ...ESCAPES], at.thresholds / 4);
    words.set(tables.nodes, at.nodes / 4);
    new Int16Array(buffer, at.forks).set(tables.forks);
  }

  strip(index: number): Strip {
    const { height } = this.plan;
    const perBand = Math.ceil(height / this.stripRows);
    const top = (index % perBand) * this.stripRows;
    return { band: Math.floor(index / perBand), top, rows: Math.min(this.stripRows, height - top) };
  }

  samplesIn(rows: number): number {
    return rows * this.plan.width * this.stripBands;
  }

  /** The limits that the body has before this row. */
  limitsBefore(top: number): Limits[] {
    const { updateExponent, limits } = this.plan;
    return updateExponent !== undefined && top % 2 ** updateExponent === 0 ? limits : [];
  }

  /** `values` may be a list of one for all bands. */
  setLimits({ name }: Limits, values: PerBand): void {
    for (let band = 0; band < this.plan.bands; band++)
      this.#records[band * BAND.words + BAND[name]] = ofBand(values, band) ?? ofBand(values, 0);
  }

  #initialize(band: number): void {
    const { plan } = this;
    const start = band * BAND.words;
    const offsets = [...(plan.weightExponentOffsets?.[band] ?? [])];
    const directional = (plan.predictionMode === 'full' && offsets.shift()) || 0;
    this.#records.set(initialWeights(plan, band), start);
    this.#records.set([directional, directional, directional, 0, ...offsets], start + BAND.offsets);
    // As an unsigned absolute limit, −1 leaves the relative one to decide.
    this.#records.set(
      [
        plan.limits.length > 0 ? -1 : 0,
        -1,
        ofBand(plan.damping, band),
        ofBand(plan.representativeOffset, band),
      ],
      start + BAND.maxError,
    );
    this.accumulators[band] = BigInt(initialAccumulator(plan, band));
  }
}
