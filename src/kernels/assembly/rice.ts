// The scalar rules of src/stages that several kernels use.

export function fold(value: i32): u32 {
  return (value << 1) ^ (value >> 31);
}

export function unfold(folded: u32): i32 {
  return (folded >>> 1) ^ -(folded & 1);
}

/** Kiely's appendix C, for values from `least` to `most`. */
export function mapDifference(value: i32, previous: i32, least: i32, most: i32): u32 {
  const difference = value - previous;
  const theta = min(previous - least, most - previous);
  return select<u32>(fold(difference), theta + abs(difference), abs(difference) <= theta);
}

export function unmapDifference(mapped: u32, previous: i32, least: i32, most: i32): i32 {
  const theta = min(previous - least, most - previous);
  if (mapped <= <u32>(2 * theta)) return previous + unfold(mapped);
  return theta === previous - least ? least + mapped : most - mapped;
}

/** Equation 10 with f = 49/128: the largest k with count·2^k ≤ sum + count·49/128, or 0. */
export function simpleParameter(sum: u64, count: u64): i32 {
  const biased = sum + ((count * 49) >> 7);
  const k = <i32>(clz(count) - clz(biased | count));
  return max(0, k - i32(count << k > biased));
}
