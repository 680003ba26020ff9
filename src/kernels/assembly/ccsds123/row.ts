// The row being predicted. Node 20 works constants out anew inside a loop, so they are loaded from here.
import * as given from './settings';

/** Addresses are those of column 0. */
@unmanaged
class Row {
  /** For each directional weight: 2^−(ρ+1) but at least 1, or 0 if it is not in use. */
  directionalScales: v128;
  /** Ones in the lanes of the directional differences that are not all zero, and in the last. */
  directions: v128;
  /** Half of 2^`stepShift`. */
  halves: v128;
  /** ω_min and ω_max. */
  lightest: v128;
  heaviest: v128;
  /** 2^(Ω+2)·s_mid + 2^(Ω+1), and the upper limit of equation 37. */
  offset: i64;
  highest: i64;
  /** 64 − R. */
  unusedBits: i64;
  /** Ω + 1. */
  fractionBits: i64;
  /** s_max and s_mid. */
  most: u32;
  middle: u32;
  /** ρ + 1, or 0. */
  stepShift: i32;

  band: usize;
  /** 4·P*. */
  spectralBytes: u32;
  /** The row above, which this one replaces a column behind. */
  representatives: usize;
  history: usize;
  historyStep: u32;
  levels: usize;
  indices: usize;
  indexStep: u32;
  /** How often W counts in the local sum. */
  westShare: i32;
  /** −1, or 0 where the directional differences are all zero. */
  isDirectional: i32;
}

export const row = changetype<Row>(memory.data(offsetof<Row>(), 16));
/** As `directionalScales`, for the 16 spectral weights. */
export const SPECTRAL_SCALES = memory.data(64, 16);

export function beginRows(): void {
  const omega = <i64>given.weightResolution;
  row.middle = 1 << (given.depth - 1);
  row.most = 2 * row.middle - 1;
  row.offset = (2 * <i64>row.middle + 1) << (omega + 1);
  row.highest = (2 * <i64>row.most + 1) << (omega + 1);
  row.unusedBits = 64 - given.registerSize;
  row.fractionBits = omega + 1;
  row.lightest = i32x4.splat(-4 << (<i32>omega));
  row.heaviest = v128.not(row.lightest);
}

/** `exponent` is ρ. */
export function beginRun(exponent: i32): void {
  const scales = i32x4.splat(1 << max(0, -exponent - 1));
  row.stepShift = max(0, exponent + 1);
  row.halves = i32x4.splat((1 << row.stepShift) >> 1);
  row.directionalScales = i32x4.replace_lane(scales, 3, 0);
  row.directions = i32x4.replace_lane(i32x4.splat(row.isDirectional), 3, -1);
  for (let at = 0; at < 64; at += 16) {
    const isUsed = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(row.spectralBytes - at));
    v128.store(SPECTRAL_SCALES + at, v128.and(scales, isUsed));
  }
}
