// What is known of each sample once it is coded. docs/rlt-predictive.md defines each field.
// Functions that take `lanes` work on four: it is a step's address plus `lane`, which is 0, 16, 32 or 48.
import {
  above,
  beginPass,
  FIELD_BYTES,
  FIRST_FIELD,
  laneMask,
  linkedLanes,
  NORTH,
  NORTH_EAST,
  passHalos,
  REACH_BYTES,
  validLanes,
  validNorths,
  WEST,
} from './wavefront';

// The main record. A corner is the two differences, across and down, as a pair of 16-bit integers.
export const VALUE = FIRST_FIELD;
export const CORNER = VALUE + FIELD_BYTES;
export const ERROR = CORNER + FIELD_BYTES;
export const TREND = ERROR + FIELD_BYTES;
// The record of floats, which only deep values and stacks of planes have.
export const ACROSS = VALUE;
export const DOWN = CORNER;
const LEVEL = ERROR;
const CHANGE = TREND;

/** The address of step 0. */
export let records: usize = 0;
/** From a step's address to that of its floats, and to that of the plane before. 0 for none. */
export let toFloats: usize = 0;
export let toEarlier: usize = 0;
/** Whether across and down are kept as floats. */
export let isDeep: bool = false;
let typicalError: f32 = 0;

/** The shares of the error and of each earlier trend in the trend, what keeps it normal, and a half. */
const SHARES = memory.data<f32>([0.375, 0.3125, 0.0000152587890625, 0.5], 16);
const GREATEST_ERROR = memory.data<u32>([1 << 30], 4);

export function setRecords(main: usize, floats: usize, earlier: usize, deep: bool): void {
  records = main;
  isDeep = deep;
  toFloats = floats - main;
  toEarlier = earlier - main;
}

export function setTypicalError(typical: f32): void {
  typicalError = typical;
}

/** Returns the first slot for halos. */
export function beginRecords(): usize {
  if (toFloats !== 0) beginPass(records + toFloats, 0, 64);
  return beginPass(records, typicalError, 0);
}

/** Whether every lane, its west and its north are coded, so that no lane needs a rule for edges. */
export function isInterior(step: i32): bool {
  return (validLanes(step) & validNorths(step)) === 0xffff;
}

function corner(across: v128, down: v128): v128 {
  return v128.shuffle<u16>(
    i16x8.narrow_i32x4_s(across, across),
    i16x8.narrow_i32x4_s(down, down),
    0,
    8,
    1,
    9,
    2,
    10,
    3,
    11,
  );
}

export function recordValues(lanes: usize, value: v128): void {
  const north = above(lanes);
  const across = i32x4.sub(value, v128.load(lanes, VALUE - WEST));
  v128.store(lanes, value, VALUE);
  v128.store(lanes, inline.always(corner(across, i32x4.sub(value, v128.load(north, VALUE - NORTH)))), CORNER);
}

export function recordErrors(lanes: usize, folded: v128): void {
  const error = f32x4.convert_i32x4_s(i32x4.min_u(folded, v128.load32_splat(GREATEST_ERROR)));
  inline.always(storeErrors(lanes, error, inline.always(earlierTrends(lanes))));
}

function earlierTrends(lanes: usize): v128 {
  const north = above(lanes);
  return f32x4.add(v128.load(lanes, TREND - WEST), v128.load(north, TREND - NORTH_EAST));
}

function storeErrors(lanes: usize, error: v128, earlier: v128): void {
  const carried = f32x4.add(f32x4.mul(earlier, v128.load32_splat(SHARES, 4)), v128.load32_splat(SHARES, 8));
  v128.store(lanes, error, ERROR);
  v128.store(lanes, f32x4.add(f32x4.mul(error, v128.load32_splat(SHARES)), carried), TREND);
}

/** Gives stand-in values to samples that are not coded, and cuts the differences that involve them. */
export function mendValues(step: i32, at: usize): void {
  const valid = validLanes(step);
  const linked = inline.always(linkedLanes(step));
  const stacked = valid & validNorths(step);
  const northEasts = validNorths(step + 1);
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const lanes = at + lane;
    const north = above(lanes);
    const standIn = v128.bitselect(
      v128.load(north, VALUE - NORTH_EAST),
      v128.load(lanes, VALUE - WEST),
      inline.always(laneMask(northEasts, lane)),
    );
    v128.store(
      lanes,
      v128.bitselect(v128.load(lanes, VALUE), standIn, inline.always(laneMask(valid, lane))),
      VALUE,
    );
    const kept = inline.always(
      corner(inline.always(laneMask(linked, lane)), inline.always(laneMask(stacked, lane))),
    );
    v128.store(lanes, v128.and(v128.load(lanes, CORNER), kept), CORNER);
  }
}

/** Gives stand-in errors to samples that were not predicted from a neighbour. */
export function mendErrors(step: i32, at: usize): void {
  const linked = inline.always(linkedLanes(step));
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const lanes = at + lane;
    const earlier = inline.always(earlierTrends(lanes));
    const standIn = f32x4.mul(earlier, v128.load32_splat(SHARES, 12));
    inline.always(
      storeErrors(
        lanes,
        v128.bitselect(v128.load(lanes, ERROR), standIn, inline.always(laneMask(linked, lane))),
        earlier,
      ),
    );
  }
}

/** Fills some of a step's record of floats from its finished main record. */
export function recordFloats(first: usize, end: usize): void {
  const floats = toFloats;
  const earlier = toEarlier;
  for (let lanes = first; lanes < end; lanes += 16) {
    const value = v128.load(lanes, VALUE);
    v128.store(lanes + floats, f32x4.convert_i32x4_s(value), LEVEL);
    v128.store(
      lanes + floats,
      f32x4.convert_i32x4_s(i32x4.sub(value, v128.load(lanes + earlier, VALUE))),
      CHANGE,
    );
  }
  if (!isDeep) return;
  for (let lanes = first; lanes < end; lanes += 16) {
    const value = v128.load(lanes, VALUE);
    const isCut = i16x8.eq(v128.load(lanes, CORNER), i16x8.splat(0));
    const across = v128.andnot(
      i32x4.sub(value, v128.load(lanes, VALUE - WEST)),
      i32x4.shr_s(i32x4.shl(isCut, 16), 16),
    );
    const down = v128.andnot(
      i32x4.sub(value, v128.load(above(lanes), VALUE - NORTH)),
      i32x4.shr_s(isCut, 16),
    );
    v128.store(lanes + floats, f32x4.convert_i32x4_s(across), ACROSS);
    v128.store(lanes + floats, f32x4.convert_i32x4_s(down), DOWN);
  }
}

/** Completes a step whose values are new. No term looks for a level or a change in another row. */
export function passFloats(at: usize, slot: usize, next: usize): void {
  recordFloats(at, at + 64);
  if (isDeep) passHalos(at + toFloats, slot + 64, next + 64);
}

/** Makes the block that ends at `at` the past of step 0, so that a lone plane's records stay in the cache. */
export function rewind(at: usize): usize {
  memory.copy(records, at, REACH_BYTES);
  if (toFloats !== 0) memory.copy(records + toFloats, at + toFloats, REACH_BYTES);
  return records;
}

/** Derives a step's corners from the values that `loadBlock` left. */
export function describeValues(step: i32, at: usize): void {
  for (let lanes = at; lanes < at + 64; lanes += 16)
    inline.always(recordValues(lanes, v128.load(lanes, VALUE)));
  if (!inline.always(isInterior(step))) mendValues(step, at);
}
