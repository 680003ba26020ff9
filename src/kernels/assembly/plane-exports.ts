// Planes of 32-bit lanes, as the kernels that work on whole rows offer them; see src/stages/wavelet/kernel-planes.ts.
import { loadPlane } from './samples';
import { forwardWavelet } from './wavelet/levels';
import { planeStride, subbandOffset } from './wavelet/plane';

export function strideOf(width: i32): usize {
  return planeStride<i32>(width);
}

export function offsetOf(width: i32, subband: i32): usize {
  return subbandOffset<i32>(width, subband);
}

export function transform(
  samples: usize,
  size: i32,
  width: i32,
  height: i32,
  bias: u32,
  plane: usize,
  scratch: usize,
): void {
  loadPlane<i32>(samples, size, plane, width, height, bias, 0, bias);
  forwardWavelet<i32>(plane, (width + 7) & ~7, (height + 7) & ~7, scratch);
}
