// CCSDS 121.0-B-2 as its text has it. Tests hold the kernel equal to this.
import { BitReader } from '../../core/bits/bit-reader.js';
import { BitWriter } from '../../core/bits/bit-writer.js';
import { RiceletError } from '../../core/errors.js';
import { sampleRange } from '../../core/image.js';
import { blockLength, UNCODED } from '../../stages/gpo2.js';
import { mapDifference, unmapDifference } from '../../stages/mapping.js';
import { standardHeuristicOption } from '../../stages/selection.js';
import { type Coding, identifierBits, type Rule } from './coding.js';

const SEGMENT_BLOCKS = 64;
const REMAINDER_OF_SEGMENT = 4;

/** A block's mapped values. One with a reference sample has one fewer. */
interface Block {
  reference?: number;
  values: number[];
}

function lowBits(sample: number, { bitDepth }: Coding): number {
  return sample < 0 ? sample + 2 ** bitDepth : sample;
}

function fromLowBits(bits: number, coding: Coding): number {
  return bits > sampleRange(coding).max ? bits - 2 ** coding.bitDepth : bits;
}

/** Blocks from this one to the end of its segment (3.4.3.2). */
function leftInSegment(block: number, { referenceInterval }: Coding): number {
  const place = block % referenceInterval;
  return Math.min(SEGMENT_BLOCKS - (place % SEGMENT_BLOCKS), referenceInterval - place);
}

/** Section 4. */
function preprocess(samples: ArrayLike<number>, coding: Coding): Block[] {
  const { min, max } = sampleRange(coding);
  return Array.from({ length: Math.ceil(samples.length / coding.blockSize) }, (_, block) => {
    const start = block * coding.blockSize;
    const values = Array.from({ length: coding.blockSize }, (_, place) => {
      const index = start + place;
      if (index >= samples.length) return 0;
      if (!coding.preprocess) return lowBits(samples[index], coding);
      return mapDifference(samples[index], samples[index - 1], min, max);
    });
    if (!coding.preprocess || block % coding.referenceInterval > 0) return { values };
    return { reference: lowBits(samples[start], coding), values: values.slice(1) };
  });
}

/** γ of 3.4.2 for each pair. A 0 stands in for a reference sample (5.1.4.4). */
function secondExtension(values: number[]): number[] {
  const even = values.length % 2 ? [0, ...values] : values;
  return Array.from({ length: even.length / 2 }, (_, pair) => {
    const sum = even[2 * pair] + even[2 * pair + 1];
    return (sum * (sum + 1)) / 2 + even[2 * pair + 1];
  });
}

function sumOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** 3.6: a k, `UNCODED` or the second extension. Ties go to them in the opposite order, uncoded first. */
function chooseOption(values: number[], coding: Coding, rule: Rule): number | 'extension' {
  const mostK = 2 ** identifierBits(coding) - 3;
  const bitsOf = (option: number): number => blockLength(values, option, coding.bitDepth);
  let best = UNCODED;
  if (rule === 'simple')
    best = Math.min(standardHeuristicOption(sumOf(values), values.length, coding.bitDepth), mostK);
  else for (let k = 0; k <= mostK; k++) if (bitsOf(k) < bitsOf(best)) best = k;
  const extensionBits = 1 + coding.blockSize / 2 + sumOf(secondExtension(values));
  const wins = best === UNCODED ? extensionBits < bitsOf(best) : extensionBits <= bitsOf(best);
  return wins && (rule === 'exhaustive' || sumOf(values) < coding.blockSize) ? 'extension' : best;
}

