// From the bit-plane masks that were decoded to a row of blocks in a wavelet plane: the reverse of blocks.ts.
import { cornerOf, INVERSE_WEIGHTS, ROW_ORDER, stride, VALUES } from './blocks';
import { describeBlock } from './estimates';
import { BIT_SHIFTS, dcBitShift } from './masks';
import { refinedBlocks } from './plane-decoder';
import { lowestPlane } from './segment-decoder';
import { acDepths, dcScratch, dcValues, planeBytes, planeMasks, signMasks } from './segment-state';

/** A block's magnitudes: 64 lowest bytes, then the 64 next, and so on. */
const BYTES = memory.data(256, 16);
const NO_BYTES = memory.data(64, 16);
/** The bits that change places in each step of a transposition. */
const SWAPPED = memory.data<u64>([0x00aa00aa00aa00aa, 0x0000cccc0000cccc, 0x00000000f0f0f0f0]);

function swapBits(bits: v128, distance: i32, mask: v128): v128 {
  const changes = v128.and(v128.xor(bits, i64x2.shr_u(bits, distance)), mask);
  return v128.xor(v128.xor(bits, changes), i64x2.shl(changes, distance));
}

/** Takes each half as a square of 8 by 8 bits. */
function transposed(bits: v128): v128 {
  bits = inline.always(swapBits(bits, 7, v128.load64_splat(SWAPPED)));
  bits = inline.always(swapBits(bits, 14, v128.load64_splat(SWAPPED, 8)));
  return inline.always(swapBits(bits, 28, v128.load64_splat(SWAPPED, 16)));
}

