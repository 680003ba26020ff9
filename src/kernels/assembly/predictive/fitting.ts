// The encoder's measurements, from which it fits weights and chooses between predictors.
import { acrossField, describeErrors, describeValues } from './fields';
import { BLOCK_STEPS, PREDICTIONS, predict, predictorSum, SUMS } from './model';
import { evaluate, TERM_BYTES } from './sums';
import { laneMask, linkedLanes, STEP_BYTES, steps } from './wavefront';

/** A batch holds this much of each variable, and is multiplied out when full. */
const ROW_BYTES: usize = 512;
const BATCH_BYTES: usize = 52 * ROW_BYTES;
const BATCH_FILL = memory.data(16 * 4, 16);
const IMPORTANCE = memory.data(64, 64);
/** The least spread that is not flat, what is added to a spread, and one. */
const CONSTANTS = memory.data<f32>([0.01, 0.25, 1], 16);

export function describePlane(): void {
  for (let step = 0; step < steps; step++) describeValues(step);
}

export function measureErrors(choices: usize): void {
  for (let step = 0; step < steps; step++) {
    predict(step, choices);
    describeErrors(step, PREDICTIONS);
  }
}

/** Weighs each sample by the inverse of the first sum, or not at all where it is flat or unlinked. */
function weigh(step: i32): void {
  evaluate(SUMS, step * STEP_BYTES, IMPORTANCE);
  const linked = linkedLanes(step);
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const spread = v128.load(lane, IMPORTANCE);
    const counts = v128.and(
      f32x4.gt(spread, v128.load32_splat(CONSTANTS)),
      laneMask(linked >> (<u32>lane >> 2)),
    );
    const inverse = f32x4.div(
      v128.load32_splat(CONSTANTS, 8),
      f32x4.add(spread, v128.load32_splat(CONSTANTS, 4)),
    );
    v128.store(lane, v128.and(inverse, counts), IMPORTANCE);
  }
}

/** The sums of four vectors' lanes. */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

function addFour(at: usize, four: v128): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2.promote_low_f32x4(four)));
  v128.store(
    at,
    f64x2.add(v128.load(at, 16), f64x2.promote_low_f32x4(v128.shuffle<f64>(four, four, 1, 1))),
    16,
  );
}

/** Adds the products of each pair of a batch's rows to the lower triangle of a matrix of doubles. */
function multiplyOut(batch: usize, length: usize, size: usize, matrix: usize): void {
  for (let row: usize = 0; row < size; row += 2) {
    for (let column: usize = 0; column <= row; column += 4) {
      let a0 = f32x4.splat(0);
      let a1 = a0;
      let a2 = a0;
      let a3 = a0;
      let b0 = a0;
      let b1 = a0;
      let b2 = a0;
      let b3 = a0;
      let left = batch + row * ROW_BYTES;
      let right = batch + column * ROW_BYTES;
      for (const end = left + length; left < end; left += 16, right += 16) {
        const a = v128.load(left);
        const b = v128.load(left, ROW_BYTES);
        let other = v128.load(right);
        a0 = f32x4.add(a0, f32x4.mul(a, other));
        b0 = f32x4.add(b0, f32x4.mul(b, other));
        other = v128.load(right, ROW_BYTES);
        a1 = f32x4.add(a1, f32x4.mul(a, other));
        b1 = f32x4.add(b1, f32x4.mul(b, other));
        other = v128.load(right, 2 * ROW_BYTES);
        a2 = f32x4.add(a2, f32x4.mul(a, other));
        b2 = f32x4.add(b2, f32x4.mul(b, other));
        other = v128.load(right, 3 * ROW_BYTES);
        a3 = f32x4.add(a3, f32x4.mul(a, other));
        b3 = f32x4.add(b3, f32x4.mul(b, other));
      }
      const at = matrix + 8 * (row * MATRIX_SIDE + column);
      addFour(at, totals(a0, a1, a2, a3));
      addFour(at + 8 * MATRIX_SIDE, totals(b0, b1, b2, b3));
    }
  }
}

