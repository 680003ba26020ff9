// The encoder's measurements, from which it fits weights.
import { isLeading, stepOf } from './describing';
import { ERROR, isInterior, mendErrors, recordErrors, records, VALUE } from './fields';
import {
  CORNER_SUM,
  expectedError,
  FLATS,
  FLOAT_SUM,
  fold,
  level,
  predict,
  QUIETNESS,
  SLANTS,
  steer,
  sumAllFloats,
  sumScales,
  survey,
  toFlatCheck,
} from './model';
import { addToBatch, finishBatch, nextColumn, ROW_BYTES } from './products';
import { TERM_BYTES } from './sums';
import { innerLanes, laneMask, linkedLanes, STEP_BYTES } from './wavefront';

/** What is added to an expected error before it is inverted, and one. */
const CONSTANTS = memory.data<f32>([0.5, 1], 16);
/** The corners that are steered. */
const STEERED_BYTES = 3 * TERM_BYTES;

function surveyOnce(lanes: usize, lane: usize): v128 {
  return survey(lanes, lane, toFlatCheck());
}

/** The mean of the bits of every `stride`th record's roughness, as a float, where that is not 0. */
export function typicalRoughness(end: i32, stride: i32): f32 {
  let total: u64 = 0;
  let count: u64 = 0;
  for (let record = 0; record < end; record += stride) {
    if (isLeading(record)) continue;
    const lane: usize = 16 * (record & 3);
    const bits = i32x4.extract_lane(surveyOnce(records + record * STEP_BYTES + lane, lane), 0);
    total += bits;
    count += u64(bits !== 0);
  }
  return count === 0 ? 1 : reinterpret<f32>(<u32>(total / count));
}

/** Replaces the errors of some records by those of the current model. Halos keep the old ones. */
export function measureErrors(first: i32, end: i32): void {
  for (let record = first; record < end; record++) {
    const step = stepOf(record);
    const at = records + record * STEP_BYTES;
    sumAllFloats(record - first, at);
    for (let lane: usize = 0; lane < 64; lane += 16) surveyOnce(at + lane, lane);
    predict(record - first, at);
    for (let lane: usize = 0; lane < 64; lane += 16) recordErrors(at + lane, fold(at + lane, lane));
    if (!isInterior(step)) mendErrors(step, at);
  }
}

/** Writes a row for each difference of the first corners, and returns the next row. */
function gatherCorners(lanes: usize, length: usize, factor: v128, row: usize): usize {
  for (let term: usize = 0; term < length; term += TERM_BYTES, row += 2 * ROW_BYTES) {
    const pair = v128.load(lanes + load<u32>(term, CORNER_SUM + TERM_BYTES));
    v128.store(row, f32x4.mul(factor, f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(pair, 16), 16))));
    v128.store(row, f32x4.mul(factor, f32x4.convert_i32x4_s(i32x4.shr_s(pair, 16))), ROW_BYTES);
  }
  return row;
}

/**
 * Adds every `stride`th record to the normal equations, weighing samples by the inverse of their expected
 * error, or of `outlierShare` of their own if that is more. The variables are 1 and the predictor's floats, and then either the roughness, the level and
 * the error, or else its corners, the first `quiet` of them again, the steered, and the difference from
 * the west. Returns how many samples counted.
 */
export function accumulate(
  first: i32,
  end: i32,
  stride: i32,
  forScale: bool,
  quiet: usize,
  isInnerOnly: bool,
  outlierShare: f32,
): u32 {
  const corners = load<u32>(CORNER_SUM);
  let samples: u32 = 0;
  for (let record = first; record < end; record += stride) {
    if (isLeading(record)) continue;
    const at = records + record * STEP_BYTES;
    const linked = isInnerOnly ? innerLanes(stepOf(record)) : linkedLanes(stepOf(record));
    sumScales(at);
    for (let lane: usize = 0; lane < 64; lane += 16) {
      if (((linked >> (<u32>lane >> 2)) & 15) === 0) continue;
      const lanes = at + lane;
      const roughness = surveyOnce(lanes, lane);
      const counts = v128.andnot(laneMask(linked, lane), v128.load(lane, FLATS));
      if (!v128.any_true(counts)) continue;
      samples += popcnt(i32x4.bitmask(counts));
      const outlier = f32x4.mul(v128.load(lanes, ERROR), f32x4.splat(outlierShare));
      const spread = f32x4.pmax(
        f32x4.add(expectedError(lanes, lane, roughness), v128.load32_splat(CONSTANTS)),
        outlier,
      );
      const importance = v128.and(f32x4.div(v128.load32_splat(CONSTANTS, 4), spread), counts);
      let row = nextColumn;
      v128.store(row, importance);
      row += ROW_BYTES;
      for (
        let term: usize = 0, length = load<u32>(FLOAT_SUM);
        term < length;
        term += TERM_BYTES, row += ROW_BYTES
      ) {
        v128.store(row, f32x4.mul(importance, v128.load(lanes + load<u32>(term, FLOAT_SUM + TERM_BYTES))));
      }
      let target = v128.load(lanes, ERROR);
      if (forScale) {
        v128.store(row, f32x4.mul(importance, roughness));
        v128.store(row, f32x4.mul(importance, level(lanes)), ROW_BYTES);
        row += 2 * ROW_BYTES;
      } else {
        row = gatherCorners(lanes, corners, importance, row);
        if (quiet > 0) {
          steer(lanes, lane);
          row = gatherCorners(
            lanes,
            quiet * TERM_BYTES,
            f32x4.mul(importance, v128.load(lane, QUIETNESS)),
            row,
          );
          row = gatherCorners(lanes, STEERED_BYTES, f32x4.mul(importance, v128.load(lane, SLANTS)), row);
        }
        target = f32x4.convert_i32x4_s(
          i32x4.sub(v128.load(lanes, VALUE), v128.load(lanes - STEP_BYTES, VALUE)),
        );
      }
      v128.store(row, f32x4.mul(importance, target));
      addToBatch(row);
    }
  }
  finishBatch();
  return samples;
}
