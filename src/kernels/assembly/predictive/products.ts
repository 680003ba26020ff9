// The products of pairs of variables, which make up normal equations.

/** A batch holds this much of each variable, and is multiplied out when full. */
const BATCH_LENGTH: usize = 384;
/** Longer than that, so that rows do not compete for the same cache sets. */
export const ROW_BYTES: usize = BATCH_LENGTH + 64;
const MATRIX_SIDE: usize = 64;
const BATCH = memory.data(<i32>(MATRIX_SIDE * ROW_BYTES), 64);
const MATRIX = memory.data(<i32>(8 * MATRIX_SIDE * MATRIX_SIDE), 64);

/** Where the next four samples' first variable goes. */
export let nextColumn = BATCH;
let variables: usize = 0;

export function products(): usize {
  return MATRIX;
}

/** Takes the four samples at `nextColumn`, whose last variable is at `lastRow`. */
export function addToBatch(lastRow: usize): void {
  variables = (lastRow - nextColumn) / ROW_BYTES + 1;
  nextColumn += 16;
  if (nextColumn === BATCH + BATCH_LENGTH) finishBatch();
}

export function finishBatch(): void {
  if (nextColumn > BATCH) multiplyOut(BATCH, nextColumn - BATCH, variables, MATRIX);
  nextColumn = BATCH;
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
