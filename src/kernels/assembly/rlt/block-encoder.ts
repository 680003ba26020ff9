// Codes one subband as 4×4 blocks. src/formats/rlt/readable-subbands.ts is the plain form.
import {
  describeOptions,
  FIELD_BITS,
  FIELD_MASK,
  LOW_BYTES,
  optionEntry,
  PAIR_SCALE,
  QUAD_SCALE,
  QUOTIENT_COUNT,
} from './option-table';
import { selectOptions } from './selection';
import { writeIdentifiers, writeQuotients } from './unary-writer';
import { blockOptions, blockSums, foldedBlocks, streamScratch } from './workspace';

function foldLanes<T>(values: v128): v128 {
  return v128.xor(v128.add<T>(values, values), v128.shr<T>(values, 8 * sizeof<T>() - 1));
}

/** Zeroes what partial blocks cover, and what whole vectors cover, outside the subband. */
function clearMargins<T>(start: usize, stride: usize, width: i32, height: i32): void {
  if (width & 7)
    for (let y = 0; y < height; y++)
      for (let x = width; x & 7; x++) store<T>(start + y * stride + x * sizeof<T>(), 0);
  for (let y = height; y & 3; y++) memory.fill(start + y * stride, 0, ((width + 7) & ~7) * sizeof<T>());
}

/** Ones, sign bits, and eight times the bias. From memory, or the engine would rebuild them in the loop. */
const SUM_CONSTANTS = memory.data<u64>(
  [
    0x0001000100010001, 0x0001000100010001, 0x8000800080008000, 0x8000800080008000, 0x0004000000040000,
    0x0004000000040000,
  ],
  16,
);

/** Fills foldedBlocks and blockSums, and returns N: the bits of the largest folded value. */
function gatherBlocks<T>(start: usize, stride: usize, across: i32, down: i32): i32 {
  const ones = v128.load(SUM_CONSTANTS);
  const signBits = v128.load(SUM_CONSTANTS, 16);
  const unbias = v128.load(SUM_CONSTANTS, 32);
  let allBits = i32x4.splat(0);
  for (let y = 0; y < down; y++) {
    let blocks = foldedBlocks + y * across * 16 * sizeof<T>();
    let sums = blockSums + y * across * 8;
    const end = start + 4 * y * stride + across * 4 * sizeof<T>();
    for (let at = start + 4 * y * stride; at < end; at += 16, blocks += 64) {
      const row0 = foldLanes<T>(v128.load(at));
      const row1 = foldLanes<T>(v128.load(at + stride));
      const row2 = foldLanes<T>(v128.load(at + 2 * stride));
      const row3 = foldLanes<T>(v128.load(at + 3 * stride));
      allBits = v128.or(allBits, v128.or(v128.or(row0, row1), v128.or(row2, row3)));
      if (sizeof<T>() === 2) {
        // These vectors span two blocks. The dot product is signed, hence the bias.
        v128.store(blocks, i64x2.shuffle(row0, row1, 0, 2));
        v128.store(blocks, i64x2.shuffle(row2, row3, 0, 2), 16);
        v128.store(blocks, i64x2.shuffle(row0, row1, 1, 3), 32);
        v128.store(blocks, i64x2.shuffle(row2, row3, 1, 3), 48);
        const upper = i32x4.add(
          i32x4.dot_i16x8_s(v128.xor(row0, signBits), ones),
          i32x4.dot_i16x8_s(v128.xor(row1, signBits), ones),
        );
        const lower = i32x4.add(
          i32x4.dot_i16x8_s(v128.xor(row2, signBits), ones),
          i32x4.dot_i16x8_s(v128.xor(row3, signBits), ones),
        );
        v128.store(sums, i32x4.add(i32x4.add(upper, lower), unbias));
        sums += 16;
      } else {
        v128.store(blocks, row0);
        v128.store(blocks, row1, 16);
        v128.store(blocks, row2, 32);
        v128.store(blocks, row3, 48);
        const columns = i32x4.add(i32x4.add(row0, row1), i32x4.add(row2, row3));
        v128.store(sums, i32x4.add(columns, i32x4.shuffle(columns, columns, 2, 3, 0, 1)));
        sums += 8;
      }
    }
  }
  const halves = <u64>(i64x2.extract_lane(allBits, 0) | i64x2.extract_lane(allBits, 1));
  const bits = <u32>(halves | (halves >>> 32));
  return 32 - clz(sizeof<T>() === 2 ? (bits | (bits >>> 16)) & 0xffff : bits);
}

