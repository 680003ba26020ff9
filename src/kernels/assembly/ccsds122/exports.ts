// The kernel of CCSDS 122.0-B-2; src/formats/ccsds122/kernel.ts has its types.
import { loadPlane } from '../samples';
import { inverseWavelet } from '../wavelet/levels';
import { forwardFloatWavelet, TAPS } from './float-wavelet';

export { beginInput, inputPosition } from '../bits/input';
export { heapStart } from '../heap';
export { offsetOf, strideOf, transform } from '../plane-exports';
export { measureSamples } from '../samples';
export { prepareWeights, setPlaneWidth, takeBlocks } from './blocks';
export { inverseOfEstimates, rescale } from './estimates';
export { inverseFloatWavelet, layOutFloats } from './float-wavelet';
export { setBitShift } from './masks';
export { placeBlocks } from './placing';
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

/** Stores rows of a plane as samples, clamped. Returns whether that changed any. */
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
  const mosts = i32x4.splat(most);
  const lowBits = i32x4.splat(size === 1 ? 0xff : 0xffff);
  let changes = i32x4.splat(0);
  for (let y = 0; y < height; y++, rows += stride) {
    // Copies of the last sample keep the padding out of the check.
    v128.store(rows + 4 * width, v128.load32_splat(rows + 4 * width - 4));
    v128.store(rows + 4 * width, v128.load32_splat(rows + 4 * width - 4), 16);
    for (let x = 0, target = samples + y * width * size; x < width; x += 8, target += 8 * size) {
      const left = v128.load(rows + 4 * x);
      const right = v128.load(rows + 4 * x, 16);
      let first = i32x4.min_s(i32x4.max_s(left, leasts), mosts);
      const second = i32x4.min_s(i32x4.max_s(right, leasts), mosts);
      changes = v128.or(changes, v128.or(v128.xor(first, left), v128.xor(second, right)));
      if (size === 4) v128.store(target, second, 16);
      else first = i16x8.narrow_i32x4_u(v128.and(first, lowBits), v128.and(second, lowBits));
      v128.store(target, size === 1 ? i8x16.narrow_i16x8_u(first, first) : first);
    }
  }
  return v128.any_true(changes);
}
