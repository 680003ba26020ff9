// Segment headers (CCSDS 122.0-B-2, 4.2). Field names follow the standard's where options do not differ.

import { BitReader } from '../../core/bits/bit-reader.js';
import { BitWriter } from '../../core/bits/bit-writer.js';
import { DamageError } from '../../core/errors.js';
import { option } from '../../core/wording.js';
import type { SubbandName } from '../../stages/wavelet/plane.js';

/** The base-2 logarithm, 0 to 3, of each subband's weight. */
export type Weights = Record<SubbandName, number>;

export interface Part1 {
  startImage: boolean;
  endImage: boolean;
  segmentCount: number;
  bitDepthDc: number;
  bitDepthAc: number;
  padRows: number;
}

export interface Part2 {
  segByteLimit: number;
  dcStop: boolean;
  bitPlaneStop: number;
  /** 1 to 4. */
  stageStop: number;
  useFill: boolean;
}

export interface Part3 {
  segmentBlocks: number;
  optDcSelect: boolean;
  optAcSelect: boolean;
}

export interface Part4 {
  dwt: 'integer' | 'float';
  signed: boolean;
  bitDepth: number;
  /** Of the image as coded, before any transposition. */
  width: number;
  transpose: boolean;
  /** In bits. */
  wordLength: number;
  weights: Weights | undefined;
}

export interface SegmentHeader extends Part1 {
  part2?: Part2;
  part3?: Part3;
  part4?: Part4;
}

export const MAX_HEADER_BYTES = 20;
export const MAX_SEGMENT_BYTES = 2 ** 27;
export const MAX_SEGMENT_BLOCKS = 2 ** 20;
export const MIN_SIDE = 17;
export const MAX_WIDTH = 2 ** 20;

/** Table 3-4. */
export const STANDARD_WEIGHTS: Weights = {
  HH1: 0,
  HL1: 1,
  LH1: 1,
  HH2: 1,
  HL2: 2,
  LH2: 2,
  HH3: 2,
  HL3: 3,
  LH3: 3,
  LL3: 3,
};
const WEIGHT_ORDER = Object.keys(STANDARD_WEIGHTS) as SubbandName[];

/** By the value of CodeWordLength (4.2.5.2.8). */
export const WORD_LENGTHS = [8, 40, 16, 48, 24, 56, 32, 64];

/** Table 3-1. */
export function maxBitDepth({ dwt, signed }: Pick<Part4, 'dwt' | 'signed'>): number {
  return dwt === 'integer' ? 25 : signed ? 28 : 27;
}

export function bitShiftOf({ dwt, weights = STANDARD_WEIGHTS }: Part4, subband: SubbandName): number {
  return dwt === 'float' ? 0 : weights[subband];
}

export function headerLength({
  endImage,
  part2,
  part3,
  part4,
}: Partial<Record<'endImage' | 'part2' | 'part3' | 'part4', unknown>>): number {
  return 3 + (endImage ? 1 : 0) + (part2 ? 5 : 0) + (part3 ? 3 : 0) + (part4 ? 8 : 0);
}

/** Whether `bytes` start with this StartImgFlag and SegmentCount, and with the reserved bit 20 clear. */
export function startsSegment(bytes: Uint8Array, startImage: boolean, segmentCount: number): boolean {
  const fields = ((bytes[0] << 16) | (bytes[1] << 8) | bytes[2]) & 0xbfc008;
  return bytes.length > 0 && fields === ((Number(startImage) << 23) | (segmentCount << 14));
}

/** Nothing else marks these streams. */
export function looksLikeCcsds122(head: Uint8Array): boolean {
  return startsSegment(head, true, 0);
}

/** With Part 4, a header has at least 13 reserved bits to check. */
export function hasValidPart4(head: Uint8Array): boolean {
  try {
    return (parseHeader(head, 0)?.part4?.width ?? 0) >= MIN_SIDE;
  } catch {
    return false;
  }
}