/** Stores the low byte of each value of a block, and shifts it out of the block. */
function splitOffLowBytes<T>(block: usize, out: usize): void {
  if (sizeof<T>() === 2) {
    const first = v128.load(block);
    const second = v128.load(block, 16);
    const lowByte = i16x8.splat(0xff);
    v128.store(out, i8x16.narrow_i16x8_u(v128.and(first, lowByte), v128.and(second, lowByte)));
    v128.store(block, i16x8.shr_u(first, 8));
    v128.store(block, i16x8.shr_u(second, 8), 16);
    return;
  }
  for (let row: usize = 0; row < 4; row++) {
    const values = v128.load(block + 16 * row);
    const words = i16x8.narrow_i32x4_u(v128.and(values, i32x4.splat(0xff)), values);
    store<i32>(out + 4 * row, i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0));
    v128.store(block + 16 * row, i32x4.shr_u(values, 8));
  }
}

let quotientsEnd: usize = 0;

/**
 * Writes the remainders to streamScratch and returns their end. The quotients, a byte each, overwrite
 * the blocks already read, up to `quotientsEnd`.
 */
function splitBlocks<T>(count: i32): usize {
  let out = streamScratch;
  let quotients = foldedBlocks;
  let block = foldedBlocks;
  const end = blockOptions + count;
  for (let at = blockOptions; at < end; at++, block += 16 * sizeof<T>()) {
    const entry = optionEntry(load<u8>(at));
    let lowBytes = load<i32>(entry, LOW_BYTES);
    // A loop that is not entered at all costs less than one that ends at once.
    if (lowBytes > 0) {
      do {
        inline.always(splitOffLowBytes<T>(block, out));
        out += 16;
      } while (sizeof<T>() === 4 && --lowBytes > 0);
    }
    const first =
      sizeof<T>() === 2 ? v128.load(block) : i16x8.narrow_i32x4_u(v128.load(block), v128.load(block, 16));
    const second =
      sizeof<T>() === 2
        ? v128.load(block, 16)
        : i16x8.narrow_i32x4_u(v128.load(block, 32), v128.load(block, 48));
    const fieldBits = load<i32>(entry, FIELD_BITS);
    v128.store(
      quotients,
      i8x16.narrow_i16x8_u(i16x8.shr_u(first, fieldBits), i16x8.shr_u(second, fieldBits)),
    );
    quotients += load<i32>(entry, QUOTIENT_COUNT);

    const mask = v128.load(entry, FIELD_MASK);
    const pairScale = v128.load(entry, PAIR_SCALE);
    const pairs = i16x8.narrow_i32x4_u(
      i32x4.dot_i16x8_s(v128.and(first, mask), pairScale),
      i32x4.dot_i16x8_s(v128.and(second, mask), pairScale),
    );
    const quads = i32x4.add(pairs, i32x4.mul(i32x4.shr_u(pairs, 16), v128.load(entry, QUAD_SCALE)));
    const eights = v128.or(
      i64x2.shr_u(i64x2.shl(quads, 32), 32),
      i64x2.shl(i64x2.shr_u(quads, 32), 4 * fieldBits),
    );
    v128.store64_lane(out, eights, 0);
    v128.store64_lane(out + fieldBits, eights, 1);
    out += 2 * fieldBits;
  }
  quotientsEnd = quotients;
  return out;
}

/** Writes a subband's blocks at `out` and returns their end. */
export function encodeBlocks<T>(
  start: usize,
  stride: usize,
  width: i32,
  height: i32,
  rule: i32,
  out: usize,
): usize {
  const across = (width + 3) >> 2;
  const down = (height + 3) >> 2;
  clearMargins<T>(start, stride, width, height);
  const depth = gatherBlocks<T>(start, stride, across, down);
  if (depth === 0) {
    store<u8>(out, 0);
    return out + 1;
  }
  describeOptions(depth);
  selectOptions<T>(across * down, depth, rule);
  const unary = out + 4;
  const position = writeIdentifiers(unary, across, down);
  const remainderBytes = splitBlocks<T>(across * down) - streamScratch;
  const unaryEnd = writeQuotients(position, foldedBlocks, quotientsEnd);
  store<u32>(out, depth | ((<u32>(unaryEnd - unary)) << 8));
  memory.copy(unaryEnd, streamScratch, remainderBytes);
  return unaryEnd + remainderBytes;
}