export function encodeReadably(samples: ArrayLike<number>, coding: Coding, rule: Rule): Uint8Array {
  const writer = new BitWriter();
  const width = identifierBits(coding);
  const blocks = preprocess(samples, coding);
  for (let next = 0; next < blocks.length; ) {
    const { reference, values } = blocks[next];
    const writeHead = (identifier: number, bits: number): void => {
      writer.writeBits(identifier, bits);
      if (reference !== undefined) writer.writeBits(reference, coding.bitDepth);
    };
    const left = Math.min(leftInSegment(next, coding), blocks.length - next);
    let zeroBlocks = 0;
    while (zeroBlocks < left && sumOf(blocks[next + zeroBlocks].values) === 0) zeroBlocks++;
    const option = chooseOption(values, coding, rule);
    if (zeroBlocks > 0) {
      writeHead(0, width + 1);
      if (zeroBlocks <= REMAINDER_OF_SEGMENT) writer.writeUnary(zeroBlocks - 1);
      else writer.writeUnary(zeroBlocks === left ? REMAINDER_OF_SEGMENT : zeroBlocks);
    } else if (option === 'extension') {
      writeHead(1, width + 1);
      for (const gamma of secondExtension(values)) writer.writeUnary(gamma);
    } else if (option === UNCODED) {
      writeHead(2 ** width - 1, width);
      for (const value of values) writer.writeBits(value, coding.bitDepth);
    } else {
      writeHead(option + 1, width);
      for (const value of values) writer.writeUnary(value >>> option);
      for (const value of values) writer.writeBits(value % 2 ** option, option);
    }
    next += Math.max(1, zeroBlocks);
    if (coding.padInterval && next % coding.referenceInterval === 0)
      writer.writeBits(0, -writer.bitLength & 7);
  }
  return writer.toBytes();
}

/** One coded data set (5.1.4), which may stand for several blocks. */
function readDataSet(reader: BitReader, block: number, coding: Coding): Block {
  const { bitDepth, blockSize } = coding;
  const width = identifierBits(coding);
  const identifier = reader.readBits(width);
  const isExtension = identifier === 0 && reader.readBit() === 1;
  const skip = coding.preprocess && block % coding.referenceInterval === 0 ? 1 : 0;
  const reference = skip ? reader.readBits(bitDepth) : undefined;
  const repeat = <T>(length: number, read: () => T): T[] => Array.from({ length }, read);
  let values: number[];
  if (isExtension) {
    const pairs = repeat(blockSize / 2, () => {
      let [sum, second] = [0, reader.readUnary()];
      while (second > sum) second -= ++sum;
      return [sum - second, second];
    });
    values = pairs.flat();
  } else if (identifier === 0) {
    const [number, left] = [reader.readUnary(), leftInSegment(block, coding)];
    const count = number === REMAINDER_OF_SEGMENT ? left : number + Number(number < REMAINDER_OF_SEGMENT);
    values = count > left ? [Infinity] : repeat(count * blockSize, () => 0);
  } else if (identifier === 2 ** width - 1) {
    values = repeat(blockSize - skip, () => reader.readBits(bitDepth));
  } else {
    const k = identifier - 1;
    values = repeat(blockSize - skip, () => reader.readUnary()).map(
      (high) => high * 2 ** k + reader.readBits(k),
    );
  }
  if (values.some((value) => value >= 2 ** bitDepth))
    throw new RiceletError('CORRUPT', `Block ${block} is impossible. Check the parameters.`);
  return { reference, values: identifier === 0 ? values.slice(skip) : values };
}

export function decodeReadably(bytes: Uint8Array, count: number, coding: Coding): number[] {
  const reader = new BitReader(bytes);
  const { min, max } = sampleRange(coding);
  const samples: number[] = [];
  while (samples.length < count) {
    const block = samples.length / coding.blockSize;
    if (coding.padInterval && block % coding.referenceInterval === 0) reader.readBits(-reader.position & 7);
    const { reference, values } = readDataSet(reader, block, coding);
    if (reference !== undefined) samples.push(fromLowBits(reference, coding));
    for (const value of values) {
      const previous = samples[samples.length - 1];
      samples.push(
        coding.preprocess ? unmapDifference(value, previous, min, max) : fromLowBits(value, coding),
      );
    }
  }
  return samples.slice(0, count);
}
