// Equations 36 and 51 to 54: on vectors of four weights, or for wide samples one weight at a time.
// The fourth weight is −2^Ω and its difference 4·s_mid − σ, which adds that term of equation 37.
import { EXPONENT_OFFSETS } from './band';
import { row } from './row';
import * as given from './settings';

/** The wide local difference vector, in the order of the weights. */
const DIFFERENCES = memory.data(160, 16);

export function products(weights: v128, differences: v128): v128 {
  return i64x2.add(
    i64x2.extmul_low_i32x4_s(weights, differences),
    i64x2.extmul_high_i32x4_s(weights, differences),
  );
}

/** `signs` is −1 for a negative prediction error. */
export function updated(weights: v128, differences: v128, scales: v128, signs: v128): v128 {
  let steps = i32x4.sub(v128.xor(i32x4.mul(differences, scales), signs), signs);
  if (row.stepShift) steps = i32x4.shr_s(i32x4.add(steps, row.halves), row.stepShift);
  return i32x4.max_s(i32x4.min_s(i32x4.add(weights, steps), row.heaviest), row.lightest);
}

export function wideProduct(history: usize, sum: i64, above: usize, west: i64): i64 {
  store<i64>(DIFFERENCES, (4 * load<i64>(above) - sum) & row.isDirectional);
  store<i64>(DIFFERENCES, (4 * load<i64>(above, 8) - sum) & row.isDirectional, 8);
  store<i64>(DIFFERENCES, (4 * west - sum) & row.isDirectional, 16);
  store<i64>(DIFFERENCES, 4 * <i64>row.middle - sum, 24);
  let product: i64 = 0;
  for (let at: u32 = 0; at < 16 + row.spectralBytes; at += 4) {
    if (at >= 16) store<i64>(DIFFERENCES + 2 * at, load<i64>(history + 2 * at - 24));
    product += load<i64>(DIFFERENCES + 2 * at) * load<i32>(row.band + at);
  }
  return product;
}

export function updateWide(sign: i64, exponent: i32): void {
  const most = ((<i64>4) << given.weightResolution) - 1;
  store<i64>(DIFFERENCES, 0, 24);
  for (let at: u32 = 0; at < 16 + row.spectralBytes; at += 4) {
    const weight = row.band + at;
    const shift = exponent + load<i32>(weight, EXPONENT_OFFSETS);
    const signed = (load<i64>(DIFFERENCES + 2 * at) ^ sign) - sign;
    const step = ((shift < 0 ? signed << -shift : signed >> shift) + 1) >> 1;
    store<i32>(weight, <i32>max(~most, min(most, step + load<i32>(weight))));
  }
}
