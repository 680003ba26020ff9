// The kernel of CCSDS 122.0-B-2; src/formats/ccsds122/kernel.ts has its types.
import { storePlane } from '../samples';
import { inverseWavelet } from '../wavelet/levels';

export { heapStart, offsetOf, strideOf, transform } from '../plane-exports';
export { measureSamples } from '../samples';
export { beginInput, inputPosition } from './bit-input';
export { placeBlocks, prepareWeights, setPlaneWidth, takeBlocks } from './blocks';
export { setBitShift } from './masks';
export { decodeSegment, lowestPlaneBegun } from './segment-decoder';
export { encodeSegment, measureAcDepth, measureDcDepth } from './segment-encoder';
export { layOutSegment } from './segment-state';
export { wordTable } from './word-tables';

export function untransform(plane: usize, width: i32, height: i32, keptLevels: i32, scratch: usize): void {
  inverseWavelet<i32>(plane, (width + 7) & ~7, height, keptLevels, scratch);
}

/** Multiplies by 2^shift, rounding where `shift` is negative. */
export function rescale(plane: usize, bytes: usize, shift: i32): void {
  const half = i32x4.splat((1 << max(-shift, 0)) >> 1);
  for (let at = plane; at < plane + bytes; at += 16) {
    v128.store(at, i32x4.shr_s(i32x4.add(i32x4.shl(v128.load(at), max(shift, 0)), half), max(-shift, 0)));
  }
}

/** Stores rows of a plane as samples, clamped. Returns whether that changed any, for rows of 4 or more. */
export function storeRows(
  rows: usize,
  stride: usize,
  width: i32,
  height: i32,
  least: i32,
  most: i32,
  samples: usize,
  size: i32,
): bool {
  const leasts = i32x4.splat(least);
  const spans = i32x4.splat(most - least);
  let largest = spans;
  for (let y = 0; y < height; y++) {
    const last = rows + y * stride + 4 * (width - 4);
    for (let at = rows + y * stride; at < last; at += 16)
      largest = i32x4.max_u(largest, i32x4.sub(v128.load(at), leasts));
    largest = i32x4.max_u(largest, i32x4.sub(v128.load(last), leasts));
  }
  storePlane<i32>(rows, stride, samples, size, width, height, least, most, 0, 0);
  return v128.any_true(v128.xor(largest, spans));
}
