// The predictor's walk over a strip: local sums, edges and first samples. run.ts does the rest.

import { BAND_BYTES } from './band';
import { mapIndex, unmapIndex } from './mapping';
import { beginRows, beginRun, row } from './row';
import { codeRun, wasOutOfRange } from './run';
import * as given from './settings';

/** Adds to `count` words and up to three more, and returns the bits that are set in any of the former. */
export function addBias(count: u32, bias: u32): u32 {
  const end = given.levels + 4 * count;
  const biases = i32x4.splat(bias);
  v128.store(end, i32x4.neg(biases));
  let seen = i32x4.splat(0);
  for (let at = given.levels; at < end; at += 16) {
    const levels = i32x4.add(v128.load(at), biases);
    v128.store(at, levels);
    seen = v128.or(seen, levels);
  }
  const halves = <u64>(i64x2.extract_lane(seen, 0) | i64x2.extract_lane(seen, 1));
  return <u32>(halves | (halves >> 32));
}

function sumRow<T>(source: usize, left: T, middle: T, right: T): void {
  const lefts = v128.splat<T>(left);
  const middles = v128.splat<T>(middle);
  const rights = v128.splat<T>(right);
  const end = given.sums + given.width * sizeof<T>();
  source -= sizeof<T>();
  for (let at = given.sums; at < end; at += 16, source += 16) {
    const outer = v128.add<T>(
      v128.mul<T>(v128.load(source), lefts),
      v128.mul<T>(v128.load(source + 2 * sizeof<T>()), rights),
    );
    v128.store(at, v128.add<T>(outer, v128.mul<T>(v128.load(source + sizeof<T>()), middles)));
  }
}

/** Equations 20 to 23. Padding the row above turns the sums at its ends into the one between them. */
function prepareSums<T>(y: u32): void {
  const above = row.representatives;
  const last = above + (given.width - 1) * sizeof<T>();
  const isNarrow = <T>given.isNarrow;
  const side = <T>(y > 0 && !given.isColumn);
  store<T>(above - sizeof<T>(), load<T>(above + sizeof<T>()));
  store<T>(last + sizeof<T>(), load<T>(last - given.isNarrow * sizeof<T>()));
  if (y === 0) sumRow<T>(given.firstRow, 4 * isNarrow, 0, 0);
  else sumRow<T>(above, side, side ? 1 + isNarrow : 4, side);
  row.westShare = given.isNarrow ? 0 : y === 0 ? 4 : <i32>side;
  // In column 0, W and NW both stand for N (equations 26 and 27).
  store<T>(above - sizeof<T>(), load<T>(above));
}

/** The first sample of a band is never quantized (equations 38, 41 and 46). */
function codeFirstSample<T>(isDecoding: bool): T {
  const predicted: i64 = given.predictionBands ? load<u32>(given.firstRow) : row.middle;
  const theta = min<i64>(predicted, row.most - predicted);
  if (isDecoding) {
    const index = unmapIndex<i64>(load<u32>(row.indices), theta, 0, predicted);
    store<u32>(row.levels, <u32>(predicted + index));
  } else {
    store<u32>(row.indices, <u32>mapIndex<i64>(<i64>load<u32>(row.levels) - predicted, theta, 0));
  }
  return <T>load<u32>(row.levels);
}

function codeRow<T>(y: u32, isDecoding: bool): void {
  const width = given.width;
  prepareSums<T>(y);
  row.isDirectional = given.isFull && y > 0 ? -1 : 0;
  let west = y === 0 ? codeFirstSample<T>(isDecoding) : load<T>(row.representatives);
  // Equation 50: the scaling exponent is constant in each run.
  for (let x = <u32>(y === 0); x < width; ) {
    const since = <i64>y * width + x - width;
    const steps = max<i64>(0, since >> given.intervalExponent);
    const exponent = <i32>min<i64>(given.exponentMin + steps, given.exponentMax);
    const nextStep = exponent < given.exponentMax ? ((steps + 1) << given.intervalExponent) - since : width;
    const end = <u32>min<i64>(width, nextStep + x);
    const rho = exponent + given.depth - given.weightResolution;
    beginRun(rho);
    west = codeRun<T>(x, end, west, rho, isDecoding);
    x = end;
  }
  store<T>(row.representatives + (width - 1) * sizeof<T>(), west);
  if (y > 0) return;
  memory.copy(given.firstRow, row.representatives, width * sizeof<T>());
  if (given.givesLimits) store<u32>(row.levels, 0);
}

/**
 * Maps a strip's levels to indices, or back. The strip has every band, or in band-sequential order
 * `firstBand` alone. Returns how many of its rows were valid.
 */
export function predictRows(top: u32, rows: u32, firstBand: u32, isDecoding: bool): u32 {
  const width = given.width;
  const group = max<u32>(1, given.groupBands);
  const bands = given.groupBands ? given.bands : 1;
  const size: u32 = given.isWide ? 8 : 4;
  beginRows();
  for (let line: u32 = 0; line < rows; line++) {
    const y = top + line;
    const pixelsBefore = given.groupBands ? 0 : y * width;
    for (let place: u32 = 0; place < bands; place++) {
      const z = firstBand + place;
      const groupStart = place - (place % group);
      row.band = given.bandRecords + z * BAND_BYTES;
      row.historyStep = size * given.predictionBands;
      row.spectralBytes = 4 * min(z, given.predictionBands);
      row.representatives = given.rows + place * given.rowBytes;
      // Each band starts one place lower, so a pixel's differences lie side by side, the latest first.
      row.history = given.history + (given.bands - z + pixelsBefore * given.predictionBands) * size;
      row.levels = given.levels + 4 * width * (place * rows + line);
      row.indices = given.indices + 4 * (width * (line * bands + groupStart) + place - groupStart);
      row.indexStep = 4 * min(group, bands - groupStart);
      if (given.isWide) codeRow<i64>(y, isDecoding);
      else codeRow<i32>(y, isDecoding);
    }
    if (wasOutOfRange) return line;
  }
  return rows;
}
