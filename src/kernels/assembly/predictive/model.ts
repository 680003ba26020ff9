// What the encoder and the decoder both know of a step before it is coded.
import { earlierRoughnessField, roughnessField, valueField } from './fields';
import { evaluate, pairSums, SUM_BYTES } from './sums';
import { laneMask, lanesAt, linkedLanes, NORTH, NORTH_EAST, STEP_BYTES, validLanes, WEST } from './wavefront';

/** The steps for which each half of the lanes keeps one predictor. */
export const BLOCK_STEPS = 32;
const MAX_PREDICTORS = 16;

/** Contexts before those of the expected error: not coded, no neighbour, and flat surroundings. */
const UNLINKED = 1;
const FLAT = 2;
const FIRST_GRADED = 3;
/** An expected error's context is the top of its bits, less this. */
const GRADE_OFFSET = ((127 - 4) << 2) - FIRST_GRADED;

/** The sum for the expected error, then one for each predictor. */
export const SUMS = memory.data(<i32>SUM_BYTES * (1 + MAX_PREDICTORS), 16);
const BLOCK_PREDICTOR = memory.data(<i32>SUM_BYTES, 16);

/** Sixteen each: the predicted difference from the west, and the integer that it leads to. */
export const PREDICTIONS = memory.data(64, 64);
export const GUESSES = memory.data(64, 64);
/** All ones where the prediction lies below the guess. */
export const ROUNDED_UP = memory.data(64, 64);
export const CONTEXTS = memory.data(64, 64);

/** Bounds of a guess, bounds of a graded context, and constants. */
const SETTINGS = memory.data<i32>([0, 0, 0, 0, GRADE_OFFSET, FLAT, UNLINKED], 16);

export function sums(): usize {
  return SUMS;
}

export function setBounds(leastGuess: i32, mostGuess: i32, firstContext: i32, lastContext: i32): void {
  store<i32>(SETTINGS, leastGuess);
  store<i32>(SETTINGS, mostGuess, 4);
  store<i32>(SETTINGS, firstContext, 8);
  store<i32>(SETTINGS, lastContext, 12);
}

export function predictorSum(predictor: u32): usize {
  return SUMS + SUM_BYTES * (1 + predictor);
}

/** `choices` has a byte for each half of each block. Call this for every step, in order. */
export function predict(step: i32, choices: usize): void {
  if (step % BLOCK_STEPS === 0) {
    const block = choices + 2 * (step / BLOCK_STEPS);
    pairSums(predictorSum(load<u8>(block)), predictorSum(load<u8>(block, 1)), BLOCK_PREDICTOR);
  }
  evaluate(BLOCK_PREDICTOR, step * STEP_BYTES, PREDICTIONS);
}

export function modelStep(step: i32, choices: usize): void {
  const at = step * STEP_BYTES;
  inline.always(predict(step, choices));
  evaluate(SUMS, at, CONTEXTS);
  const wests = valueField + at - WEST;
  const roughness = roughnessField + at;
  const earlierRoughness = earlierRoughnessField === 0 ? roughness - WEST : earlierRoughnessField + at;
  const linked = inline.always(linkedLanes(step));
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const around = v128.or(
      v128.or(v128.load(roughness + lane - WEST), v128.load(roughness + lane - NORTH)),
      v128.or(v128.load(roughness + lane - NORTH_EAST), v128.load(earlierRoughness + lane)),
    );
    const flat = i32x4.eq(around, i32x4.splat(0));
    const grade = i32x4.sub(i32x4.shr_s(v128.load(lane, CONTEXTS), 21), v128.load32_splat(SETTINGS, 16));
    let context = i32x4.min_s(
      i32x4.max_s(grade, v128.load32_splat(SETTINGS, 8)),
      v128.load32_splat(SETTINGS, 12),
    );
    context = v128.bitselect(v128.load32_splat(SETTINGS, 20), context, flat);
    if (linked !== 0xffff) {
      const first = <u32>lane >> 2;
      context = v128.bitselect(
        context,
        v128.load32_splat(SETTINGS, 24),
        inline.always(laneMask(linked >> first)),
      );
      context = v128.and(context, inline.always(laneMask(lanesAt(validLanes, step) >> first)));
    }
    v128.store(lane, context, CONTEXTS);

    const prediction = v128.andnot(v128.load(lane, PREDICTIONS), flat);
    const rounded = f32x4.nearest(prediction);
    const guess = i32x4.add(v128.load(wests + lane), i32x4.trunc_sat_f32x4_s(rounded));
    v128.store(lane, prediction, PREDICTIONS);
    v128.store(lane, f32x4.lt(prediction, rounded), ROUNDED_UP);
    v128.store(
      lane,
      i32x4.min_s(i32x4.max_s(guess, v128.load32_splat(SETTINGS)), v128.load32_splat(SETTINGS, 4)),
      GUESSES,
    );
  }
}
