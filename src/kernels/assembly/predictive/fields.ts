// What is known of each sample once it is coded. docs/rlt-predictive.md defines each field.
import {
  copyHalo,
  laneMask,
  lanesAt,
  linkedLanes,
  NORTH,
  NORTH_EAST,
  STEP_BYTES,
  validAbove,
  validLanes,
  WEST,
} from './wavefront';

export let valueField: usize = 0;
export let acrossField: usize = 0;
let downField: usize = 0;
export let roughnessField: usize = 0;
let errorField: usize = 0;
let trendField: usize = 0;
let levelField: usize = 0;
let changeField: usize = 0;
/** These two are of the plane before, or 0 in the first. */
let earlierValueField: usize = 0;
export let earlierRoughnessField: usize = 0;

/** The shares of the error and of each earlier trend in the trend, what keeps it normal, and a half. */
const SHARES = memory.data<f32>([0.25, 0.375, 0.0000152587890625, 0.5], 16);

export function setFields(
  value: usize,
  across: usize,
  down: usize,
  roughness: usize,
  error: usize,
  trend: usize,
  level: usize,
  change: usize,
  earlierValue: usize,
  earlierRoughness: usize,
): void {
  valueField = value;
  acrossField = across;
  downField = down;
  roughnessField = roughness;
  errorField = error;
  trendField = trend;
  levelField = level;
  changeField = change;
  earlierValueField = earlierValue;
  earlierRoughnessField = earlierRoughness;
}

/** Sets what lies before step 0 and above row 0. */
export function fillSurroundings(field: usize, stepsBefore: usize, stepsBelowTop: usize, value: f32): void {
  const four = f32x4.splat(value);
  for (let at = field - 16 - stepsBefore * STEP_BYTES; at < field; at += 16) v128.store(at, four);
  for (let step: usize = 0; step < stepsBelowTop; step++) v128.store(field - 16 + step * STEP_BYTES, four);
}

/** Gives values to the samples that are not coded, and derives all that follows from values alone. */
export function describeValues(step: i32): void {
  const at = step * STEP_BYTES;
  const values = valueField + at;
  const across = acrossField + at;
  const down = downField + at;
  const roughness = roughnessField + at;
  const level = levelField + at;
  const valid = lanesAt(validLanes, step);
  const stacked = valid & lanesAt(validAbove, step);
  for (let lane: usize = 0; lane < 64; lane += 16) {
    let value = v128.load(values + lane);
    const west = v128.load(values + lane - WEST);
    let fromWest = f32x4.convert_i32x4_s(i32x4.sub(value, west));
    let fromNorth = f32x4.convert_i32x4_s(i32x4.sub(value, v128.load(values + lane - NORTH)));
    if (stacked !== 0xffff) {
      const first = <u32>lane >> 2;
      const northEast = v128.load(values + lane - NORTH_EAST);
      const standIn = v128.bitselect(
        northEast,
        west,
        inline.always(laneMask(lanesAt(validAbove, step + 1) >> first)),
      );
      value = v128.bitselect(value, standIn, inline.always(laneMask(valid >> first)));
      v128.store(values + lane, value);
      fromWest = v128.and(fromWest, inline.always(laneMask(inline.always(linkedLanes(step)) >> first)));
      fromNorth = v128.and(fromNorth, inline.always(laneMask(stacked >> first)));
    }
    v128.store(across + lane, fromWest);
    v128.store(down + lane, fromNorth);
    v128.store(roughness + lane, f32x4.add(f32x4.abs(fromWest), f32x4.abs(fromNorth)));
    v128.store(level + lane, f32x4.convert_i32x4_s(value));
  }
  inline.always(copyHalo(values));
  inline.always(copyHalo(across));
  inline.always(copyHalo(down));
  inline.always(copyHalo(roughness));
  inline.always(copyHalo(level));
  if (earlierValueField === 0) return;
  const change = changeField + at;
  const earlier = earlierValueField + at;
  for (let lane: usize = 0; lane < 64; lane += 16) {
    v128.store(
      change + lane,
      f32x4.convert_i32x4_s(i32x4.sub(v128.load(values + lane), v128.load(earlier + lane))),
    );
  }
  inline.always(copyHalo(change));
}

/** Derives the fields that follow from sixteen predictions. */
export function describeErrors(step: i32, predictions: usize): void {
  const at = step * STEP_BYTES;
  const across = acrossField + at;
  const errors = errorField + at;
  const trends = trendField + at;
  const linked = inline.always(linkedLanes(step));
  const errorShare = v128.load32_splat(SHARES);
  const trendShare = v128.load32_splat(SHARES, 4);
  const floor = v128.load32_splat(SHARES, 8);
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const earlier = f32x4.add(v128.load(trends + lane - WEST), v128.load(trends + lane - NORTH_EAST));
    let error = f32x4.abs(f32x4.sub(v128.load(across + lane), v128.load(predictions + lane)));
    if (linked !== 0xffff) {
      const standIn = f32x4.mul(earlier, v128.load32_splat(SHARES, 12));
      error = v128.bitselect(error, standIn, inline.always(laneMask(linked >> (<u32>lane >> 2))));
    }
    v128.store(errors + lane, error);
    v128.store(
      trends + lane,
      f32x4.add(f32x4.add(f32x4.mul(error, errorShare), floor), f32x4.mul(earlier, trendShare)),
    );
  }
  inline.always(copyHalo(errors));
  inline.always(copyHalo(trends));
}
