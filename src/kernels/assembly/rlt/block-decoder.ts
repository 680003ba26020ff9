// Reads one subband's 4×4 blocks. Every length is checked before a block is touched.
import { unfold } from '../rice';
import {
  describeOptions,
  FIELD_ALIGNMENT,
  FIELD_BITS,
  FIELD_GATHER,
  FIELD_MASK,
  LOW_BYTES,
  optionEntry,
  QUOTIENT_COUNT,
  QUOTIENT_SCALE,
  REMAINDER_BYTES,
} from './option-table';
import { blockOptions, MAX_UNARY_BYTES_PER_BLOCK, streamScratch } from './workspace';

/** Returned in place of an address. */
export const INVALID: usize = 0;

/** For each byte, the positions of its one bits, a byte each. */
const ONE_POSITIONS = memory.data(256 * 8, 8);

for (let byte = 0; byte < 256; byte++) {
  let at = ONE_POSITIONS + 8 * byte;
  for (let bits = byte; bits !== 0; bits &= bits - 1) store<u8>(at++, ctz(bits));
}

const STEPS = memory.data<u8>([8, 16]);

function listByte(byte: u32, base: v128, ones: usize): usize {
  v128.store64_lane(ones, i8x16.add(v128.load64_zero(byte << 3, ONE_POSITIONS), base), 0);
  return ones + popcnt(byte);
}

/**
 * Lists the position of every one bit, modulo 256, so that a unary value is the gap between two
 * neighbours. No valid value comes near 256. Returns the end of the list.
 */
function listOnes(at: usize, end: usize, ones: usize): usize {
  store<u8>(ones - 1, 255);
  const step = v128.load8_splat(STEPS);
  const twoSteps = v128.load8_splat(STEPS, 1);
  let base = i8x16.splat(0);
  for (; at + 4 <= end; at += 4) {
    ones = inline.always(listByte(load<u8>(at), base, ones));
    ones = inline.always(listByte(load<u8>(at, 1), i8x16.add(base, step), ones));
    base = i8x16.add(base, twoSteps);
    ones = inline.always(listByte(load<u8>(at, 2), base, ones));
    ones = inline.always(listByte(load<u8>(at, 3), i8x16.add(base, step), ones));
    base = i8x16.add(base, twoSteps);
  }
  for (; at < end; at++, base = i8x16.add(base, step)) ones = listByte(load<u8>(at), base, ones);
  return ones;
}

let lastDepth = 0;

/** N of the subband decoded last. */
export function decodedDepth(): i32 {
  return lastDepth;
}

let quotientCount: usize = 0;
let remainderBytes: usize = 0;

/** Fills blockOptions and totals what the options need. False if one does not exist. */
function readIdentifiers(ones: usize, across: i32, down: i32, depth: i32): bool {
  store<u8>(blockOptions - 1, 0);
  let totals: u64 = 0;
  for (let y = 0; y < down; y++) {
    const back: usize = y > 0 ? across : 1;
    const row = blockOptions + y * across;
    let option = <i32>load<u8>(row - back);
    for (let block = row; block < row + across; block++, ones++) {
      const folded = (<u32>load<u8>(ones) - load<u8>(ones - 1) - 1) & 255;
      option = ((option + (load<u8>(block - back) + 1)) >> 1) + unfold(folded);
      if (<u32>option > <u32>depth) return false;
      store<u8>(block, option);
      // REMAINDER_BYTES is the word after QUOTIENT_COUNT, so one addition totals both.
      totals += load<u64>(optionEntry(option), QUOTIENT_COUNT);
    }
  }
  quotientCount = <u32>totals;
  remainderBytes = <usize>(totals >>> (8 * (REMAINDER_BYTES - QUOTIENT_COUNT)));
  return true;
}

function unfoldLanes<T>(folded: v128): v128 {
  const halved = sizeof<T>() === 2 ? i16x8.shr_u(folded, 1) : i32x4.shr_u(folded, 1);
  return v128.xor(halved, v128.shr<T>(v128.shl<T>(folded, 8 * sizeof<T>() - 1), 8 * sizeof<T>() - 1));
}

