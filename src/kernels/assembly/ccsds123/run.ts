// Sections 4.5 to 4.11 for a run of samples in one row. T is i32, or i64 where the settings say wide.
import { ABSOLUTE_LIMIT, DAMPING, RELATIVE_LIMIT, REPRESENTATIVE_OFFSET, SPECTRAL_WEIGHTS } from './band';
import { mapIndex, unmapIndex } from './mapping';
import { row, SPECTRAL_SCALES } from './row';
import * as given from './settings';
import { products, updated, updateWide, wideProduct } from './weights';

/** The largest m_z(t) so far. */
export let largestLimit: u32 = 0;
/** A decoded bin had no sample in it. */
export let wasOutOfRange = false;

/** Equations 43 to 45. */
function errorLimit(predicted: i64): u32 {
  const relative = load<i32>(row.band, RELATIVE_LIMIT);
  let limit = load<u32>(row.band, ABSOLUTE_LIMIT);
  if (relative >= 0) limit = min(limit, <u32>((abs(predicted - given.bias) * relative) >> given.depth));
  if (limit > largestLimit) largestLimit = limit;
  return limit;
}

/** Equations 46 and 47. `pull` is sgn(q)·m. */
function representative(centre: i64, pull: i64, precise: i64): i64 {
  const omega = given.weightResolution;
  const theta = given.representativeResolution;
  const damping = <i64>load<i32>(row.band, DAMPING);
  const pulled = (centre << omega) - ((pull * load<i32>(row.band, REPRESENTATIVE_OFFSET)) << (omega - theta));
  const blend = 4 * (((<i64>1) << theta) - damping) * pulled + damping * (precise - ((<i64>2) << omega));
  return ((blend >> (omega + theta + 1)) + 1) >> 1;
}

function quotient<T>(dividend: T, divisor: T): T {
  return sizeof<T>() === 4 ? <T>(<u32>dividend / <u32>divisor) : dividend / divisor;
}

/** Returns the last sample representative. `exponent` is ρ. */
function run<T>(x: u32, end: u32, west: T, exponent: i32, isDecoding: bool, isQuantized: bool): T {
  const isWide = sizeof<T>() === 8;
  let directionalWeights = v128.load(row.band);
  let spectralWeights = v128.load(row.band, SPECTRAL_WEIGHTS);
  let history = row.history + x * row.historyStep;
  let indices = row.indices + x * row.indexStep;
  do {
    const northWest = row.representatives + (x - 1) * sizeof<T>();
    const sum = load<T>(given.sums + x * sizeof<T>()) + west * <T>row.westShare;
    const around = i32x4.replace_lane(i32x4.replace_lane(v128.load(northWest), 3, row.middle), 2, <i32>west);
    const directional = v128.and(i32x4.sub(i32x4.shl(around, 2), i32x4.splat(<i32>sum)), row.directions);
    const spectral = v128.load(history, 4);
    let precise: i64;
    if (isWide) {
      precise = wideProduct(history, sum, northWest, west);
    } else {
      let pair = inline.always(products(spectralWeights, spectral));
      if (row.spectralBytes > 16) {
        for (let at: u32 = 16; at < row.spectralBytes; at += 16)
          pair = i64x2.add(
            pair,
            products(v128.load(row.band + at, SPECTRAL_WEIGHTS), v128.load(history + at, 4)),
          );
      }
      pair = i64x2.add(pair, inline.always(products(directionalWeights, directional)));
      precise = i64x2.extract_lane(pair, 0) + i64x2.extract_lane(pair, 1);
    }
    store<T>(northWest, west);

    // Equations 37 to 39.
    if (row.unusedBits) precise = (precise << row.unusedBits) >> row.unusedBits;
    precise += row.offset;
    if (<u64>precise > <u64>row.highest) precise = precise < 0 ? 0 : row.highest;
    const doubled = <T>(precise >> row.fractionBits);
    const predicted = doubled >> 1;
    const flip = -(doubled & 1);

    // Equations 41, 48 and 56.
    const most = <T>row.most;
    const limit = isQuantized ? <T>inline.always(errorLimit(predicted)) : 0;
    const step = 2 * limit + 1;
    let theta = min<T>(predicted, most - predicted);
    if (isQuantized) theta = quotient<T>(theta + limit, step);
    let index: T;
    let centre: T = 0;
    if (isDecoding) {
      index = inline.always(unmapIndex<T>(<T>load<u32>(indices), theta, flip, predicted));
    } else {
      centre = <T>load<u32>(row.levels + 4 * x);
      index = centre - predicted;
      if (isQuantized) {
        const size = quotient<T>(abs<T>(index) + limit, step);
        index = select<T>(-size, size, index < 0);
      }
      store<u32>(indices, <u32>inline.always(mapIndex<T>(index, theta, flip)));
    }
    if (isQuantized) {
      let unclipped = <i64>index * step + predicted;
      if (<u64>unclipped > <u64>most) {
        if (unclipped < -limit || unclipped > <i64>most + limit) wasOutOfRange = true;
        unclipped = unclipped < 0 ? 0 : most;
      }
      west = centre = <T>unclipped;
      if (given.representativeResolution)
        west = <T>inline.always(representative(centre, limit * (<T>(index > 0) - <T>(index < 0)), precise));
    } else {
      if (isDecoding) centre = predicted + index;
      west = centre;
    }
    if (isDecoding) store<u32>(row.levels + 4 * x, <u32>(isQuantized && given.givesLimits ? limit : centre));
    store<T>(history, 4 * west - sum);

    // Equation 49.
    const sign = (2 * centre - doubled) >> <T>(8 * sizeof<T>() - 1);
    if (isWide) {
      updateWide(sign, exponent);
    } else {
      const signs = i32x4.splat(<i32>sign);
      const scales = row.directionalScales;
      directionalWeights = inline.always(updated(directionalWeights, directional, scales, signs));
      spectralWeights = inline.always(updated(spectralWeights, spectral, v128.load(SPECTRAL_SCALES), signs));
      if (row.spectralBytes > 16) {
        for (let at: u32 = 16; at < row.spectralBytes; at += 16) {
          const weights = row.band + at + SPECTRAL_WEIGHTS;
          const further = v128.load(history + at, 4);
          v128.store(
            weights,
            inline.always(updated(v128.load(weights), further, v128.load(SPECTRAL_SCALES + at), signs)),
          );
        }
      }
    }
    history += row.historyStep;
    indices += row.indexStep;
  } while (++x < end);
  if (!isWide) {
    v128.store(row.band, directionalWeights);
    v128.store(row.band, spectralWeights, SPECTRAL_WEIGHTS);
  }
  return west;
}

/** With constants in their place, the lossless loops lose the quantizer. */
export function codeRun<T>(first: u32, end: u32, west: T, exponent: i32, isDecoding: bool): T {
  if (sizeof<T>() === 8 || given.isQuantized)
    return inline.always(run<T>(first, end, west, exponent, isDecoding, true));
  if (isDecoding) return inline.always(run<T>(first, end, west, exponent, true, false));
  return inline.always(run<T>(first, end, west, exponent, false, false));
}
