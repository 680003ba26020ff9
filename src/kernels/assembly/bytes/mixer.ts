// Turns eight counters into one probability, codes a bit with it, and learns. Each counter has a lane.
import { CHOSEN, RATES, SQUASH, STRETCH, TRUST, WEIGHT_SETS, WEIGHTS } from './memory';
import { codeBit } from './range-coder';

let learningRate = 0;

/** Code repeats itself more strictly than metadata: its counters learn faster, and its weights slower. */
export function prepareMixer(isCode: bool): void {
  learningRate = isCode ? 3 : 8;
  let odds: i64 = 1 << 30;
  for (let x = 0, filled = 0; x < 2048; x++, odds -= odds >> 8) {
    const lean = <i32>(((((<i64>1) << 43) / ((1 << 30) + odds) + 1) >> 1) - 2048);
    store<i16>(SQUASH + 2 * (2048 + x), 2048 + lean);
    store<i16>(SQUASH + 2 * (2048 - x), 2048 - lean);
    for (; filled <= lean; filled++) {
      store<i16>(STRETCH + 2 * (2048 + filled), x);
      store<i16>(STRETCH + 2 * (2048 - filled), -x);
    }
  }
  for (let count = 0; count < 16; count++) {
    store<u8>(RATES + count, isCode ? 510 / (count + 2) : 512 / (2 * count + 3));
    store<u8>(TRUST + count, (255 * count) / (count + 1));
  }
  for (let weight = 0; weight < 8 * WEIGHT_SETS; weight++) store<i32>(WEIGHTS + 4 * weight, 28672);
}

/** Each lane times a fraction in 256ths, which its count picks from `table`. */
function scale(values: v128, table: usize, counts: v128): v128 {
  return i16x8.q15mulr_sat_s(values, i16x8.shr_u(i16x8.shl(v128.swizzle(v128.load(table), counts), 8), 1));
}

function stretchEach(leans: v128): v128 {
  const offsets = i16x8.shl(i16x8.add(leans, i16x8.splat(2048)), 1);
  let stretched = v128.load16_splat(i16x8.extract_lane_u(offsets, 0), STRETCH);
  stretched = v128.load16_lane(i16x8.extract_lane_u(offsets, 1), stretched, 1, STRETCH);
  stretched = v128.load16_lane(i16x8.extract_lane_u(offsets, 2), stretched, 2, STRETCH);
  stretched = v128.load16_lane(i16x8.extract_lane_u(offsets, 3), stretched, 3, STRETCH);
  stretched = v128.load16_lane(i16x8.extract_lane_u(offsets, 4), stretched, 4, STRETCH);
  stretched = v128.load16_lane(i16x8.extract_lane_u(offsets, 5), stretched, 5, STRETCH);
  stretched = v128.load16_lane(i16x8.extract_lane_u(offsets, 6), stretched, 6, STRETCH);
  return v128.load16_lane(i16x8.extract_lane_u(offsets, 7), stretched, 7, STRETCH);
}

/**
 * Uses counter `node` of each chosen bucket, and the two at the addresses given. A counter has its lean, which
 * is its chance of a one less 2048, in its upper 12 bits, and its count in the lower 4.
 */
export function mixBit(node: i32, ofMatch: usize, ofTrend: usize, weightSet: i32, known: i32): i32 {
  const first = load<usize>(CHOSEN) + 2 * node;
  const second = load<usize>(CHOSEN + 4) + 2 * node;
  const third = load<usize>(CHOSEN + 8) + 2 * node;
  const fourth = load<usize>(CHOSEN + 12) + 2 * node;
  const fifth = load<usize>(CHOSEN + 16) + 2 * node;
  const sixth = load<usize>(CHOSEN + 20) + 2 * node;
  let counters = v128.load16_lane(second, v128.load16_splat(first), 1);
  counters = v128.load16_lane(fourth, v128.load16_lane(third, counters, 2), 3);
  counters = v128.load16_lane(sixth, v128.load16_lane(fifth, counters, 4), 5);
  counters = v128.load16_lane(ofTrend, v128.load16_lane(ofMatch, counters, 6), 7);
  const leans = i16x8.shr_s(counters, 4);
  const counts = i16x8.sub(counters, i16x8.shl(leans, 4));
  const opinions = scale(stretchEach(leans), TRUST, counts);

  const weights = WEIGHTS + 32 * weightSet;
  const lower = v128.load(weights);
  const upper = v128.load(weights, 16);
  const pairs = i32x4.dot_i16x8_s(
    opinions,
    i16x8.narrow_i32x4_s(i32x4.shr_s(lower, 4), i32x4.shr_s(upper, 4)),
  );
  const halves = i32x4.add(pairs, i32x4.shuffle(pairs, pairs, 2, 3, 0, 1));
  const sum = (i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1)) >> 12;
  const chance = <i32>load<i16>(2 * (max(-2047, min(2047, sum)) + 2048), SQUASH);
  const bit = codeBit(chance, known);

  const error = (bit << 12) - chance;
  if (abs(error) > 1) {
    const steps = i16x8.q15mulr_sat_s(i16x8.shl(opinions, 2), i16x8.splat(<i16>(learningRate * error)));
    v128.store(weights, i32x4.add(lower, i32x4.extend_low_i16x8_s(steps)));
    v128.store(weights, i32x4.add(upper, i32x4.extend_high_i16x8_s(steps)), 16);
  }
  const changes = scale(i16x8.sub(i16x8.splat(<i16>(4094 * bit - 2047)), leans), RATES, counts);
  counters = i16x8.sub(i16x8.add(counters, i16x8.shl(changes, 4)), i16x8.lt_s(counts, i16x8.splat(15)));
  v128.store16_lane(first, counters, 0);
  v128.store16_lane(second, counters, 1);
  v128.store16_lane(third, counters, 2);
  v128.store16_lane(fourth, counters, 3);
  v128.store16_lane(fifth, counters, 4);
  v128.store16_lane(sixth, counters, 5);
  v128.store16_lane(ofMatch, counters, 6);
  v128.store16_lane(ofTrend, counters, 7);
  return bit;
}