const MATRIX_SIDE: usize = 48;
const MATRIX_BYTES: usize = 8 * MATRIX_SIDE * MATRIX_SIDE;

/**
 * Adds every `stride`th step to the normal equations of the predictor chosen there. The variables are
 * 1 and the neighbours of the first predictor's sum. A matrix's last entry counts its samples.
 */
export function accumulate(
  first: i32,
  stride: i32,
  choices: usize,
  predictors: usize,
  batches: usize,
  matrices: usize,
): void {
  const variables = predictorSum(0);
  const lastTerm = variables + load<u32>(variables);
  const size = (lastTerm - variables) / TERM_BYTES + 1;
  for (let step = first; step < steps; step += stride) {
    weigh(step);
    for (let half: usize = 0; half < 2; half++) {
      const left = v128.load(32 * half, IMPORTANCE);
      const right = v128.load(32 * half, IMPORTANCE + 16);
      const count = popcnt(i8x16.bitmask(i16x8.gt_s(i16x8.narrow_i32x4_s(left, right), i16x8.splat(0)))) >> 1;
      if (count === 0) continue;
      const predictor: usize = load<u8>(choices + 2 * (step / BLOCK_STEPS) + half);
      const batch = batches + predictor * BATCH_BYTES;
      const matrix = matrices + predictor * MATRIX_BYTES;
      const filled = load<u32>(4 * predictor, BATCH_FILL);
      const at = step * STEP_BYTES + 32 * half;
      let row = batch + filled;
      v128.store(row, left);
      v128.store(row, right, 16);
      for (let term = variables; term < lastTerm; term += TERM_BYTES) {
        const lanes = load<u32>(term, TERM_BYTES) + at;
        row += ROW_BYTES;
        v128.store(row, f32x4.mul(left, v128.load(lanes)));
        v128.store(row, f32x4.mul(right, v128.load(lanes, 16)), 16);
      }
      store<f64>(matrix, load<f64>(matrix, MATRIX_BYTES - 8) + count, MATRIX_BYTES - 8);
      store<u32>(4 * predictor, (filled + 32) % ROW_BYTES, BATCH_FILL);
      if (filled + 32 === ROW_BYTES) multiplyOut(batch, ROW_BYTES, size, matrix);
    }
  }
  for (let predictor: usize = 0; predictor < predictors; predictor++) {
    multiplyOut(
      batches + predictor * BATCH_BYTES,
      load<u32>(4 * predictor, BATCH_FILL),
      size,
      matrices + predictor * MATRIX_BYTES,
    );
    store<u32>(4 * predictor, 0, BATCH_FILL);
  }
}

/** Adds each predictor's weighed errors, at every `stride`th step, to `costs[block][predictor][4 lanes]`. */
export function scorePredictors(first: i32, stride: i32, predictors: u32, costs: usize): void {
  for (let step = first; step < steps; step += stride) {
    weigh(step);
    if (
      !v128.any_true(
        v128.or(
          v128.or(v128.load(IMPORTANCE), v128.load(IMPORTANCE, 16)),
          v128.or(v128.load(IMPORTANCE, 32), v128.load(IMPORTANCE, 48)),
        ),
      )
    )
      continue;
    const at = step * STEP_BYTES;
    let cost = costs + 16 * predictors * (step / BLOCK_STEPS);
    for (let predictor: u32 = 0; predictor < predictors; predictor++, cost += 16) {
      evaluate(predictorSum(predictor), at, PREDICTIONS);
      const four = inline.always(
        totals(
          inline.always(weighedError(at, 0)),
          inline.always(weighedError(at, 16)),
          inline.always(weighedError(at, 32)),
          inline.always(weighedError(at, 48)),
        ),
      );
      v128.store(cost, f32x4.add(v128.load(cost), four));
    }
  }
}

function weighedError(at: usize, lane: usize): v128 {
  const error = f32x4.abs(f32x4.sub(v128.load(acrossField + at + lane), v128.load(lane, PREDICTIONS)));
  return f32x4.mul(error, v128.load(lane, IMPORTANCE));
}