export function damagedStream(problem: string): DamageError {
  return new DamageError(
    'CORRUPT',
    `The CCSDS 122 stream is damaged: ${problem}.`,
    `Get a good copy, or keep what comes before with ${option('salvage')}.`,
  );
}

export function headerBytes(header: SegmentHeader): Uint8Array {
  const writer = new BitWriter();
  // Each count is stored modulo its field's size.
  const put = (value: number | boolean, bits = 1): void => writer.writeBits(Number(value) % 2 ** bits, bits);
  const { part2, part3, part4 } = header;
  put(header.startImage);
  put(header.endImage);
  put(header.segmentCount, 8);
  put(header.bitDepthDc, 5);
  put(header.bitDepthAc, 5);
  for (const flag of [undefined, part2, part3, part4]) put(flag !== undefined);
  if (header.endImage) put(header.padRows << 5, 8);
  if (part2) {
    put(part2.segByteLimit, 27);
    put(part2.dcStop);
    put(part2.bitPlaneStop, 5);
    put(part2.stageStop - 1, 2);
    put(part2.useFill);
    put(0, 4);
  }
  if (part3) {
    put(part3.segmentBlocks, 20);
    put(part3.optDcSelect);
    put(part3.optAcSelect);
    put(0, 2);
  }
  if (part4) {
    for (const flag of [part4.dwt === 'integer', false, part4.bitDepth > 16, part4.signed]) put(flag);
    put(part4.bitDepth, 4);
    put(part4.width, 20);
    put(part4.transpose);
    put(WORD_LENGTHS.indexOf(part4.wordLength), 3);
    put(part4.weights !== undefined);
    for (const name of WEIGHT_ORDER) put(part4.weights?.[name] ?? 0, 2);
    put(0, 11);
  }
  return writer.toBytes();
}

/** Undefined if `bytes` end within the header. `offset` is for messages. */
export function parseHeader(bytes: Uint8Array, offset: number): SegmentHeader | undefined {
  const parts = { endImage: bytes[0] & 0x40, part2: bytes[2] & 4, part3: bytes[2] & 2, part4: bytes[2] & 1 };
  if (bytes.length < headerLength(parts)) return undefined;
  const reader = new BitReader(bytes);
  const flag = (): boolean => reader.readBit() === 1;
  const count = (bits: number): number => reader.readBits(bits) || 2 ** bits;
  const reserved = (bits: number): void => {
    if (reader.readBits(bits) !== 0)
      throw damagedStream(`the header at byte ${offset} has a reserved bit set`);
  };

  const header: SegmentHeader = {
    startImage: flag(),
    endImage: flag(),
    segmentCount: reader.readBits(8),
    bitDepthDc: count(5),
    bitDepthAc: reader.readBits(5),
    padRows: 0,
  };
  reserved(1);
  const [hasPart2, hasPart3, hasPart4] = [flag(), flag(), flag()];
  if (header.endImage) {
    header.padRows = reader.readBits(3);
    reserved(5);
  }
  if (hasPart2) {
    header.part2 = {
      segByteLimit: count(27),
      dcStop: flag(),
      bitPlaneStop: reader.readBits(5),
      stageStop: reader.readBits(2) + 1,
      useFill: flag(),
    };
    reserved(4);
  }
  if (hasPart3) {
    header.part3 = { segmentBlocks: count(20), optDcSelect: flag(), optAcSelect: flag() };
    reserved(2);
  }
  if (hasPart4) {
    const dwt = flag() ? 'integer' : 'float';
    reserved(1);
    const [extended, signed, bitDepth, width, transpose] = [flag(), flag(), count(4), count(20), flag()];
    const wordLength = WORD_LENGTHS[reader.readBits(3)];
    const custom = flag();
    const weights = Object.fromEntries(WEIGHT_ORDER.map((name) => [name, reader.readBits(2)])) as Weights;
    reserved(11);
    header.part4 = {
      dwt,
      signed,
      bitDepth: bitDepth + (extended ? 16 : 0),
      width,
      transpose,
      wordLength,
      weights: custom ? weights : undefined,
    };
  }
  return header;
}
