// Weighted sums of neighbours. A sum is a list of terms: the address of a neighbour at step 0, its
// weight for the upper eight lanes, and its weight for the lower eight. The first term is the
// constant, and has the list's length in bytes in place of an address.
export const TERM_BYTES: usize = 12;
export const SUM_BYTES: usize = 48 * TERM_BYTES;

/** Writes sixteen results. The terms run backwards, so that the newest neighbours are needed last. */
export function evaluate(sum: usize, at: usize, out: usize): void {
  let first = v128.load32_splat(sum, 4);
  let second = first;
  let third = v128.load32_splat(sum, 8);
  let fourth = third;
  for (let term = sum + load<u32>(sum); term !== sum; term -= TERM_BYTES) {
    const lanes = load<u32>(term) + at;
    const upper = v128.load32_splat(term, 4);
    const lower = v128.load32_splat(term, 8);
    first = f32x4.add(first, f32x4.mul(upper, v128.load(lanes)));
    second = f32x4.add(second, f32x4.mul(upper, v128.load(lanes, 16)));
    third = f32x4.add(third, f32x4.mul(lower, v128.load(lanes, 32)));
    fourth = f32x4.add(fourth, f32x4.mul(lower, v128.load(lanes, 48)));
  }
  v128.store(out, first);
  v128.store(out, second, 16);
  v128.store(out, third, 32);
  v128.store(out, fourth, 48);
}

/** Joins two sums over the same neighbours into one, without the terms that neither uses. */
export function pairSums(upper: usize, lower: usize, paired: usize): void {
  let term = paired;
  for (let offset: usize = 0; offset <= load<u32>(upper); offset += TERM_BYTES) {
    const upperWeight = load<u32>(upper + offset, 4);
    const lowerWeight = load<u32>(lower + offset, 4);
    store<u32>(term, load<u32>(upper + offset));
    store<u32>(term, upperWeight, 4);
    store<u32>(term, lowerWeight, 8);
    if (upperWeight | lowerWeight | u32(offset === 0)) term += TERM_BYTES;
  }
  store<u32>(paired, term - paired - TERM_BYTES);
}
