// The statistics that the sample-adaptive and hybrid coders share.
import * as given from './settings';

/** The counter Γ after `updates` steps of equation 61, which is also equation 65. */
export function counterAfter(updates: u32): u32 {
  const count = <u64>updates + given.firstCount;
  const half = given.countLimit >> 1;
  return select<u32>(<u32>count, half | (<u32>count & (half - 1)), count < half);
}

/**
 * Kiely's rule, as `simpleParameter` of ../rice.ts but possibly negative. Subtracting two floats' bits
 * leaves the logarithm of their ratio in the exponent, in a third of the instructions.
 */
export function unclampedParameter(sum: u64, count: u32): i32 {
  const biased = <f64>(<i64>sum + ((49 * count) >> 7));
  return <i32>((reinterpret<i64>(biased) - reinterpret<i64>(<f64>(<i32>count))) >> 52);
}
