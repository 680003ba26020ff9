// The stored form of placements and kept bytes. docs/rlt-metadata.md gives it, and it is permanent.
import { concatBytes, varints } from '../../core/bits/bytes.js';
import type { FieldReader } from '../../core/bits/field-reader.js';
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
] as const;
const NUMBERS = ['packedBits', 'lineStride', 'pixelStride', 'bandStride'] as const;

const folded = (value: number): number => (value < 0 ? -2 * value - 1 : 2 * value);
const unfolded = (value: number): number => (value % 2 ? -(value + 1) / 2 : value / 2);

/** Runs of equal differences, each a length and a difference. */
function offsetRuns(offsets: ArrayLike<number>): number[] {
  const runs: number[] = [];
  for (let index = 0, last = 0; index < offsets.length; index++) {
    const step = offsets[index] === ABSENT ? 0 : 1 + folded(offsets[index] - last);
    if (step > 0) last = offsets[index];
    if (runs.at(-1) === step) runs[runs.length - 2]++;
    else runs.push(1, step);
  }
  return runs;
}

export function packPlacement(placement: Placement): Uint8Array {
  const { interleave, offset, blocks } = placement;
  const flags = FLAGS.reduce((sum, name, bit) => sum + (placement[name] ? 4 << bit : 0), 0);
  const runs = offsetRuns(blocks?.offsets ?? []);
  const numbers = [
    flags + INTERLEAVES.indexOf(interleave),
    offset,
    ...NUMBERS.flatMap((name) => placement[name] || []),
    ...(blocks ? [blocks.width, blocks.height, blocks.bands, runs.length / 2, ...runs] : []),
  ];
  return Uint8Array.from(numbers.flatMap((number) => varints(number)));
}

function readBlocks(reader: FieldReader): Blocks {
  const [width, height, bands] = [0, 1, 2].map(() => reader.varint('block size', 1));
  const offsets: number[] = [];
  for (let runs = reader.varint('count'), last = 0; runs > 0; runs--) {
    const length = reader.varint('count', 1, MAX_BLOCKS - offsets.length);
    const step = reader.varint('step');
    for (let index = 0; index < length; index++) {
      if (step > 0) last += unfolded(step - 1);
      offsets.push(step > 0 ? last : ABSENT);
    }
  }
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

const ZERO = 1;
const REPEATED = 2;
const MAX_STRETCHES = 2 ** 20;

/** The positions come first, so that the bytes run on unbroken for the compressor. */
export function packKept(kept: readonly Stretch[]): Uint8Array {
  const numbers = varints(kept.length);
  const contents: Uint8Array[] = [];
  let end = 0;
  for (const stretch of kept) {
    const { offset, bytes, repeat } = stretch;
    const zero = isZero(bytes);
    const length = bytes.length / (repeat?.count ?? 1);
    numbers.push(...varints(folded(offset - end), 4 * length + (repeat ? REPEATED : 0) + (zero ? ZERO : 0)));
    if (repeat) numbers.push(...varints(repeat.count, repeat.stride));
    if (!zero) contents.push(bytes);
    end = stretchEnd(stretch);
  }
  return concatBytes([Uint8Array.from(numbers), ...contents]);
}

/** `mostBytes` bounds all the stretches together. */
export function readKept(reader: FieldReader, mostBytes: number, damaged: () => Error): Stretch[] {
  let [end, left] = [0, mostBytes];
  const heads = Array.from(
    { length: reader.varint('count', 0, Math.min(reader.left, MAX_STRETCHES)) },
    () => {
      const offset = end + unfolded(reader.varint('skip'));
      const code = reader.varint('length');
      const length = Math.floor(code / 4);
      const repeat =
        code & REPEATED
          ? { count: reader.varint('count', 1), stride: reader.varint('stride', length) }
          : undefined;
      const { count = 1, stride = 0 } = repeat ?? {};
      end = offset + (count - 1) * stride + length;
      left -= count * length;
      if (offset < 0 || end > MAX_FILE_BYTES || left < 0 || (repeat && length === 0)) throw damaged();
      return { offset, repeat, total: count * length, zero: code & ZERO };
    },
  );
  return heads.map(({ offset, repeat, total, zero }) => ({
    offset,
    bytes: zero ? new Uint8Array(total) : reader.take(total),
    ...(repeat && { repeat }),
  }));
}
