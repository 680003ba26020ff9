// Between a row of blocks in a wavelet plane (table 4-1) and the bit-plane masks of the segment.
import { planeStride, subbandOffset } from '../wavelet/plane';
import { describeBlock } from './estimates';
import { BIT_SHIFTS, dcBitShift } from './masks';
import { refinedBlocks } from './plane-decoder';
import { lowestPlane } from './segment-decoder';
import { acDepths, dcScratch, dcValues, planeBytes, planeMasks, signMasks } from './segment-state';

/** One block's 64 values, a word each, in the order of the bits of a mask. */
const VALUES = memory.data(256, 16);
const SUBBAND_OFFSETS = memory.data(40);
let stride: usize = 0;

export function setPlaneWidth(width: i32): void {
  stride = planeStride<i32>(width);
  for (let subband = 0; subband < 10; subband++)
    store<u32>(SUBBAND_OFFSETS + 4 * subband, subbandOffset<i32>(width, subband));
}

/** The address of a block's first coefficient in a subband where the block is `side` wide. */
function cornerOf(blockRow: usize, subband: i32, column: i32, side: i32): usize {
  return blockRow + load<u32>(SUBBAND_OFFSETS + 4 * subband) + 4 * side * column;
}

function collectValues(blockRow: usize, column: i32): void {
  store<i32>(VALUES, 0, 4 * 63);
  for (let family = 0; family < 3; family++) {
    store<i32>(VALUES + 4 * (62 - family), load<i32>(cornerOf(blockRow, 1 + family, column, 1)));
    const children = cornerOf(blockRow, 4 + family, column, 2);
    v128.store(
      VALUES + 16 * (14 - family),
      i32x4.shuffle(v128.load(children + 4 * stride), v128.load(children), 1, 0, 5, 4),
    );
    for (let half = 0; half < 2; half++) {
      const rows = cornerOf(blockRow, 7 + family, column, 4) + 4 * half * stride;
      const upper = v128.load(rows);
      const lower = v128.load(rows + 2 * stride);
      const groups = VALUES + 16 * (10 - 4 * family - 2 * half);
      v128.store(groups, i32x4.shuffle(lower, upper, 1, 0, 5, 4), 16);
      v128.store(groups, i32x4.shuffle(lower, upper, 3, 2, 7, 6));
    }
  }
}

function distributeValues(blockRow: usize, column: i32): void {
  for (let family = 0; family < 3; family++) {
    store<i32>(cornerOf(blockRow, 1 + family, column, 1), load<i32>(VALUES + 4 * (62 - family)));
    const children = cornerOf(blockRow, 4 + family, column, 2);
    const group = v128.load(VALUES + 16 * (14 - family));
    const inOrder = i32x4.shuffle(group, group, 3, 2, 1, 0);
    v128.store64_lane(children, inOrder, 0);
    v128.store64_lane(children + 4 * stride, inOrder, 1);
    for (let half = 0; half < 2; half++) {
      const rows = cornerOf(blockRow, 7 + family, column, 4) + 4 * half * stride;
      const groups = VALUES + 16 * (10 - 4 * family - 2 * half);
      const left = v128.load(groups, 16);
      const right = v128.load(groups);
      v128.store(rows, i32x4.shuffle(left, right, 3, 2, 7, 6));
      v128.store(rows + 2 * stride, i32x4.shuffle(left, right, 1, 0, 5, 4));
    }
  }
}

const WEIGHTS = memory.data(256, 16);

/** Call after the bit shifts are set. */
export function prepareWeights(): void {
  for (let at = 0; at < 256; at += 4) store<i32>(WEIGHTS + at, 1 << load<i32>(BIT_SHIFTS + at));
}

function byteOfFour(values: usize, shift: i32, lowByte: v128): v128 {
  return v128.and(i32x4.shr_u(v128.load(values), shift), lowByte);
}

