import * as given from './settings';

/** The counter Γ after `updates` steps of equation 61, which is also equation 65. */
export function counterAfter(updates: u32): u32 {
  const count = <u64>updates + given.firstCount;
  const half = given.countLimit >> 1;
  return select<u32>(<u32>count, half | (<u32>count & (half - 1)), count < half);
}
