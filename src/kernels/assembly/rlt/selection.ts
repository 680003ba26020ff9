// The rules of src/stages/selection.ts for blocks of 16, giving the options of option-table.ts.
import { blockOptions, blockSums, foldedBlocks } from './workspace';

// The positions in SELECTION_RULES.
const EXHAUSTIVE = 0;
const GEOMETRIC = 1;

/** `sumThresholds(16)` as doubles, which the loader fills in: 34 for μ*_k, then 34 for μ†_N. */
const THRESHOLDS = memory.data(2 * 34 * 8, 8);

export function thresholdTable(): usize {
  return THRESHOLDS;
}

/** The two words of blockSums overflow past this depth. */
const MAX_SUMMED_DEPTH = 27;

function blockSum(block: i32, depth: i32): u64 {
  if (depth <= MAX_SUMMED_DEPTH)
    return load<u32>(blockSums + 8 * block) + load<u32>(blockSums + 8 * block, 4);
  let sum: u64 = 0;
  for (let index = 0; index < 16; index++) sum += load<u32>(foldedBlocks + 64 * block + 4 * index);
  return sum;
}

/** Equation 10 for 16 values: 16·49/128 rounds down to 6. */
function simpleParameterOf16(sum: u64): i32 {
  return 59 - <i32>clz((sum + 6) | 16);
}

/** A block's values shifted right, as bytes. */
function quotientBytes<T>(block: usize, k: i32): v128 {
  if (sizeof<T>() === 2) {
    return i8x16.narrow_i16x8_u(i16x8.shr_u(v128.load(block), k), i16x8.shr_u(v128.load(block, 16), k));
  }
  return i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_u(i32x4.shr_u(v128.load(block), k), i32x4.shr_u(v128.load(block, 16), k)),
    i16x8.narrow_i32x4_u(i32x4.shr_u(v128.load(block, 32), k), i32x4.shr_u(v128.load(block, 48), k)),
  );
}

function sumOfBytes(bytes: u64): i32 {
  return <i32>((bytes * 0x0101010101010101) >>> 56);
}

/** The best k is within one of the simple rule's (equations 11 and 12), so three candidates suffice. */
function exhaustiveOption<T>(block: usize, simple: i32, depth: i32): i32 {
  const first = min(max(simple - 1, 0), depth - 2);
  const quotients = inline.always(quotientBytes<T>(block, first));
  const low = <u64>i64x2.extract_lane(quotients, 0);
  const high = <u64>i64x2.extract_lane(quotients, 1);
  // Raising k by one costs 16 bits, and saves what halving the quotients takes off their sum.
  const sum = sumOfBytes(low + high);
  const halved = sumOfBytes(((low >>> 1) & 0x7f7f7f7f7f7f7f7f) + ((high >>> 1) & 0x7f7f7f7f7f7f7f7f));
  const quartered = sumOfBytes(((low >>> 2) & 0x3f3f3f3f3f3f3f3f) + ((high >>> 2) & 0x3f3f3f3f3f3f3f3f));
  const k = first + i32(halved + 16 < sum) + i32(quartered + 16 < halved);
  const bits = 16 * (first + 1) + min(sum, min(halved + 16, quartered + 32));
  // A k of N − 1 or more never beats uncoded, so this also applies the cap of section II.B.
  return select<i32>(k + 1, depth, bits < 16 * depth);
}

function selectByRule<T>(count: i32, depth: i32, rule: i32): void {
  const options = blockOptions;
  const blocks = foldedBlocks;
  const uncodedAbove = depth < 2 ? 0 : <u64>load<f64>(THRESHOLDS + 8 * (34 + depth));
  for (let block = 0; block < count; block++) {
    const sum = inline.always(blockSum(block, depth));
    let k = simpleParameterOf16(sum);
    if (rule === GEOMETRIC) k -= i32(k > 0) & i32(<f64>(<i64>sum) <= load<f64>(THRESHOLDS + 8 * k));
    let option = select<i32>(depth, min(k + 1, depth - 1), sum > uncodedAbove);
    if (rule === EXHAUSTIVE)
      option = inline.always(exhaustiveOption<T>(blocks + 16 * sizeof<T>() * block, k, depth));
    store<u8>(options + block, select<i32>(option, 0, sum !== 0));
  }
}

/** Sums under 2^24 are exact as floats. */
const MAX_FLOAT_DEPTH = 19;

/** The simple rule on four blocks at once, reading the logarithm off a float's exponent. */
function selectSimply(count: i32, depth: i32): void {
  const uncodedAbove = i32x4.splat(depth < 2 ? 0 : <i32>load<f64>(THRESHOLDS + 8 * (34 + depth)));
  const uncoded = i32x4.splat(depth);
  const lastCoded = i32x4.splat(depth - 1);
  const end = blockOptions + count;
  for (let options = blockOptions, pairs = blockSums; options < end; options += 4, pairs += 32) {
    const first = v128.load(pairs);
    const second = v128.load(pairs, 16);
    const sums = i32x4.add(
      i32x4.shuffle(first, second, 0, 2, 4, 6),
      i32x4.shuffle(first, second, 1, 3, 5, 7),
    );
    const exponents = i32x4.shr_u(
      f32x4.convert_i32x4_s(v128.or(i32x4.add(sums, i32x4.splat(6)), i32x4.splat(16))),
      23,
    );
    const coded = i32x4.min_s(i32x4.sub(exponents, i32x4.splat(127 + 3)), lastCoded);
    const chosen = i32x4.max_s(coded, v128.and(uncoded, i32x4.gt_s(sums, uncodedAbove)));
    const words = v128.andnot(chosen, i32x4.eq(sums, i32x4.splat(0)));
    const halves = i16x8.narrow_i32x4_u(words, words);
    v128.store32_lane(options, i8x16.narrow_i16x8_u(halves, halves), 0);
  }
}

/** Fills blockOptions. A loop for each rule keeps the other rules' work out of it. */
export function selectOptions<T>(count: i32, depth: i32, rule: i32): void {
  if (rule === EXHAUSTIVE && depth >= 2) inline.always(selectByRule<T>(count, depth, EXHAUSTIVE));
  else if (rule === GEOMETRIC) inline.always(selectByRule<T>(count, depth, GEOMETRIC));
  else if (depth <= MAX_FLOAT_DEPTH) selectSimply(count, depth);
  else inline.always(selectByRule<T>(count, depth, -1));
}
