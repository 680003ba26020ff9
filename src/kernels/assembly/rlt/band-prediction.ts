// Predicts a subband from the same subband of the band before, on 32-bit lanes.

/** Weights are multiples of 2^−5, from −4 to just under 4. */
const WEIGHT_SHIFT = 5;

/** Σ c·sign(r) / Σ |r|: a slope that a few strong edges sway less than they sway least squares. */
export function estimateWeight(start: usize, reference: usize, stride: usize, width: i32, height: i32): i32 {
  let agreement: i64 = 0;
  let magnitude: i64 = 0;
  for (let y = 0; y < height; y += 2) {
    for (let at = y * stride, end = at + 4 * width; at < end; at += 4) {
      const known = <i64>load<i32>(reference + at);
      const sign = i64(known > 0) - i64(known < 0);
      agreement += sign * load<i32>(start + at);
      magnitude += sign * known;
    }
  }
  if (magnitude === 0) return 0;
  return <i32>max<f64>(-128, min<f64>(127, floor(<f64>(agreement << WEIGHT_SHIFT) / <f64>magnitude + 0.5)));
}

/** target = source − prediction, or source + prediction with `undo`. All of it wraps modulo 2^32. */
export function applyPrediction(
  source: usize,
  reference: usize,
  target: usize,
  stride: usize,
  width: i32,
  height: i32,
  weight: i32,
  undo: bool,
): void {
  const weights = i32x4.splat(weight);
  const half = i32x4.splat(1 << (WEIGHT_SHIFT - 1));
  for (let y = 0; y < height; y++) {
    for (let at = y * stride, end = at + 4 * width; at < end; at += 16) {
      const predicted = i32x4.shr_s(
        i32x4.add(i32x4.mul(v128.load(reference + at), weights), half),
        WEIGHT_SHIFT,
      );
      const value = v128.load(source + at);
      v128.store(target + at, undo ? i32x4.add(value, predicted) : i32x4.sub(value, predicted));
    }
  }
}
