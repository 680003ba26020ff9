// The kernel of CCSDS 122.0-B-2; src/formats/ccsds122/kernel.ts has its types.
import { loadPlane, storePlane } from '../samples';
import { inverseWavelet } from '../wavelet/levels';
import { forwardFloatWavelet, TAPS } from './float-wavelet';

export { heapStart, offsetOf, strideOf, transform } from '../plane-exports';
export { measureSamples } from '../samples';
export { beginInput, inputPosition } from './bit-input';
export { placeBlocks, prepareWeights, setPlaneWidth, takeBlocks } from './blocks';
export { inverseOfEstimates, rescale } from './estimates';
export { inverseFloatWavelet, layOutFloats } from './float-wavelet';
export { setBitShift } from './masks';
export { decodeSegment } from './segment-decoder';
export { encodeSegment, measureAcDepth, measureDcDepth } from './segment-encoder';
export { layOutSegment } from './segment-state';
export { wordTable } from './word-tables';

export function untransform(plane: usize, width: i32, height: i32, keptLevels: i32, scratch: usize): void {
  inverseWavelet<i32>(plane, (width + 7) & ~7, height, keptLevels, scratch);
}

export function floatTaps(): usize {
  return TAPS;
}

/** As `transform`. Call `layOutFloats` first. */
export function transformToFloats(
  samples: usize,
  size: i32,
  width: i32,
  height: i32,
  bias: u32,
  plane: usize,
): void {
  loadPlane<i32>(samples, size, plane, width, height, bias, 0, bias);
  forwardFloatWavelet(plane, (width + 7) & ~7, (height + 7) & ~7);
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
