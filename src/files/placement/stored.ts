// The stored form of placements and kept bytes. docs/rlt-metadata.md gives it, and it is permanent.
import { concatBytes, varints } from '../../core/bits/bytes.js';
import type { FieldReader } from '../../core/bits/field-reader.js';
import { folded, unfolded } from '../../core/bits/integers.js';
import { isZero, type Stretch, stretchEnd } from './kept.js';
import { ABSENT, type Blocks, INTERLEAVES, MAX_BLOCKS, MAX_FILE_BYTES, type Placement } from './placement.js';

/** After two bits of interleave, a bit for each of these. The common ones keep the flags within a byte. */
const FLAGS = [
  'bigEndian',
  'flipped',
  'blocks',
  'packedBits',
  'lineStride',
  'pixelStride',
  'bandStride',
  'bottomUp',
  'transposed',
  'widened',
  'lowBitFirst',
  'vax',
] as const;
const NUMBERS = ['packedBits', 'lineStride', 'pixelStride', 'bandStride'] as const;

const packAll = (numbers: number[]): Uint8Array =>
  Uint8Array.from(numbers.flatMap((number) => varints(number)));

/** The number of runs of equal differences, and then each one's length and difference. */
function offsetRuns(offsets: ArrayLike<number>): number[] {
  const runs: number[] = [];
  for (let index = 0, last = 0; index < offsets.length; index++) {
    const step = offsets[index] === ABSENT ? 0 : 1 + folded(offsets[index] - last);
    if (step > 0) last = offsets[index];
    if (runs.at(-1) === step) runs[runs.length - 2]++;
    else runs.push(1, step);
  }
  return [runs.length / 2, ...runs];
}

export function packPlacement(placement: Placement): Uint8Array {
  const { interleave, offset, blocks } = placement;
  const flags = FLAGS.reduce((sum, name, bit) => sum + (placement[name] ? 4 << bit : 0), 0);
  const runs = offsetRuns(blocks?.offsets ?? []);
  const numbers = [
    flags + INTERLEAVES.indexOf(interleave),
    offset,
    ...NUMBERS.flatMap((name) => placement[name] || []),
    ...(blocks ? [blocks.width, blocks.height, blocks.bands, ...runs] : []),
  ];
  return packAll(numbers);
}

function readOffsetRuns(reader: FieldReader, most: number): number[] {
  const offsets: number[] = [];
  for (let runs = reader.varint('count'), last = 0; runs > 0; runs--) {
    const length = reader.varint('count', 1, most - offsets.length);
    const step = reader.varint('step');
    for (let index = 0; index < length; index++) {
      if (step > 0) last += unfolded(step - 1);
      offsets.push(step > 0 ? last : ABSENT);
    }
  }
  return offsets;
}

function readBlocks(reader: FieldReader): Blocks {
  const [width, height, bands] = [0, 1, 2].map(() => reader.varint('block size', 1));
  const offsets = readOffsetRuns(reader, MAX_BLOCKS);
  return { width, height, bands, ...(offsets.length > 0 && { offsets }) };
}

/** Whether it suits an image is for `faultOf` to say. */
export function readPlacement(reader: FieldReader): Placement {
  const flags = reader.varint('flags', 0, (4 << FLAGS.length) - 1);
  const placement: Placement = { interleave: INTERLEAVES[flags & 3], offset: reader.varint('offset') };
  const given = FLAGS.filter((_, bit) => flags & (4 << bit));
  Object.assign(placement, Object.fromEntries(given.map((name) => [name, true])));
  for (const name of NUMBERS) if (given.includes(name)) placement[name] = reader.varint(name, 1);
  if (given.includes('blocks')) placement.blocks = readBlocks(reader);
  return placement;
}

/** How a stretch's bytes are stored: the two lowest bits of its code. */
const [PLAIN, ZERO, WORDS] = [0, 1, 2];
const REPEATED = 4;
const MAX_STRETCHES = 2 ** 20;

/** The form of a table and its runs, if it is one and they are shorter. */
function wordRuns({ bytes, words, repeat }: Stretch): number[] | undefined {
  if (!words || repeat || bytes.length % words.size !== 0 || bytes.length / words.size > MAX_BLOCKS)
    return undefined;
  const { size, bigEndian } = words;
  const values = new Float64Array(bytes.length / size);
  for (let index = 0; index < values.length; index++) {
    for (let byte = 0; byte < size; byte++)
      values[index] = 256 * values[index] + bytes[index * size + (bigEndian ? byte : size - 1 - byte)];
    if (values[index] > MAX_FILE_BYTES) return undefined;
  }
  const runs = offsetRuns(values);
  return runs.length < bytes.length - 2 ? [size + Number(bigEndian), ...runs] : undefined;
}

function readWords(reader: FieldReader, length: number): Uint8Array {
  const form = reader.varint('word size', 2, 9);
  const [size, bigEndian] = [form & ~1, form & 1];
  const bytes = new Uint8Array(length);
  for (let [index, value] of readOffsetRuns(reader, Math.min(length / size, MAX_BLOCKS)).entries()) {
    for (let byte = 0; byte < size; byte++, value = Math.floor(value / 256))
      bytes[index * size + (bigEndian ? size - 1 - byte : byte)] = value % 256;
  }
  return bytes;
}

/** The numbers come first, so that the bytes run on unbroken for the compressor. */
export function packKept(kept: readonly Stretch[]): Uint8Array {
  const numbers = [[kept.length]];
  const contents: Uint8Array[] = [];
  let end = 0;
  for (const stretch of kept) {
    const { offset, bytes, repeat } = stretch;
    const runs = wordRuns(stretch);
    const form = runs ? WORDS : isZero(bytes) ? ZERO : PLAIN;
    const length = bytes.length / (repeat?.count ?? 1);
    numbers.push([folded(offset - end), 8 * length + (repeat ? REPEATED : 0) + form]);
    numbers.push(repeat ? [repeat.count, repeat.stride] : (runs ?? []));
    if (form === PLAIN) contents.push(bytes);
    end = stretchEnd(stretch);
  }
  return concatBytes([packAll(numbers.flat()), ...contents]);
}

/** `mostBytes` bounds all the stretches together. */
export function readKept(reader: FieldReader, mostBytes: number, damaged: () => Error): Stretch[] {
  let [end, left] = [0, mostBytes];
  const heads = Array.from(
    { length: reader.varint('count', 0, Math.min(reader.left, MAX_STRETCHES)) },
    () => {
      const offset = end + unfolded(reader.varint('skip'));
      const code = reader.varint('length');
      const [length, form] = [Math.floor(code / 8), code % 4];
      const repeat =
        code & REPEATED
          ? { count: reader.varint('count', 1), stride: reader.varint('stride', length) }
          : undefined;
      const { count = 1, stride = 0 } = repeat ?? {};
      const total = count * length;
      end = offset + (count - 1) * stride + length;
      left -= total;
      if (offset < 0 || end > MAX_FILE_BYTES || left < 0 || form > WORDS || (repeat && length === 0))
        throw damaged();
      const bytes =
        form === WORDS ? readWords(reader, total) : form === ZERO ? new Uint8Array(total) : undefined;
      return { offset, repeat, total, bytes };
    },
  );
  return heads.map(({ offset, repeat, total, bytes }) => ({
    offset,
    bytes: bytes ?? reader.take(total),
    ...(repeat && { repeat }),
  }));
}
