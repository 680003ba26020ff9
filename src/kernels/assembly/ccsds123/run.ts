// Sections 4.5 to 4.11 for a run of samples in one row. With T = i32 the weights are vectors; with
// T = i64, for deep samples and weight exponent offsets, they are taken one by one.

import {
  ABSOLUTE_LIMIT,
  DAMPING,
  EXPONENT_OFFSETS,
  RELATIVE_LIMIT,
  REPRESENTATIVE_OFFSET,
  SPECTRAL_WEIGHTS,
} from './band';
import { mapIndex, unmapIndex } from './mapping';
import * as given from './settings';

/** Addresses are those of column 0. */
@unmanaged
class Row {
  band: usize;
  /** P*. */
  earlierBands: u32;
  /** The row above, which this one replaces a column behind. */
  representatives: usize;
  history: usize;
  levels: usize;
  indices: usize;
  indexStep: u32;
  /** How often W counts in the local sum. */
  westShare: i32;
  /** −1, or 0 where the directional differences are all zero. */
  isDirectional: i32;
}

export const row = changetype<Row>(memory.data(offsetof<Row>(), 16));
export let largestLimit: u32 = 0;
export let wasOutOfRange = false;

/** The local difference vector, in the order of the weights. */
const DIFFERENCES = memory.data(160, 16);
/** For each spectral weight 2^−ρ, at least 1, or 0 if it is not in use. */
const SCALES = memory.data(64, 16);

export function resetRuns(): void {
  largestLimit = 0;
  wasOutOfRange = false;
}

function products(weights: v128, differences: v128): v128 {
  return i64x2.add(
    i64x2.extmul_low_i32x4_s(weights, differences),
    i64x2.extmul_high_i32x4_s(weights, differences),
  );
}

/** Equations 51 to 54. `signs` is −1 for a negative error, and `half` is the rounding less that. */
function updated(weights: v128, scaled: v128, signs: v128, half: v128, shift: i32, most: v128): v128 {
  const moved = i32x4.add(weights, i32x4.shr_s(i32x4.add(v128.xor(scaled, signs), half), shift));
  return i32x4.max_s(i32x4.min_s(moved, most), v128.not(most));
}

function wideProduct(history: usize, sum: i64, northWest: i64, north: i64, west: i64): i64 {
  store<i64>(DIFFERENCES, (4 * northWest - sum) & row.isDirectional);
  store<i64>(DIFFERENCES, (4 * north - sum) & row.isDirectional, 8);
  store<i64>(DIFFERENCES, (4 * west - sum) & row.isDirectional, 16);
  let product: i64 = 0;
  for (let place: u32 = 0; place < 4 + row.earlierBands; place++) {
    if (place >= 4) store<i64>(DIFFERENCES + 8 * place, load<i64>(history + 8 * place - 24));
    product += load<i64>(DIFFERENCES + 8 * place) * load<i32>(row.band + 4 * place);
  }
  return product;
}

function updateWide(sign: i64, exponent: i32): void {
  const most = ((<i64>4) << given.weightResolution) - 1;
  for (let place: u32 = 0; place < 4 + row.earlierBands; place++) {
    const weight = row.band + 4 * place;
    const shift = exponent + load<i32>(weight, EXPONENT_OFFSETS);
    const signed = (load<i64>(DIFFERENCES + 8 * place) ^ sign) - sign;
    const step = ((shift < 0 ? signed << -shift : signed >> shift) + 1) >> 1;
    store<i32>(weight, <i32>max(~most, min(most, step + load<i32>(weight))));
  }
}

