// Weighted sums of neighbours. A sum is a list of terms, each the offset of a neighbour from a step's
// address and then its weights. The first is the constant, and has the list's length for an offset.
// Terms run backwards, so that the newest neighbours are needed last.
export const TERM_BYTES: usize = 12;
export const SUM_BYTES: usize = 64 * TERM_BYTES;

export function hasTerms(sum: usize): bool {
  return load<u32>(sum) !== 0;
}

/** Writes sixteen results. */
export function sumFloats(sum: usize, at: usize, out: usize): void {
  let a = v128.load32_splat(sum, 4);
  let b = a;
  let c = a;
  let d = a;
  for (let term = sum + load<u32>(sum); term !== sum; term -= TERM_BYTES) {
    const lanes = load<u32>(term) + at;
    const weight = v128.load32_splat(term, 4);
    a = f32x4.add(a, f32x4.mul(weight, v128.load(lanes)));
    b = f32x4.add(b, f32x4.mul(weight, v128.load(lanes, 16)));
    c = f32x4.add(c, f32x4.mul(weight, v128.load(lanes, 32)));
    d = f32x4.add(d, f32x4.mul(weight, v128.load(lanes, 48)));
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
}

/**
 * The same for corners, with two pairs of 16-bit weights each. Writes sixteen sums by the first pair,
 * added to those at `start`, and then sixteen by the second.
 */
export function sumCorners(sum: usize, at: usize, start: usize, out: usize): void {
  let a = v128.load(start);
  let b = v128.load(start, 16);
  let c = v128.load(start, 32);
  let d = v128.load(start, 48);
  let quietA = i32x4.splat(0);
  let quietB = quietA;
  let quietC = quietA;
  let quietD = quietA;
  for (let term = sum + load<u32>(sum); term !== sum; term -= TERM_BYTES) {
    const lanes = load<u32>(term) + at;
    const plain = v128.load32_splat(term, 4);
    const quiet = v128.load32_splat(term, 8);
    let corners = v128.load(lanes);
    a = i32x4.add(a, i32x4.dot_i16x8_s(plain, corners));
    quietA = i32x4.add(quietA, i32x4.dot_i16x8_s(quiet, corners));
    corners = v128.load(lanes, 16);
    b = i32x4.add(b, i32x4.dot_i16x8_s(plain, corners));
    quietB = i32x4.add(quietB, i32x4.dot_i16x8_s(quiet, corners));
    corners = v128.load(lanes, 32);
    c = i32x4.add(c, i32x4.dot_i16x8_s(plain, corners));
    quietC = i32x4.add(quietC, i32x4.dot_i16x8_s(quiet, corners));
    corners = v128.load(lanes, 48);
    d = i32x4.add(d, i32x4.dot_i16x8_s(plain, corners));
    quietD = i32x4.add(quietD, i32x4.dot_i16x8_s(quiet, corners));
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
  v128.store(out, quietA, 64);
  v128.store(out, quietB, 80);
  v128.store(out, quietC, 96);
  v128.store(out, quietD, 112);
}
