// What the encoder and the decoder both know of a step before it is coded.
import { CORNER, ERROR, TREND, toEarlier, VALUE } from './fields';
import { hasTerms, SUM_BYTES, sumCorners, sumFloats } from './sums';
import { above, laneMask, linkedLanes, NORTH, NORTH_EAST, validLanes, WEST } from './wavefront';

/** Sums of corners count in units of 2 to the minus this. */
const FRACTION_BITS = 12;

/** Contexts before those of the expected error: not coded, no neighbour, and flat surroundings. */
const UNLINKED = 1;
const FLAT = 2;
const FIRST_GRADED = 3;
/** An expected error's context is the top of its bits, less this. */
const GRADE_OFFSET = ((127 - 4) << 2) - FIRST_GRADED;

/** The plane's model: the weights of the expected error's fixed terms, the pivot, the steering, three sums. */
const MODEL = memory.data(4 * <i32>SUM_BYTES, 16);
const PIVOT = MODEL + 28;
const STEERING = MODEL + 32;
const IS_STEERED = MODEL + 44;
export const SCALE_SUM = MODEL + SUM_BYTES;
export const CORNER_SUM = MODEL + 2 * SUM_BYTES;
export const FLOAT_SUM = MODEL + 3 * SUM_BYTES;

/** Sixteen each. The sum of floats is split into a whole number and a fraction, and the corners add to that. */
const SCALES = memory.data(64, 64);
const WHOLES = memory.data(64, 64);
const FRACTIONS = memory.data(64, 64);
const CORNER_SUMS = memory.data(128, 64);
const STEERED = memory.data(64, 64);
export const QUIETNESS = memory.data(64, 64);
export const SLANTS = memory.data(64, 64);
/** All ones where the surroundings are flat. */
export const FLATS = memory.data(64, 64);
/** The highest context of each lane, which gives those at an edge theirs. */
const LAST_CONTEXTS = memory.data(64, 64);

/** Bounds of a guess, bounds of a graded context, and constants. */
const SETTINGS = memory.data<i32>([0, 0, 0, 0, GRADE_OFFSET, FLAT, UNLINKED, 0xffff, 1 << 30], 16);
/** Adding the last, 3 × 2^30, leaves a float's 256ths in its low bits. Shifted up, they are 2^30 too much. */
const CONSTANTS = memory.data<f32>([1, <f32>(1 << FRACTION_BITS), 3221225472], 16);

export function model(): usize {
  return MODEL;
}

export function setBounds(leastGuess: i32, mostGuess: i32, firstContext: i32, lastContext: i32): void {
  store<i32>(SETTINGS, leastGuess);
  store<i32>(SETTINGS, mostGuess, 4);
  store<i32>(SETTINGS, firstContext, 8);
  store<i32>(SETTINGS, lastContext, 12);
}

/** A sum without terms is the same at every step, so it is taken only at the first. */
export function sumAllFloats(step: i32, at: usize): void {
  sumFloats(SCALE_SUM, at, SCALES);
  if (step > 0 && !hasTerms(FLOAT_SUM)) return;
  sumFloats(FLOAT_SUM, at, FRACTIONS);
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const sum = v128.load(lane, FRACTIONS);
    const whole = f32x4.nearest(sum);
    const fraction = i32x4.trunc_sat_f32x4_s(
      f32x4.mul(f32x4.sub(sum, whole), v128.load32_splat(CONSTANTS, 4)),
    );
    v128.store(lane, i32x4.trunc_sat_f32x4_s(whole), WHOLES);
    v128.store(lane, i32x4.sub(fraction, v128.load32_splat(SETTINGS, 32)), FRACTIONS);
  }
}

export function hasFloatTerms(): bool {
  return hasTerms(SCALE_SUM) || hasTerms(FLOAT_SUM);
}

export function sumScales(at: usize): void {
  sumFloats(SCALE_SUM, at, SCALES);
}

/** Call this once all lanes are surveyed. Without quiet and slant terms, one step's steering does for all. */
export function predict(step: i32, at: usize): void {
  if (step === 0 || load<bool>(IS_STEERED)) {
    for (let lane: usize = 0; lane < 64; lane += 16) inline.always(steer(at + lane, lane));
  }
  inline.always(sumCorners(CORNER_SUM, at, FRACTIONS, CORNER_SUMS));
}

/** Leads from a step to the corner that must also be 0 for it to be flat. In the first plane, one that is. */
export function toFlatCheck(): usize {
  return toEarlier - (WEST & -usize(toEarlier === 0));
}

/** Notes the sizes of the three nearest corners and whether they are flat, and returns the roughness. */
export function survey(lanes: usize, lane: usize, flatCheck: usize): v128 {
  const north = above(lanes);
  const older = i16x8.add_sat_u(
    i16x8.abs(v128.load(north, CORNER - NORTH)),
    i16x8.abs(v128.load(north, CORNER - NORTH_EAST)),
  );
  const sizes = i16x8.add_sat_u(older, i16x8.abs(v128.load(lanes, CORNER - WEST)));
  v128.store(lane, i32x4.eq(v128.or(sizes, v128.load(lanes + flatCheck, CORNER)), i32x4.splat(0)), FLATS);
  const across = v128.and(sizes, v128.load32_splat(SETTINGS, 28));
  const down = i32x4.shr_u(sizes, 16);
  const roughness = f32x4.convert_i32x4_s(i32x4.add(across, down));
  v128.store(lane, i32x4.sub(across, down), SLANTS);
  v128.store(lane, roughness, QUIETNESS);
  return roughness;
}

