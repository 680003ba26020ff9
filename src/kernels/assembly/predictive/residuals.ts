// Between values and tokens. From 16 up, a folded residual's token tells its exponent and next two
// bits, and the rest go to a stream of plain bits.
import {
  beginRecords,
  describeValues,
  isInterior,
  mendErrors,
  mendValues,
  passFloats,
  recordErrors,
  records,
  recordValues,
  rewind,
  toFloats,
} from './fields';
import {
  context,
  fold,
  hasFloatTerms,
  limitContexts,
  predict,
  sumAllFloats,
  toFlatCheck,
  unfold,
} from './model';
import { decodeTokens } from './rans';
import { loadBlock, storeBlock } from './runs';
import { BLOCK_STEPS, nextSlot, passHalos, STEP_BYTES, steps } from './wavefront';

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

function tokenOf(folded: v128): v128 {
  // Clearing a low bit keeps the conversion from rounding up into the bits that count.
  const half = v128.andnot(i32x4.shr_u(folded, 1), i32x4.shr_u(folded, 9));
  const long = i32x4.sub(i32x4.shr_u(f32x4.convert_i32x4_s(half), 21), v128.load32_splat(CONSTANTS, 4));
  return i32x4.min_u(folded, i32x4.max_s(long, v128.load32_splat(CONSTANTS)));
}

function writeLongLanes(lanes: u32): void {
  let position = nextBit;
  let pending: u64 = load<u8>(<usize>(position >> 3)) & ((1 << (<u32>(position & 7))) - 1);
  do {
    const folded = load<u32>(4 * ctz(lanes), FOLDED);
    const count = 29 - clz(folded);
    const filled = position & 7;
    pending |= (<u64>(folded & ((1 << count) - 1))) << filled;
    store<u64>(<usize>(position >> 3), pending);
    pending >>= (filled + count) & 56;
    position += count;
    lanes &= lanes - 1;
  } while (lanes !== 0);
  nextBit = position;
}

function readLongLanes(lanes: u32): void {
  let position = nextBit;
  do {
    const lane = 4 * ctz(lanes);
    const token = load<u32>(lane, FOLDED);
    const count = (token >> 2) - 2;
    const bits = <u32>(load<u64>(<usize>(position >> 3)) >> (position & 7)) & ((1 << count) - 1);
    store<u32>(lane, ((4 | (token & 3)) << count) | bits, FOLDED);
    position += count;
    lanes &= lanes - 1;
  } while (lanes !== 0);
  nextBit = position;
}

/** Writes a symbol, 128 × context + token, for each lane of each step, and counts them. */
export function encodePlane(isDescribed: bool, symbols: usize, counts: usize): void {
  const flatCheck = toFlatCheck();
  const hasFloats = hasFloatTerms();
  let interior: bool = false;
  sumAllFloats(0, records);
  const first = symbols;
  for (
    let step = 0, at = records, slot = beginRecords();
    step < steps;
    step++, at += STEP_BYTES, symbols += 32
  ) {
    if (!isDescribed) {
      if (step % BLOCK_STEPS === 0) {
        if (step > 0) at = rewind(at);
        loadBlock(step, at);
      }
      inline.always(describeValues(step, at));
    }
    if (hasFloats) sumAllFloats(step, at);
    const followsEdge = !interior;
    interior = inline.always(isInterior(step));
    if (followsEdge || !interior) limitContexts(step);
    for (let lane: usize = 0; lane < 64; lane += 16) {
      v128.store(lane, inline.always(context(at + lane, lane, flatCheck)), FOLDED);
    }
    inline.always(predict(step, at));
    for (let lane: usize = 0; lane < 64; lane += 16) {
      const lanes = at + lane;
      const contexts = v128.load(lane, FOLDED);
      const folded = v128.and(inline.always(fold(lanes, lane)), i32x4.gt_s(contexts, i32x4.splat(0)));
      inline.always(recordErrors(lanes, folded));
      const symbol = v128.or(i32x4.shl(contexts, 7), inline.always(tokenOf(folded)));
      v128.store(lane, folded, FOLDED);
      v128.store64_lane(symbols + (lane >> 1), i16x8.narrow_i32x4_u(symbol, symbol), 0);
    }
    if (!interior) mendErrors(step, at);
    const next = inline.always(nextSlot(slot));
    inline.always(passHalos(at, slot, next));
    if (!isDescribed && toFloats !== 0) passFloats(at, slot, next);
    slot = next;
    const long = inline.always(longLanes());
    if (long !== 0) writeLongLanes(long);
  }
  for (let at = first; at < symbols; at += 8) {
    inline.always(tally(counts, load<u16>(at)));
    inline.always(tally(counts, load<u16>(at, 2)));
    inline.always(tally(counts, load<u16>(at, 4)));
    inline.always(tally(counts, load<u16>(at, 6)));
  }
}

function tally(counts: usize, symbol: usize): void {
  store<u32>(counts + 4 * symbol, load<u32>(counts + 4 * symbol) + 1);
}

/** Returns false, having read less than 128 bytes past `end`, if a stream runs past it. */
export function decodePlane(isAlone: bool, tables: usize, end: usize): bool {
  const flatCheck = toFlatCheck();
  const hasFloats = hasFloatTerms();
  let interior: bool = false;
  sumAllFloats(0, records);
  let words = nextWord;
  for (let step = 0, at = records, slot = beginRecords(); step < steps; ) {
    const block = at;
    do {
      if (hasFloats) sumAllFloats(step, at);
      const followsEdge = !interior;
      interior = inline.always(isInterior(step));
      if (followsEdge || !interior) limitContexts(step);
      const origin = i32x4.splat(<i32>tables);
      for (let lane: usize = 0; lane < 64; lane += 16) {
        v128.store(lane, inline.always(context(at + lane, lane, flatCheck)), FOLDED);
      }
      for (let lane: usize = 0; lane < 64; lane += 16) {
        words = inline.always(decodeTokens(lane, v128.load(lane, FOLDED), origin, words, FOLDED));
      }
      inline.always(predict(step, at));
      const long = inline.always(longLanes());
      if (long !== 0) readLongLanes(long);
      if (max(words, <usize>(nextBit >> 3)) > end) return false;
      for (let lane: usize = 0; lane < 64; lane += 16) {
        const lanes = at + lane;
        const folded = v128.load(lane, FOLDED);
        inline.always(recordErrors(lanes, folded));
        inline.always(recordValues(lanes, inline.always(unfold(lanes, lane, folded))));
      }
      if (!interior) {
        mendValues(step, at);
        mendErrors(step, at);
      }
      const next = inline.always(nextSlot(slot));
      inline.always(passHalos(at, slot, next));
      if (toFloats !== 0) passFloats(at, slot, next);
      slot = next;
      at += STEP_BYTES;
    } while (++step % BLOCK_STEPS !== 0 && step < steps);
    storeBlock((step - 1) & -BLOCK_STEPS, block);
    if (isAlone) at = rewind(at);
  }
  nextWord = words;
  return true;
}
