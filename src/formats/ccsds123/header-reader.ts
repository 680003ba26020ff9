// Reads the header (5.3) as the options that would write it again.
import { bitLength } from '../../core/bits/integers.js';
import { RiceletError } from '../../core/errors.js';
import { type ImageShape, sampleCount } from '../../core/image.js';
import { type Reading, readFromBytes } from '../../core/io/reading.js';
import { checkStreamedSamples, type LimitOptions } from '../../core/limits.js';
import {
  BLOCKS,
  ESSENTIAL,
  FieldReader,
  FLAGGED,
  PRIMARY,
  REPRESENTATIVE,
  RESOLUTION,
  requireValid,
  STATISTICS,
} from './fields.js';
import { damaged, Input } from './input.js';
import { listOf } from './lists.js';
import {
  type Ccsds123Assumptions,
  type Ccsds123Table,
  CODERS,
  LOCAL_SUMS,
  PREDICTION_MODES,
} from './options.js';
import { LIMIT_NAMES, MAX_SIDE, type Options, planImage, rowLength } from './plan.js';
import { readTable } from './supplementary.js';

const ESSENTIAL_BYTES = 12;

export interface Header {
  shape: ImageShape;
  options: Options;
  /** The offset of the body. */
  end: number;
}

class HeaderReader {
  shape!: ImageShape;
  readonly options: Options = {};
  readonly #reader: FieldReader;

  constructor(reader: FieldReader) {
    this.#reader = reader;
  }