/** Turns the magnitudes in VALUES into the masks of planes 0 to `depth` − 1. */
function slicePlanes(block: i32, depth: i32): void {
  const lowByte = i32x4.splat(255);
  const step = planeBytes;
  for (let shift = 0; shift < depth; shift += 8) {
    const planes = min(depth - shift, 8);
    for (let quarter = 0; quarter < 4; quarter++) {
      const values = VALUES + 64 * quarter;
      const first = i16x8.narrow_i32x4_u(
        byteOfFour(values, shift, lowByte),
        byteOfFour(values + 16, shift, lowByte),
      );
      const second = i16x8.narrow_i32x4_u(
        byteOfFour(values + 32, shift, lowByte),
        byteOfFour(values + 48, shift, lowByte),
      );
      let bytes = i16x8.shl(i8x16.narrow_i16x8_u(first, second), 8 - planes);
      const lowest = planeMasks + shift * step + 8 * block + 2 * quarter;
      for (let mask = lowest + (planes - 1) * step; <isize>(mask - lowest) >= 0; mask -= step) {
        store<u16>(mask, i8x16.bitmask(bytes));
        bytes = i8x16.add(bytes, bytes);
      }
    }
  }
}

/** Enters `count` blocks of a row in the segment, from its block `first` on, weighted as in 3.9. */
export function takeBlocks(blockRow: usize, column: i32, count: i32, first: i32): void {
  for (let block = first; block < first + count; block++, column++) {
    store<i32>(dcValues + 4 * block, load<i32>(blockRow + 4 * column) << dcBitShift());
    collectValues(blockRow, column);
    let signs: u64 = 0;
    let allBits = i32x4.splat(0);
    for (let at = 240; at >= 0; at -= 16) {
      const values = v128.load(at, VALUES);
      const magnitudes = i32x4.mul(i32x4.abs(values), v128.load(at, WEIGHTS));
      v128.store(at, magnitudes, VALUES);
      signs = (signs << 4) | i32x4.bitmask(values);
      allBits = v128.or(allBits, magnitudes);
    }
    const halves = <u64>(i64x2.extract_lane(allBits, 0) | i64x2.extract_lane(allBits, 1));
    const depth = 32 - clz(<u32>(halves | (halves >>> 32)));
    store<u64>(signMasks + 8 * block, signs);
    store<i32>(acDepths + 4 * block, depth);
    slicePlanes(block, depth);
  }
}

const BIT_OF_LANE = memory.data<u8>([1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128], 16);

/** Doubles each byte, and adds one where its bit of `spread` is set. */
function shiftInBits(bytes: v128, spread: v128, bitOfLane: v128): v128 {
  return i8x16.sub(i8x16.add(bytes, bytes), i8x16.eq(v128.and(spread, bitOfLane), bitOfLane));
}

function addBytes(values: usize, bytes: v128, shift: i32): void {
  const first = i16x8.extend_low_i8x16_u(bytes);
  const second = i16x8.extend_high_i8x16_u(bytes);
  v128.store(values, v128.or(v128.load(values), i32x4.shl(i32x4.extend_low_i16x8_u(first), shift)));
  v128.store(values, v128.or(v128.load(values, 16), i32x4.shl(i32x4.extend_high_i16x8_u(first), shift)), 16);
  v128.store(values, v128.or(v128.load(values, 32), i32x4.shl(i32x4.extend_low_i16x8_u(second), shift)), 32);
  v128.store(values, v128.or(v128.load(values, 48), i32x4.shl(i32x4.extend_high_i16x8_u(second), shift)), 48);
}

