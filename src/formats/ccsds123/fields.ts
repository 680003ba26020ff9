// The fixed parts of the header (tables 5-3 to 5-15), and the reading and writing of their fields.
import { BitReader } from '../../core/bits/bit-reader.js';
import { BitWriter } from '../../core/bits/bit-writer.js';
import type { Reading } from '../../core/io/reading.js';
import { cutShort, damaged, type Input } from './input.js';

/** Each field's width in bits. A name that starts with `_` is reserved, and its field is zero. */
type Layout = Record<string, number>;
type Values<Part extends Layout, Value> = Record<Exclude<keyof Part, `_${string}`>, Value>;

export const ESSENTIAL = {
  userData: 8,
  width: 16,
  height: 16,
  bands: 16,
  signed: 1,
  _a: 1,
  isDeep: 1,
  depth: 4,
  isSequential: 1,
  groupBands: 16,
  _b: 2,
  wordSize: 3,
  coder: 2,
  _c: 1,
  fidelity: 2,
  _d: 2,
  tableCount: 4,
};
export const TABLE_HEAD = { type: 2, _a: 2, purpose: 4, _b: 1, structure: 2, _c: 1, userData: 4 };
export const PRIMARY = {
  _a: 1,
  hasRepresentatives: 1,
  predictionBands: 4,
  mode: 1,
  hasOffsets: 1,
  localSum: 2,
  registerSize: 6,
  resolution: 4,
  interval: 4,
  exponentMin: 4,
  exponentMax: 4,
  sendsOffsets: 1,
  hasWeights: 1,
  sendsWeights: 1,
  initResolution: 5,
};
/** The update period, and the head of an error limit block, have one shape. */
export const FLAGGED = { _a: 1, flag: 1, _b: 2, value: 4 };
export const RESOLUTION = { _a: 5, value: 3 };
export const REPRESENTATIVE = { _a: 1, isByBand: 1, sendsTable: 1, _b: 1, value: 4 };
/** The hybrid coder's has zeros in the last two. */
export const STATISTICS = { unaryLimit: 5, rescaleSize: 3, countExponent: 3, constant: 4, sendsTable: 1 };
export const BLOCKS = { _a: 1, blockSize: 2, restricted: 1, referenceInterval: 12 };

export class FieldWriter extends BitWriter {
  /** Modulo the field's size, as the header has its counts and its signed numbers. */
  put(value: number | boolean, bits: number): void {
    this.writeBits((Number(value) + 2 ** bits) % 2 ** bits, bits);
  }

  part<Part extends Layout>(layout: Part, values: Values<Part, number | boolean>): void {
    for (const [name, bits] of Object.entries(layout)) this.put((values as Layout)[name] ?? 0, bits);
  }

  /** With fill to the next byte. */
  list(values: Iterable<number>, bits: number): void {
    for (const value of values) this.put(value, bits);
    this.put(0, -this.bitLength & 7);
  }
}

export function requireValid(isValid: unknown): void {
  if (!isValid) throw damaged('its header has a value that the standard does not allow');
}

/** Asks for no byte beyond the fields that it reads. */
export class FieldReader {
  readonly #input: Input;
  #position: number;

  constructor(input: Input, offset: number) {
    this.#input = input;
    this.#position = 8 * offset;
  }

  get offset(): number {
    return this.#position / 8;
  }

  *#bits(count: number): Reading<BitReader> {
    const skipped = this.#position % 8;
    const length = Math.ceil((skipped + count) / 8);
    const bytes = yield* this.#input.read(Math.floor(this.offset), length);
    if (bytes.length < length) throw cutShort('in its header');
    this.#position += count;
    const reader = new BitReader(bytes);
    reader.readBits(skipped);
    return reader;
  }

  *take(bits: number): Reading<number> {
    return (yield* this.#bits(bits)).readBits(bits);
  }

  *part<Part extends Layout>(layout: Part): Reading<Values<Part, number>> {
    const values: Layout = {};
    for (const [name, bits] of Object.entries(layout)) {
      values[name] = yield* this.take(bits);
      requireValid(name[0] !== '_' || values[name] === 0);
    }
    return values as Values<Part, number>;
  }

  /** With fill to the next byte. */
  *list(length: number, bits: number, isSigned = false): Reading<Float64Array> {
    const reader = yield* this.#bits(length * bits);
    const values = new Float64Array(length).map(() => {
      const value = reader.readBits(bits);
      return isSigned && value >= 2 ** (bits - 1) ? value - 2 ** bits : value;
    });
    requireValid((yield* this.take((8 - (this.#position % 8)) % 8)) === 0);
    return values;
  }
}