/** Equations 43 to 45. */
function errorLimit(predicted: i64): u32 {
  const relative = load<i32>(row.band, RELATIVE_LIMIT);
  let limit = load<u32>(row.band, ABSOLUTE_LIMIT);
  if (relative >= 0) limit = min(limit, <u32>((abs(predicted - given.bias) * relative) >> given.depth));
  largestLimit = max(largestLimit, limit);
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
function run<T>(first: u32, end: u32, west: T, exponent: i32, isDecoding: bool, isQuantized: bool): T {
  const isWide = sizeof<T>() === 8;
  const omega = <i64>given.weightResolution;
  const most = <T>(((<i64>1) << given.depth) - 1);
  const middle = (<i64>2) << (omega + given.depth);
  const rounding = (<i64>2) << omega;
  const highest = ((<i64>most) << (omega + 2)) + rounding;
  const unusedBits = <i64>(64 - given.registerSize);
  const historyStep = given.predictionBands * sizeof<T>();
  const band = row.band;

  const left = max(0, -exponent);
  const right = max(0, exponent) + 1;
  const halves = i32x4.splat(1 << (right - 1));
  const heaviest = i32x4.splat((4 << (<i32>omega)) - 1);
  const directions = i32x4.replace_lane(i32x4.splat(row.isDirectional), 3, 0);
  const spectralBytes: u32 = 4 * row.earlierBands;
  for (let at: u32 = 0; at < 64 && !isWide; at += 4)
    store<i32>(SCALES + at, at < spectralBytes ? 1 << left : 0);
  let directionalWeights = v128.load(band);
  let spectralWeights = v128.load(band, SPECTRAL_WEIGHTS);

  let history = row.history + first * historyStep;
  let indices = row.indices + first * row.indexStep;
  for (let x = first; x < end; x++, history += historyStep, indices += row.indexStep) {
    const northWest = row.representatives + (x - 1) * sizeof<T>();
    const sum = load<T>(given.sums + x * sizeof<T>()) + west * <T>row.westShare;
    const around = i32x4.shl(i32x4.replace_lane(v128.load(northWest), 2, <i32>west), 2);
    const directional = v128.and(i32x4.sub(around, i32x4.splat(<i32>sum)), directions);
    const spectral = v128.load(history, 4);
    let product: i64;
    if (isWide) {
      product = wideProduct(history, sum, load<T>(northWest), load<T>(northWest + sizeof<T>()), west);
    } else {
      let pair = inline.always(products(spectralWeights, spectral));
      for (let at: u32 = 16; at < spectralBytes; at += 16) {
        const weights = v128.load(band + at, SPECTRAL_WEIGHTS);
        pair = i64x2.add(pair, inline.always(products(weights, v128.load(history + at, 4))));
      }
      pair = i64x2.add(pair, inline.always(products(directionalWeights, directional)));
      product = i64x2.extract_lane(pair, 0) + i64x2.extract_lane(pair, 1);
    }
    store<T>(northWest, west);

    // Equations 37 to 39.
    const wrapped = ((product + (((<i64>sum) << omega) - middle)) << unusedBits) >> unusedBits;
    let precise = wrapped + (middle + rounding);
    if (<u64>precise > <u64>highest) precise = precise < 0 ? 0 : highest;
    const doubled = <T>(precise >> (omega + 1));
    const predicted = doubled >> 1;
    const flip = -(doubled & 1);

    // Equations 41, 48 and 56.
    const limit = isQuantized ? <T>inline.always(errorLimit(predicted)) : 0;
    const step = 2 * limit + 1;
    const room = min<T>(predicted, most - predicted);
    const theta = isQuantized ? quotient<T>(room + limit, step) : room;
    let index: T;
    let centre: T = 0;
    if (isDecoding) {
      index = inline.always(unmapIndex<T>(<T>load<u32>(indices), theta, flip, room === predicted));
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
      const unclipped = <i64>index * step + predicted;
      if (<u64>(unclipped + limit) > <u64>(<i64>most + 2 * limit)) wasOutOfRange = true;
      centre = <T>max<i64>(0, min<i64>(most, unclipped));
      west = <T>inline.always(representative(centre, limit * (<T>(index > 0) - <T>(index < 0)), precise));
    } else {
      if (isDecoding) centre = predicted + index;
      west = centre;
    }
    if (isDecoding) store<u32>(row.levels + 4 * x, <u32>(isQuantized && given.givesLimits ? limit : centre));
    store<T>(history, 4 * west - sum);

    const sign = (2 * centre - doubled) >> <T>(8 * sizeof<T>() - 1);
    if (isWide) {
      updateWide(sign, exponent);
      continue;
    }
    const signs = i32x4.splat(<i32>sign);
    const half = i32x4.sub(halves, signs);
    directionalWeights = inline.always(
      updated(directionalWeights, i32x4.shl(directional, left), signs, half, right, heaviest),
    );
    const scaled = i32x4.mul(spectral, v128.load(SCALES));
    spectralWeights = inline.always(updated(spectralWeights, scaled, signs, half, right, heaviest));
    for (let at: u32 = 16; at < spectralBytes; at += 16) {
      const weights = v128.load(band + at, SPECTRAL_WEIGHTS);
      const further = i32x4.mul(v128.load(history + at, 4), v128.load(SCALES + at));
      v128.store(
        band + at,
        inline.always(updated(weights, further, signs, half, right, heaviest)),
        SPECTRAL_WEIGHTS,
      );
    }
  }
  if (!isWide) {
    v128.store(band, directionalWeights);
    v128.store(band, spectralWeights, SPECTRAL_WEIGHTS);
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