/** Turns the masks that were decoded into magnitudes in VALUES. */
function stackPlanes(block: i32, depth: i32): void {
  const zeros = i32x4.splat(0);
  const bitOfLane = v128.load(BIT_OF_LANE);
  for (let at = 0; at < 256; at += 16) v128.store(at, zeros, VALUES);
  for (let shift = lowestPlane; shift < depth; shift += 8) {
    let bytes0 = zeros;
    let bytes16 = zeros;
    let bytes32 = zeros;
    let bytes48 = zeros;
    for (let plane = min(depth, shift + 8) - 1; plane >= shift; plane--) {
      const mask = v128.load64_zero(planeMasks + plane * planeBytes + 8 * block);
      const twice = i8x16.shuffle(mask, mask, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
      const low = i16x8.shuffle(twice, twice, 0, 0, 1, 1, 2, 2, 3, 3);
      const high = i16x8.shuffle(twice, twice, 4, 4, 5, 5, 6, 6, 7, 7);
      bytes0 = inline.always(shiftInBits(bytes0, i32x4.shuffle(low, low, 0, 0, 1, 1), bitOfLane));
      bytes16 = inline.always(shiftInBits(bytes16, i32x4.shuffle(low, low, 2, 2, 3, 3), bitOfLane));
      bytes32 = inline.always(shiftInBits(bytes32, i32x4.shuffle(high, high, 0, 0, 1, 1), bitOfLane));
      bytes48 = inline.always(shiftInBits(bytes48, i32x4.shuffle(high, high, 2, 2, 3, 3), bitOfLane));
    }
    inline.always(addBytes(VALUES, bytes0, shift));
    inline.always(addBytes(VALUES + 64, bytes16, shift));
    inline.always(addBytes(VALUES + 128, bytes32, shift));
    inline.always(addBytes(VALUES + 192, bytes48, shift));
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

function estimateLowBits(block: i32, fractionBits: i32): void {
  for (let at = 0; at < 4 * 63; at += 4) {
    const magnitude = load<u32>(at, VALUES);
    if (magnitude === 0) continue;
    const weight = load<i32>(at, BIT_SHIFTS);
    const known = lowestPlane + i32(block >= refinedBlocks && magnitude >>> lowestPlane > 1);
    const share = magnitude >>> known === 1 ? FIRST_RANGE_SHARE : LATER_RANGE_SHARE;
    store<u32>(
      at,
      (magnitude << fractionBits) + (offsetInRange(known - weight, share, fractionBits) << weight),
      VALUES,
    );
  }
}

const BIT_OF_WORD = memory.data<u32>([1, 2, 4, 8], 16);

/**
 * The reverse of `takeBlocks`, for what was decoded. The values get `fractionBits` bits after the point,
 * and each block gets a byte from `notes` on, for `inverseOfEstimates`.
 */
export function placeBlocks(
  blockRow: usize,
  column: i32,
  count: i32,
  first: i32,
  fractionBits: i32,
  notes: usize,
): void {
  const bitOfWord = v128.load(BIT_OF_WORD);
  for (let block = first; block < first + count; block++, column++) {
    const depth = load<i32>(acDepths + 4 * block);
    const unknownDcBits = load<i32>(dcScratch + 4 * block) - dcBitShift();
    const dc = (load<i32>(dcValues + 4 * block) >> dcBitShift()) << fractionBits;
    // A flat block that may be 0 most likely is: it holds no data.
    const offset = (dc | depth) === 0 ? 0 : offsetInRange(unknownDcBits, 0.5, fractionBits);
    store<i32>(blockRow + 4 * column, dc + offset);
    if (fractionBits > 0) store<u8>(notes++, describeBlock(block, depth));
    stackPlanes(block, depth);
    if (lowestPlane > 0 || block >= refinedBlocks || fractionBits > 0) estimateLowBits(block, fractionBits);
    // The parents' weights differ, so they lose theirs one by one and their group has none left.
    for (let at = 240; at < 252; at += 4)
      store<u32>(at, load<u32>(at, VALUES) >>> load<i32>(at, BIT_SHIFTS), VALUES);
    let signs = load<u64>(signMasks + 8 * block);
    for (let at = 0; at < 256; at += 16, signs >>>= 4) {
      const magnitudes = i32x4.shr_u(
        v128.load(at, VALUES),
        select<i32>(load<i32>(at, BIT_SHIFTS), 0, at < 240),
      );
      const negative = i32x4.eq(v128.and(i32x4.splat(<i32>signs), bitOfWord), bitOfWord);
      v128.store(at, i32x4.sub(v128.xor(magnitudes, negative), negative), VALUES);
    }
    distributeValues(blockRow, column);
  }
}