function lowBytePairs(first: v128, second: v128): v128 {
  return i8x16.shuffle(first, second, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function twoPlanes(masks: usize, step: usize): v128 {
  return inline.always(lowBytePairs(v128.load64_zero(masks), v128.load64_zero(masks + step)));
}

function storeBytes(target: usize, lowPlanes: v128, highPlanes: v128): void {
  v128.store(target, inline.always(transposed(i32x4.shuffle(lowPlanes, highPlanes, 0, 4, 1, 5))));
  v128.store(target, inline.always(transposed(i32x4.shuffle(lowPlanes, highPlanes, 2, 6, 3, 7))), 16);
}

/** Fills BYTES, eight planes at a time. */
function stackPlanes(block: i32, depth: i32): void {
  const step = planeBytes;
  let masks = planeMasks + 8 * block;
  let target = BYTES;
  do {
    const first = inline.always(twoPlanes(masks, step));
    const second = inline.always(twoPlanes(masks + 2 * step, step));
    const third = inline.always(twoPlanes(masks + 4 * step, step));
    const fourth = inline.always(twoPlanes(masks + 6 * step, step));
    const front = i16x8.shuffle(first, second, 0, 8, 1, 9, 2, 10, 3, 11);
    const back = i16x8.shuffle(first, second, 4, 12, 5, 13, 6, 14, 7, 15);
    inline.always(storeBytes(target, front, i16x8.shuffle(third, fourth, 0, 8, 1, 9, 2, 10, 3, 11)));
    inline.always(storeBytes(target + 32, back, i16x8.shuffle(third, fourth, 4, 12, 5, 13, 6, 14, 7, 15)));
    masks += 8 * step;
    target += 64;
    depth -= 8;
  } while (depth > 0);
}

/** Stores 16 values in ROW_ORDER. Quarters 0 to 2 are a family's grandchildren, and 3 is the rest. */
function storeQuarter(blockRow: usize, column: i32, quarter: i32, a: v128, b: v128, c: v128, d: v128): void {
  if (quarter < 3) {
    const rows = cornerOf(blockRow, 9 - quarter, column, 4);
    v128.store(rows, a);
    v128.store(rows + 2 * stride, b);
    v128.store(rows + 4 * stride, c);
    v128.store(rows + 6 * stride, d);
    return;
  }
  v128.store32_lane(cornerOf(blockRow, 1, column, 1), a, 1);
  v128.store32_lane(cornerOf(blockRow, 2, column, 1), b, 0);
  v128.store32_lane(cornerOf(blockRow, 3, column, 1), b, 1);
  v128.store64_lane(cornerOf(blockRow, 4, column, 2), a, 1);
  v128.store64_lane(cornerOf(blockRow, 4, column, 2) + 4 * stride, b, 1);
  v128.store64_lane(cornerOf(blockRow, 5, column, 2), c, 0);
  v128.store64_lane(cornerOf(blockRow, 5, column, 2) + 4 * stride, d, 0);
  v128.store64_lane(cornerOf(blockRow, 6, column, 2), c, 1);
  v128.store64_lane(cornerOf(blockRow, 6, column, 2) + 4 * stride, d, 1);
}

/** For ROW_ORDER, each lane's bit of a 16-bit mask. */
const BIT_OF_LANE = memory.data<u16>(
  [0x8000, 0x4000, 0x800, 0x400, 0x2000, 0x1000, 0x200, 0x100, 0x80, 0x40, 8, 4, 0x20, 0x10, 2, 1],
  16,
);

/** Eight weighted magnitudes become coefficients. `half` is 0 or 16. */
function signedValues(magnitudes: v128, signs: v128, quarter: i32, half: usize): v128 {
  const negated = i16x8.q15mulr_sat_s(magnitudes, v128.load(32 * quarter + half, INVERSE_WEIGHTS));
  const isPositive = i16x8.eq(v128.and(signs, v128.load(half, BIT_OF_LANE)), i16x8.splat(0));
  return i16x8.sub(v128.xor(negated, isPositive), isPositive);
}

/** The usual block: all its bits came, and it has at most 15 planes. */
function placeKnown(blockRow: usize, column: i32, block: i32, depth: i32): void {
  const order = v128.load(ROW_ORDER);
  const highBytes = select<usize>(BYTES + 64, NO_BYTES, depth > 8);
  for (let quarter = 0; quarter < 4; quarter++) {
    const low = i8x16.swizzle(v128.load(16 * quarter, BYTES), order);
    const high = i8x16.swizzle(v128.load(highBytes + 16 * quarter), order);
    const signs = v128.load16_splat(signMasks + 8 * block + 2 * quarter);
    const upper = inline.always(signedValues(inline.always(lowBytePairs(low, high)), signs, quarter, 0));
    const pairs = i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    const lower = inline.always(signedValues(pairs, signs, quarter, 16));
    const a = i32x4.extend_low_i16x8_s(upper);
    const b = i32x4.extend_high_i16x8_s(upper);
    const c = i32x4.extend_low_i16x8_s(lower);
    inline.always(storeQuarter(blockRow, column, quarter, a, b, c, i32x4.extend_high_i16x8_s(lower)));
  }
}

/**
 * How far into the range that its unknown bits leave open a value is placed, with `fractionBits`
 * more precision. The standard leaves this to the decoder.
 */
function offsetInRange(unknownBits: i32, share: f64, fractionBits: i32): i32 {
  if (unknownBits <= 0) return 0;
  return <i32>floor((share * <f64>((<u64>1) << unknownBits) - 0.5) * <f64>(1 << fractionBits) + 0.5);
}

/** Magnitudes thin out as they grow, so the best guess lies under the middle, most of all in the first range. */
const FIRST_RANGE_SHARE = 0.4;
const LATER_RANGE_SHARE = 0.47;

/** Any block, a coefficient at a time. */
function placeEstimated(blockRow: usize, column: i32, block: i32, depth: i32, fractionBits: i32): void {
  const signs = load<u64>(signMasks + 8 * block);
  const lacksStage4 = block >= refinedBlocks;
  memory.fill(VALUES, 0, 256);
  let nonzero: u64 = 0;
  for (let plane = lowestPlane; plane < depth; plane++)
    nonzero |= load<u64>(planeMasks + plane * planeBytes + 8 * block);
  for (; nonzero !== 0; nonzero &= nonzero - 1) {
    const bit = <i32>ctz(nonzero);
    let magnitude: u32 = load<u8>(bit, BYTES);
    for (let shift = 8; shift < depth; shift += 8)
      magnitude |= (<u32>load<u8>(8 * shift + bit, BYTES)) << shift;
    const weight = load<i32>(4 * bit, BIT_SHIFTS);
    const known = lowestPlane + i32(lacksStage4 && magnitude >>> lowestPlane > 1);
    const share = select(FIRST_RANGE_SHARE, LATER_RANGE_SHARE, magnitude >>> known === 1);
    const value =
      <i32>((magnitude >>> weight) << fractionBits) + offsetInRange(known - weight, share, fractionBits);
    const place = (bit & 48) + load<u8>(bit & 15, ROW_ORDER);
    store<i32>(4 * place, select(-value, value, ((signs >>> bit) & 1) !== 0), VALUES);
  }
  for (let quarter = 0, at = VALUES; quarter < 4; quarter++, at += 64)
    storeQuarter(
      blockRow,
      column,
      quarter,
      v128.load(at),
      v128.load(at, 16),
      v128.load(at, 32),
      v128.load(at, 48),
    );
}

/**
 * Places `count` blocks of the segment, from its block `first` on. The values get `fractionBits` bits
 * after the point, and if there are any, each block gets a byte from `notes` on for `inverseOfEstimates`.
 */
export function placeBlocks(
  blockRow: usize,
  column: i32,
  count: i32,
  first: i32,
  fractionBits: i32,
  notes: usize,
): void {
  for (let block = first; block < first + count; block++, column++) {
    const depth = load<i32>(acDepths + 4 * block);
    const unknownDcBits = load<i32>(dcScratch + 4 * block) - dcBitShift();
    const dc = (load<i32>(dcValues + 4 * block) >> dcBitShift()) << fractionBits;
    // A flat block that may be 0 most likely is: it holds no data.
    const offset = (dc | depth) === 0 ? 0 : offsetInRange(unknownDcBits, 0.5, fractionBits);
    store<i32>(blockRow + 4 * column, dc + offset);
    if (fractionBits > 0) store<u8>(notes++, describeBlock(block, depth));
    inline.always(stackPlanes(block, depth));
    if ((lowestPlane | fractionBits) === 0 && block < refinedBlocks && depth <= 15)
      inline.always(placeKnown(blockRow, column, block, depth));
    else placeEstimated(blockRow, column, block, depth, fractionBits);
  }
}
