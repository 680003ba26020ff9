// Between values and tokens. A residual is folded so that the likelier sign comes first; from 16 up,
// its token tells its exponent and next two bits, and the rest go to a stream of plain bits.
import { describeErrors, describeValues, valueField } from './fields';
import { CONTEXTS, GUESSES, modelStep, PREDICTIONS, ROUNDED_UP } from './model';
import { decodeTokens } from './rans';
import { STEP_BYTES, steps } from './wavefront';

const FOLDED = memory.data(64, 64);
/** The last exact token, and what turns the top bits of half a folded residual, as a float, into its token. */
const CONSTANTS = memory.data<i32>([15, (130 << 2) - 16], 16);

/** Where the two streams stand: the plain bits as 8 times an address, and the words as an address. */
let nextBit: u64 = 0;
let nextWord: usize = 0;

export function seek(bits: usize, words: usize): void {
  nextBit = (<u64>bits) << 3;
  nextWord = words;
}

export function bitsEnd(): usize {
  return <usize>((nextBit + 7) >> 3);
}

export function wordsEnd(): usize {
  return nextWord;
}

/** A bit for each lane of FOLDED that is over 15. */
function longLanes(): u32 {
  const first = i16x8.narrow_i32x4_s(v128.load(FOLDED), v128.load(FOLDED, 16));
  const second = i16x8.narrow_i32x4_s(v128.load(FOLDED, 32), v128.load(FOLDED, 48));
  return i8x16.bitmask(i8x16.gt_u(i8x16.narrow_i16x8_s(first, second), v128.load8_splat(CONSTANTS)));
}

/** Writes a symbol, 128 × context + token, for each lane of each step, and counts them. */
export function encodePlane(choices: usize, symbols: usize, counts: usize): void {
  let position = nextBit;
  let pending: u64 = load<u8>(<usize>(position >> 3)) & ((1 << (<u32>(position & 7))) - 1);
  for (let step = 0; step < steps; step++, symbols += 32) {
    modelStep(step, choices);
    describeErrors(step, PREDICTIONS);
    const values = valueField + step * STEP_BYTES;
    const lastExact = v128.load32_splat(CONSTANTS);
    for (let lane: usize = 0; lane < 64; lane += 16) {
      const context = v128.load(lane, CONTEXTS);
      const flip = v128.load(lane, ROUNDED_UP);
      const shortfall = i32x4.sub(
        v128.xor(i32x4.sub(v128.load(lane, GUESSES), v128.load(values + lane)), flip),
        flip,
      );
      const zigzag = v128.xor(i32x4.shl(shortfall, 1), i32x4.shr_s(shortfall, 31));
      const folded = v128.andnot(zigzag, i32x4.eq(context, i32x4.splat(0)));
      // Clearing a low bit keeps the conversion from rounding up into the bits that count.
      const half = v128.andnot(i32x4.shr_u(folded, 1), i32x4.shr_u(folded, 9));
      const long = i32x4.sub(i32x4.shr_u(f32x4.convert_i32x4_s(half), 21), v128.load32_splat(CONSTANTS, 4));
      const token = v128.bitselect(long, folded, i32x4.gt_s(long, lastExact));
      const symbol = v128.or(i32x4.shl(context, 7), token);
      v128.store(lane, folded, FOLDED);
      v128.store64_lane(symbols + (lane >> 1), i16x8.narrow_i32x4_u(symbol, symbol), 0);
    }
    for (let lanes = inline.always(longLanes()); lanes !== 0; lanes &= lanes - 1) {
      const folded = load<u32>(4 * ctz(lanes), FOLDED);
      const count = 29 - clz(folded);
      const filled = position & 7;
      pending |= (<u64>(folded & ((1 << count) - 1))) << filled;
      store<u64>(<usize>(position >> 3), pending);
      pending >>= (filled + count) & 56;
      position += count;
    }
    for (let lane: usize = 0; lane < 32; lane += 2) {
      const count = counts + 4 * <usize>load<u16>(symbols + lane);
      store<u32>(count, load<u32>(count) + 1);
    }
  }
  nextBit = position;
}

/** Returns false, having read less than 128 bytes past `end`, if a stream runs past it. */
export function decodePlane(choices: usize, tables: usize, end: usize): bool {
  let position = nextBit;
  let words = nextWord;
  for (let step = 0; step < steps; step++) {
    modelStep(step, choices);
    words = decodeTokens(tables, words, FOLDED);
    for (let lanes = inline.always(longLanes()); lanes !== 0; lanes &= lanes - 1) {
      const lane = 4 * ctz(lanes);
      const token = load<u32>(lane, FOLDED);
      const count = (token >> 2) - 2;
      const bits = <u32>(load<u64>(<usize>(position >> 3)) >> (position & 7)) & ((1 << count) - 1);
      store<u32>(lane, ((4 | (token & 3)) << count) | bits, FOLDED);
      position += count;
    }
    if (max(words, <usize>(position >> 3)) > end) return false;
    const values = valueField + step * STEP_BYTES;
    for (let lane: usize = 0; lane < 64; lane += 16) {
      const folded = v128.load(lane, FOLDED);
      const flip = v128.load(lane, ROUNDED_UP);
      const shortfall = v128.xor(i32x4.shr_u(folded, 1), i32x4.shr_s(i32x4.shl(folded, 31), 31));
      v128.store(
        values + lane,
        i32x4.sub(v128.load(lane, GUESSES), i32x4.sub(v128.xor(shortfall, flip), flip)),
      );
    }
    describeValues(step);
    describeErrors(step, PREDICTIONS);
  }
  nextBit = position;
  nextWord = words;
  return true;
}
