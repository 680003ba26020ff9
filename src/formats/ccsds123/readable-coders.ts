// Section 5.4, clause by clause. The kernel is held equal to this.
import { BitWriter } from '../../core/bits/bit-writer.js';
import { concatBytes } from '../../core/bits/bytes.js';
import { roundUp } from '../../core/bits/integers.js';
import { writeGpo2 } from '../../stages/gpo2.js';
import { simpleParameter } from '../../stages/selection.js';
import { codingOf } from '../ccsds121/coding.js';
import { encodeReadably } from '../ccsds121/readable.js';
import { limitValues, writeHeader } from './header-writer.js';
import { listOf, ofBand } from './lists.js';
import { CODES, ESCAPES, lowEntropyTables, THRESHOLDS } from './low-entropy.js';
import type { Plan } from './plan.js';

/** δ_z(t), or a value that is sent in plain `bits`: an error limit, or the first index of a band. */
type Item = { value: number; bits: number } | { value: number; z: number };

/** 5.4.2. */
function* inputSequence(indices: number[], plan: Plan): Generator<Item> {
  const { width, height, bands, groupBands, updateExponent, bitDepth } = plan;
  const item = (z: number, t: number): Item => {
    const value = indices[z * width * height + t];
    return t === 0 ? { value, bits: bitDepth } : { value, z };
  };
  if (groupBands === 0) {
    for (let z = 0; z < bands; z++) for (let t = 0; t < width * height; t++) yield item(z, t);
    return;
  }
  for (let y = 0; y < height; y++) {
    if (updateExponent !== undefined && y % 2 ** updateExponent === 0) {
      for (const limits of plan.limits)
        yield* limitValues(limits, y >> updateExponent, bands).map((value) => ({
          value,
          bits: limits.depth,
        }));
    }
    for (let first = 0; first < bands; first += groupBands) {
      for (let x = 0; x < width; x++)
        for (let z = first; z < Math.min(first + groupBands, bands); z++) yield item(z, y * width + x);
    }
  }
}

/** A band's accumulator and counter (equations 60 and 61, or 64 and 65). */
class Statistics {
  sum: number;
  count: number;
  readonly #limit: number;

  constructor(sum: number, plan: Plan) {
    this.sum = sum;
    this.count = 2 ** plan.countExponent;
    this.#limit = 2 ** plan.rescaleSize - 1;
  }

  get isFull(): boolean {
    return this.count === this.#limit;
  }

  add(value: number): void {
    this.sum = this.isFull ? Math.floor((this.sum + value + 1) / 2) : this.sum + value;
    this.count = this.isFull ? (this.count + 1) / 2 : this.count + 1;
  }
}

/** 5.4.3.2. */
function writeSampleAdaptive(writer: BitWriter, items: Item[], plan: Plan): void {
  const { bitDepth, unaryLimit } = plan;
  const statistics = listOf(plan.bands, (z) => {
    const given = ofBand(plan.accumulatorInit, z);
    const k = given <= 30 - bitDepth ? given : 2 * given + bitDepth - 30;
    return new Statistics(Math.floor(((3 * 2 ** (k + 6) - 49) * 2 ** plan.countExponent) / 128), plan);
  });
  for (const item of items) {
    if ('bits' in item) {
      writer.writeBits(item.value, item.bits);
      continue;
    }
    const band = statistics[item.z];
    const k = Math.min(simpleParameter(band.sum, band.count), bitDepth - 2);
    if (item.value < unaryLimit * 2 ** k) {
      writeGpo2(writer, item.value, k);
    } else {
      writer.writeBits(0, unaryLimit);
      writer.writeBits(item.value, bitDepth);
    }
    band.add(item.value);
  }
}

/** 5.4.3.3. */
function writeHybrid(writer: BitWriter, items: Item[], plan: Plan): void {
  const { bitDepth, unaryLimit } = plan;
  const { nodes } = lowEntropyTables();
  const statistics = listOf(plan.bands, (z) => new Statistics(ofBand(plan.hybridAccumulator, z), plan));
  const prefixes = listOf(CODES, (code) => code);
  const firstChild = (node: number): number => nodes[4 * node + 1];
  const writeWord = (node: number): void => writer.writeBits(nodes[4 * node + 2], nodes[4 * node + 3]);

  function writeReversed(value: number, k: number): void {
    const zeros = Math.floor(value / 2 ** k);
    if (zeros < unaryLimit) writer.writeBits(2 * (value % 2 ** k) + 1, k + 1);
    else writer.writeBits(value, bitDepth);
    writer.writeBits(0, Math.min(zeros, unaryLimit));
  }

  for (const item of items) {
    if ('bits' in item) {
      writer.writeBits(item.value, item.bits);
      continue;
    }
    const band = statistics[item.z];
    if (band.isFull) writer.writeBit(band.sum % 2);
    band.add(4 * item.value);
    const code = THRESHOLDS.findLastIndex((threshold) => band.sum * 2 ** 14 < band.count * threshold);
    if (code < 0) {
      writeReversed(
        item.value,
        Math.min(simpleParameter(band.sum, 4 * band.count), Math.max(bitDepth - 2, 2)),
      );
      continue;
    }
    if (item.value >= ESCAPES[code]) writeReversed(item.value - ESCAPES[code], 0);
    prefixes[code] = firstChild(prefixes[code]) + Math.min(item.value, ESCAPES[code]);
    if (firstChild(prefixes[code]) > 0) continue;
    writeWord(prefixes[code]);
    prefixes[code] = code;
  }
  prefixes.forEach(writeWord);
  for (const { sum } of statistics) writer.writeBits(sum, 2 + bitDepth + plan.rescaleSize);
  writer.writeBit(1);
}

function bodyOf(items: Item[], plan: Plan): Uint8Array {
  if (plan.coder === 'block') {
    const values = items.map(({ value }) => value);
    return encodeReadably(values, codingOf({ ...plan, signed: false, preprocess: false }), 'exhaustive');
  }
  const writer = new BitWriter();
  (plan.coder === 'hybrid' ? writeHybrid : writeSampleAdaptive)(writer, items, plan);
  return writer.toBytes();
}

/** The whole compressed image, from the indices that `predictReadably` gives. */
export function codeReadably(indices: number[], plan: Plan): Uint8Array {
  const bytes = concatBytes([writeHeader(plan), bodyOf([...inputSequence(indices, plan)], plan)]);
  return concatBytes([bytes, new Uint8Array(roundUp(bytes.length, plan.wordSize) - bytes.length)]);
}