  *read(limit: LimitOptions): Reading<void> {
    const essential = yield* this.#reader.part(ESSENTIAL);
    const { userData, isSequential, groupBands, fidelity, tableCount } = essential;
    const [width, height, bands, group] = [
      essential.width,
      essential.height,
      essential.bands,
      groupBands,
    ].map((side) => side || MAX_SIDE);
    const bitDepth = 16 * essential.isDeep + (essential.depth || 16);
    this.shape = { width, height, bands, bitDepth, signed: essential.signed === 1 };
    requireValid(essential.coder < 3 && !(isSequential && groupBands));
    this.#set({
      dynamicRange: bitDepth,
      order: isSequential ? 'bsq' : group === 1 ? 'bil' : group === bands ? 'bip' : group,
      coder: CODERS[essential.coder],
      wordSize: essential.wordSize || 8,
      userData,
    });
    const supplementaryTables: Ccsds123Table[] = [];
    while (supplementaryTables.length < tableCount)
      supplementaryTables.push(yield* readTable(this.#reader, this.shape, limit));
    if (tableCount > 0) this.#set({ supplementaryTables });
    const hasRepresentatives = yield* this.#predictor();
    yield* this.#quantization(fidelity);
    if (hasRepresentatives) yield* this.#representatives();
    yield* this.#coder();
  }

  #set(options: Options): void {
    Object.assign(this.options, options);
  }

  /** A table that is in use. With `directional`, it has a row of signed components for each band. */
  *#table(
    name: keyof Ccsds123Assumptions,
    isSent: number,
    bits: number,
    directional?: number,
  ): Reading<void> {
    if (!isSent)
      return this.#set({ [name]: undefined, omitTables: [...(this.options.omitTables ?? []), name] });
    const lengths = listOf(this.shape.bands, (band) =>
      directional ? rowLength(this.options, band, directional) : 1,
    );
    const values = yield* this.#reader.list(
      lengths.reduce((sum, length) => sum + length),
      bits,
      !!directional,
    );
    let next = 0;
    const rows = lengths.map((length) => listOf(length, () => values[next++]));
    this.#set({ [name]: directional ? rows : rows.flat() });
  }

  *#predictor(): Reading<number> {
    const primary = yield* this.#reader.part(PRIMARY);
    const { hasWeights, sendsWeights, hasOffsets, sendsOffsets, initResolution } = primary;
    requireValid(
      sendsOffsets <= hasOffsets && (hasWeights ? initResolution : !sendsWeights && !initResolution),
    );
    this.#set({
      predictionBands: primary.predictionBands,
      predictionMode: PREDICTION_MODES[primary.mode],
      localSum: LOCAL_SUMS[primary.localSum],
      registerSize: primary.registerSize || 64,
      weightResolution: primary.resolution + 4,
      weightInterval: 16 << primary.interval,
      weightExponentMin: primary.exponentMin - 6,
      weightExponentMax: primary.exponentMax - 6,
      weightInitResolution: initResolution || undefined,
    });
    if (hasWeights) yield* this.#table('weightInit', sendsWeights, initResolution, 3);
    if (hasOffsets) yield* this.#table('weightExponentOffsets', sendsOffsets, 4, 1);
    return primary.hasRepresentatives;
  }

  *#quantization(fidelity: number): Reading<void> {
    if (fidelity && this.options.order !== 'bsq') {
      const { flag, value } = yield* this.#reader.part(FLAGGED);
      requireValid(flag || !value);
      // A placeholder depth keeps a header that ends here consistent, for sniffing.
      if (flag) this.#set({ updateExponent: value, [`${LIMIT_NAMES[~fidelity & 1]}Depth`]: 1 });
    }
    for (const name of LIMIT_NAMES.filter((_, bit) => fidelity & (1 << bit))) {
      const { flag, value } = yield* this.#reader.part(FLAGGED);
      const depth = value || 16;
      if (this.options.updateExponent !== undefined) {
        this.#set({ [`${name}Depth`]: depth, [`${name}ByBand`]: flag === 1 });
        continue;
      }
      const limits = [...(yield* this.#reader.list(flag ? this.shape.bands : 1, depth))];
      // The usual depth is left unsaid, so that a larger limit can be given beside `like`.
      const isUsual = depth === bitLength(limits.reduce((a, b) => a | b));
      this.#set({ [name]: flag ? limits : limits[0], [`${name}Depth`]: isUsual ? undefined : depth });
    }
  }

  *#representatives(): Reading<void> {
    const { value: bits } = yield* this.#reader.part(RESOLUTION);
    this.#set({ representativeResolution: bits });
    const heads = [yield* this.#reader.part(REPRESENTATIVE), yield* this.#reader.part(REPRESENTATIVE)];
    for (const [index, name] of (['damping', 'representativeOffset'] as const).entries()) {
      const { isByBand, sendsTable, value } = heads[index];
      requireValid(isByBand ? !value : !sendsTable);
      if (isByBand) yield* this.#table(name, sendsTable, bits);
      else this.#set({ [name]: value });
    }
  }

  *#coder(): Reading<void> {
    if (this.options.coder === 'block') {
      const { blockSize, restricted, referenceInterval } = yield* this.#reader.part(BLOCKS);
      return this.#set({
        blockSize: 8 << blockSize,
        referenceInterval: referenceInterval || 4096,
        restricted: restricted === 1,
      });
    }
    const { unaryLimit, rescaleSize, countExponent, constant, sendsTable } =
      yield* this.#reader.part(STATISTICS);
    this.#set({
      unaryLimit: unaryLimit || 32,
      rescaleSize: rescaleSize + 4,
      countExponent: countExponent || 8,
    });
    if (this.options.coder === 'hybrid') return requireValid(!constant && !sendsTable);
    if (constant === 15) return yield* this.#table('accumulatorInit', sendsTable, 4);
    requireValid(!sendsTable);
    this.#set({ accumulatorInit: constant });
  }
}

export function* readHeader(input: Input, offset: number, limit: LimitOptions = {}): Reading<Header> {
  const fields = new FieldReader(input, offset);
  const reader = new HeaderReader(fields);
  try {
    yield* reader.read(limit);
    planImage(reader.shape, reader.options);
  } catch (error) {
    if (!(error instanceof RiceletError) || error.code !== 'INVALID_ARGUMENT') throw error;
    throw damaged(`its header breaks a rule (${error.message.slice(0, -1)})`);
  }
  return { shape: reader.shape, options: reader.options, end: fields.offset };
}

/** There is no signature. Every field that `head` has must be valid, and the size within the usual limit. */
export function looksLikeCcsds123(head: Uint8Array, needsWholeHeader = false): boolean {
  const reader = new HeaderReader(new FieldReader(new Input(), 0));
  try {
    try {
      readFromBytes(head, reader.read({}));
    } catch (error) {
      const isCut = (error as RiceletError).code === 'TRUNCATED';
      if (!isCut || needsWholeHeader || head.length <= ESSENTIAL_BYTES) return false;
    }
    planImage(reader.shape, reader.options);
    checkStreamedSamples('', sampleCount(reader.shape));
    return true;
  } catch {
    return false;
  }
}
