// From a row of blocks in a wavelet plane (table 4-1) to the bit-plane masks of the segment.
import { planeStride, subbandOffset } from '../wavelet/plane';
import { BIT_SHIFTS, dcBitShift } from './masks';
import { acDepths, dcValues, planeBytes, planeMasks, signMasks } from './segment-state';

/** One block's 64 values, a word each, in the order of the bits of a mask. */
export const VALUES = memory.data(256, 16);
const SUBBAND_OFFSETS = memory.data(40);
export let stride: usize = 0;

export function setPlaneWidth(width: i32): void {
  stride = planeStride<i32>(width);
  for (let subband = 0; subband < 10; subband++)
    store<u32>(SUBBAND_OFFSETS + 4 * subband, subbandOffset<i32>(width, subband));
}

/** The address of a block's first coefficient in a subband where the block is `side` wide. */
export function cornerOf(blockRow: usize, subband: i32, column: i32, side: i32): usize {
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

const WEIGHTS = memory.data(256, 16);
/** For each 16 bits of a mask, the order in which their coefficients lie in the plane. It is its own inverse. */
export const ROW_ORDER = memory.data<u8>([15, 14, 11, 10, 13, 12, 9, 8, 7, 6, 3, 2, 5, 4, 1, 0], 16);
/** In that order, −1 ÷ each weight, with 15 bits after the point. +1 would not fit. */
export const INVERSE_WEIGHTS = memory.data(128, 16);

/** Call after the bit shifts are set. */
export function prepareWeights(): void {
  for (let bit = 0; bit < 64; bit++) {
    const shift = load<i32>(BIT_SHIFTS + 4 * bit);
    store<i32>(WEIGHTS + 4 * bit, 1 << shift);
    const inRowOrder = (bit & 48) + load<u8>(ROW_ORDER + (bit & 15));
    store<i16>(INVERSE_WEIGHTS + 2 * bit, <i32>-32768 >> load<i32>(BIT_SHIFTS + 4 * inRowOrder));
  }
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
