// The kernel of the .rlt format; src/formats/rlt/kernel.ts has its types. `narrow` picks 16-bit lanes.
import { loadPlane, storePlane } from '../samples';
import { forwardWavelet, inverseWavelet } from '../wavelet/levels';
import { planeStride } from '../wavelet/plane';
import { decodeSubbandAs, encodeSubbands } from './subbands';
import { blockOptions, plane, referencePlane, rowScratch } from './workspace';

export { heapStart } from '../heap';
export {
  learntBits,
  matchedBits,
  predictedBits,
  residualRoom,
  sampleRoom,
  sparsenessBits,
  timesSeen,
} from '../look/costs';
export { gatherPoints } from '../look/points';
export { isRepeated } from '../look/search';
export { measureSamples } from '../samples';
export { decodedDepth } from './block-decoder';
export { beginChecksum, continueChecksum, endChecksum } from './checksum';
export { packSamples, unpackSamples } from './fields';
export { thresholdTable } from './selection';
export { layOutWorkspace, swapPlanes } from './workspace';

function padded(side: i32): i32 {
  return (side + 7) & ~7;
}

export function transformSamples(
  narrow: bool,
  samples: usize,
  size: i32,
  width: i32,
  height: i32,
  bias: u32,
  shift: i32,
  centre: u32,
): void {
  if (narrow) {
    loadPlane<i16>(samples, size, plane, width, height, bias, shift, centre);
    forwardWavelet<i16>(plane, padded(width), padded(height), rowScratch);
  } else {
    loadPlane<i32>(samples, size, plane, width, height, bias, shift, centre);
    forwardWavelet<i32>(plane, padded(width), padded(height), rowScratch);
  }
}

export function encodePlane(
  narrow: bool,
  width: i32,
  height: i32,
  rule: i32,
  hasReference: bool,
  out: usize,
): usize {
  if (narrow) return encodeSubbands<i16>(padded(width), padded(height), rule, false, out);
  return encodeSubbands<i32>(padded(width), padded(height), rule, hasReference, out);
}

export function decodeSubband(
  narrow: bool,
  subband: i32,
  width: i32,
  height: i32,
  hasReference: bool,
  at: usize,
  end: usize,
): usize {
  if (narrow) return decodeSubbandAs<i16>(subband, padded(width), padded(height), false, at, end);
  return decodeSubbandAs<i32>(subband, padded(width), padded(height), hasReference, at, end);
}

/** The options of the subband decoded last. */
export function decodedOptions(): usize {
  return blockOptions;
}

/** Copies the coefficients before the inverse wavelet overwrites them. */
export function keepAsReference(width: i32, height: i32): void {
  memory.copy(referencePlane, plane, planeStride<i32>(width) * padded(height));
}

function restoreAs<T>(
  samples: usize,
  size: i32,
  width: i32,
  height: i32,
  keptLevels: i32,
  least: i32,
  most: i32,
  shift: i32,
  offset: u32,
): void {
  inverseWavelet<T>(plane, padded(width), padded(height), keptLevels, rowScratch);
  const reducedWidth = ((width - 1) >> keptLevels) + 1;
  const reducedHeight = ((height - 1) >> keptLevels) + 1;
  storePlane<T>(
    plane,
    planeStride<T>(width) << keptLevels,
    samples,
    size,
    reducedWidth,
    reducedHeight,
    least,
    most,
    shift,
    offset,
  );
}

export function restoreSamples(
  narrow: bool,
  samples: usize,
  size: i32,
  width: i32,
  height: i32,
  keptLevels: i32,
  least: i32,
  most: i32,
  shift: i32,
  offset: u32,
): void {
  if (narrow)
    restoreAs<i16>(
      samples,
      size,
      width,
      height,
      keptLevels,
      max(least, -0x8000),
      min(most, 0x7fff),
      shift,
      offset,
    );
  else restoreAs<i32>(samples, size, width, height, keptLevels, least, most, shift, offset);
}