/** Turns what `survey` noted into the quietness and the slant, and sums the slant terms. */
export function steer(lanes: usize, lane: usize): void {
  const north = above(lanes);
  const pivot = v128.load32_splat(PIVOT);
  const inverse = f32x4.div(v128.load32_splat(CONSTANTS), f32x4.add(v128.load(lane, QUIETNESS), pivot));
  const slant = f32x4.mul(f32x4.convert_i32x4_s(v128.load(lane, SLANTS)), inverse);
  const steered = i32x4.add(
    i32x4.add(
      i32x4.dot_i16x8_s(v128.load(north, CORNER - NORTH), v128.load32_splat(STEERING, 4)),
      i32x4.dot_i16x8_s(v128.load(north, CORNER - NORTH_EAST), v128.load32_splat(STEERING, 8)),
    ),
    i32x4.dot_i16x8_s(v128.load(lanes, CORNER - WEST), v128.load32_splat(STEERING)),
  );
  v128.store(lane, f32x4.mul(pivot, inverse), QUIETNESS);
  v128.store(lane, slant, SLANTS);
  v128.store(
    lane,
    f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(steered), slant), v128.load32_splat(CONSTANTS, 8)),
    STEERED,
  );
}

export function level(lanes: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load(lanes, VALUE - WEST));
}

function addTerm(sum: v128, weight: usize, field: v128): v128 {
  return f32x4.add(sum, f32x4.mul(v128.load32_splat(MODEL + 4 * weight), field));
}

/** Two chains, since the west terms are known last. */
export function expectedError(lanes: usize, lane: usize, roughness: v128): v128 {
  const north = above(lanes);
  let older = inline.always(addTerm(v128.load(lane, SCALES), 0, v128.load(north, ERROR - NORTH)));
  older = inline.always(addTerm(older, 1, v128.load(north, ERROR - NORTH_EAST)));
  older = inline.always(addTerm(older, 2, v128.load(north, TREND - NORTH_EAST)));
  let west = f32x4.mul(v128.load32_splat(MODEL, 12), v128.load(lanes, ERROR - WEST));
  west = inline.always(addTerm(west, 4, v128.load(lanes, TREND - WEST)));
  older = inline.always(addTerm(older, 6, inline.always(level(lanes))));
  return inline.always(addTerm(f32x4.add(older, west), 5, roughness));
}

/** Surveys too. `predict` must follow, before `fold` or `unfold`. */
export function context(lanes: usize, lane: usize, flatCheck: usize): v128 {
  const expected = inline.always(expectedError(lanes, lane, inline.always(survey(lanes, lane, flatCheck))));
  const grade = i32x4.sub(i32x4.shr_s(expected, 21), v128.load32_splat(SETTINGS, 16));
  const graded = v128.andnot(i32x4.max_s(grade, v128.load32_splat(SETTINGS, 8)), v128.load(lane, FLATS));
  return i32x4.min_s(i32x4.max_s(graded, v128.load32_splat(SETTINGS, 20)), v128.load(lane, LAST_CONTEXTS));
}

/** Call this for the first step, and for any that is at an edge or follows one that is. */
export function limitContexts(step: i32): void {
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const linked = inline.always(laneMask(inline.always(linkedLanes(step)), lane));
    const last = v128.bitselect(v128.load32_splat(SETTINGS, 12), v128.load32_splat(SETTINGS, 24), linked);
    v128.store(lane, v128.and(last, inline.always(laneMask(validLanes(step), lane))), LAST_CONTEXTS);
  }
}

/** The predicted difference from the west, less the whole part of the sum of floats. */
function prediction(lane: usize): v128 {
  const quiet = f32x4.mul(
    f32x4.convert_i32x4_s(v128.load(lane, CORNER_SUMS + 64)),
    v128.load(lane, QUIETNESS),
  );
  const bent = i32x4.shl(f32x4.add(quiet, v128.load(lane, STEERED)), 8);
  return v128.andnot(i32x4.add(v128.load(lane, CORNER_SUMS), bent), v128.load(lane, FLATS));
}

/** All ones where the nearest integer is above the prediction. */
function roundsUp(predicted: v128): v128 {
  return i32x4.shr_s(i32x4.shl(predicted, 32 - FRACTION_BITS), 31);
}

function guess(lanes: usize, lane: usize, predicted: v128, up: v128): v128 {
  const base = i32x4.add(
    v128.load(lanes, VALUE - WEST),
    v128.andnot(v128.load(lane, WHOLES), v128.load(lane, FLATS)),
  );
  const value = i32x4.sub(i32x4.add(base, i32x4.shr_s(predicted, FRACTION_BITS)), up);
  return i32x4.min_s(i32x4.max_s(value, v128.load32_splat(SETTINGS)), v128.load32_splat(SETTINGS, 4));
}

/** The residual as a count from 0, taking turns on each side of the guess, the prediction's side first. */
export function fold(lanes: usize, lane: usize): v128 {
  const predicted = inline.always(prediction(lane));
  const up = inline.always(roundsUp(predicted));
  const excess = i32x4.sub(inline.always(guess(lanes, lane, predicted, up)), v128.load(lanes, VALUE));
  const turned = i32x4.sub(v128.xor(excess, up), up);
  return v128.xor(i32x4.shl(turned, 1), i32x4.shr_s(turned, 31));
}

export function unfold(lanes: usize, lane: usize, folded: v128): v128 {
  const predicted = inline.always(prediction(lane));
  const up = inline.always(roundsUp(predicted));
  const turned = v128.xor(i32x4.shr_u(folded, 1), i32x4.shr_s(i32x4.shl(folded, 31), 31));
  return i32x4.sub(i32x4.add(inline.always(guess(lanes, lane, predicted, up)), up), v128.xor(turned, up));
}