/** Eight fields, each with its quotient above it, in 16-bit lanes. */
function joinFields(fields: usize, quotients: v128, entry: usize): v128 {
  const gathered = i8x16.swizzle(v128.load(fields), v128.load(entry, FIELD_GATHER));
  const aligned = i16x8.shr_u(i16x8.mul(gathered, v128.load(entry, FIELD_ALIGNMENT)), 8);
  return v128.or(
    v128.and(aligned, v128.load(entry, FIELD_MASK)),
    i16x8.mul(quotients, v128.load(entry, QUOTIENT_SCALE)),
  );
}

/** Stores two rows of a block, after putting their low bytes under them. */
function storeRows<T>(at: usize, stride: usize, values: v128, low: usize, lowBytes: i32): void {
  if (sizeof<T>() === 2) {
    if (lowBytes > 0) values = v128.or(i16x8.shl(values, 8), v128.load8x8_u(low));
    values = unfoldLanes<T>(values);
    v128.store64_lane(at, values, 0);
    v128.store64_lane(at + stride, values, 1);
    return;
  }
  let upper = i32x4.extend_low_i16x8_u(values);
  let lower = i32x4.extend_high_i16x8_u(values);
  if (lowBytes > 0) {
    do {
      const bytes = v128.load8x8_u(low + 16 * --lowBytes);
      upper = v128.or(i32x4.shl(upper, 8), i32x4.extend_low_i16x8_u(bytes));
      lower = v128.or(i32x4.shl(lower, 8), i32x4.extend_high_i16x8_u(bytes));
    } while (lowBytes > 0);
  }
  v128.store(at, unfoldLanes<T>(upper));
  v128.store(at + stride, unfoldLanes<T>(lower));
}

function joinBlocks<T>(
  start: usize,
  stride: usize,
  across: i32,
  down: i32,
  ones: usize,
  remainders: usize,
): void {
  let option = blockOptions;
  let previousOne = ones - 1;
  for (let y = 0; y < down; y++) {
    const end = option + across;
    for (let at = start + 4 * y * stride; option < end; option++, at += 4 * sizeof<T>()) {
      const entry = optionEntry(load<u8>(option));
      const quotients = i8x16.add(v128.load(previousOne, 1), v128.not(v128.load(previousOne)));
      previousOne += load<i32>(entry, QUOTIENT_COUNT);
      const lowBytes = load<i32>(entry, LOW_BYTES);
      const fields = remainders + 16 * lowBytes;
      const first = inline.always(joinFields(fields, i16x8.extend_low_i8x16_u(quotients), entry));
      const second = inline.always(
        joinFields(fields + load<i32>(entry, FIELD_BITS), i16x8.extend_high_i8x16_u(quotients), entry),
      );
      inline.always(storeRows<T>(at, stride, first, remainders, lowBytes));
      inline.always(storeRows<T>(at + 2 * stride, stride, second, remainders + 8, lowBytes));
      remainders += load<i32>(entry, REMAINDER_BYTES);
    }
  }
}

/** Reads a subband's blocks from `at`, leaving their options in blockOptions. Returns their end, or INVALID. */
export function decodeBlocks<T>(
  at: usize,
  end: usize,
  start: usize,
  stride: usize,
  width: i32,
  height: i32,
): usize {
  const across = (width + 3) >> 2;
  const down = (height + 3) >> 2;
  const blocks: usize = across * down;
  const depth = <i32>load<u8>(at);
  if (at >= end || depth > <i32>(8 * sizeof<T>())) return INVALID;
  lastDepth = depth;
  if (depth === 0) {
    for (let y = 0; y < height; y++) memory.fill(start + y * stride, 0, width * sizeof<T>());
    memory.fill(blockOptions, 0, blocks);
    return at + 1;
  }
  const unaryBytes = <usize>(load<u32>(at) >>> 8);
  const remainders = at + 4 + unaryBytes;
  if (remainders > end || unaryBytes > MAX_UNARY_BYTES_PER_BLOCK * blocks) return INVALID;
  const ones = streamScratch + 16;
  const oneCount = listOnes(at + 4, remainders, ones) - ones;
  describeOptions(depth);
  if (oneCount < blocks || !readIdentifiers(ones, across, down, depth)) return INVALID;
  if (oneCount !== blocks + quotientCount || remainders + remainderBytes > end) return INVALID;
  joinBlocks<T>(start, stride, across, down, ones + blocks, remainders);
  return remainders + remainderBytes;
}
