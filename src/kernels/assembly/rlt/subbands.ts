// The ten subbands of the workspace's plane, in the order of SUBBANDS. Sides are multiples of 8.
import { planeStride, subbandLevel, subbandOffset } from '../wavelet/plane';
import { applyPrediction, estimateWeight } from './band-prediction';
import { decodeBlocks, INVALID } from './block-decoder';
import { encodeBlocks } from './block-encoder';
import { decodeLowPass, encodeLowPass } from './low-pass';
import { plane, referencePlane, residualPlane } from './workspace';

/** Comes before a weight. No subband starts with this byte otherwise. */
const PREDICTED: u8 = 0xff;

function encodeFrom<T>(source: usize, subband: i32, width: i32, height: i32, rule: i32, out: usize): usize {
  const level = subbandLevel(subband);
  const offset = subbandOffset<T>(width, subband);
  const stride = planeStride<T>(width) << level;
  if (subband > 0)
    return encodeBlocks<T>(source + offset, stride, width >> level, height >> level, rule, out);
  return encodeLowPass<T>(source, residualPlane, stride, width >> level, height >> level, rule, out);
}

/** Codes the subband a second time, predicted, after the plain form at `out`, and keeps the shorter. */
function tryPrediction(subband: i32, width: i32, height: i32, rule: i32, out: usize, plainEnd: usize): usize {
  const level = subbandLevel(subband);
  const stride = planeStride<i32>(width) << level;
  // LL3 is not centred on zero, so it borrows the slope of HL3.
  const sampled = subbandOffset<i32>(width, max(subband, 1));
  const weight = estimateWeight(
    plane + sampled,
    referencePlane + sampled,
    stride,
    width >> level,
    height >> level,
  );
  if (weight === 0) return plainEnd;
  const offset = subbandOffset<i32>(width, subband);
  applyPrediction(
    plane + offset,
    referencePlane + offset,
    residualPlane + offset,
    stride,
    width >> level,
    height >> level,
    weight,
    false,
  );
  store<u8>(plainEnd, PREDICTED);
  store<i8>(plainEnd, weight, 1);
  const length = encodeFrom<i32>(residualPlane, subband, width, height, rule, plainEnd + 2) - plainEnd;
  if (out + length >= plainEnd) return plainEnd;
  memory.copy(out, plainEnd, length);
  return out + length;
}

/** Returns the end of what it wrote. Only 32-bit lanes can have a reference. */
export function encodeSubbands<T>(width: i32, height: i32, rule: i32, hasReference: bool, out: usize): usize {
  for (let subband = 0; subband < 10; subband++) {
    const end = encodeFrom<T>(plane, subband, width, height, rule, out);
    out = hasReference ? tryPrediction(subband, width, height, rule, out, end) : end;
  }
  return out;
}

/** Returns the end of what it read, or INVALID. */
export function decodeSubbandAs<T>(
  subband: i32,
  width: i32,
  height: i32,
  hasReference: bool,
  at: usize,
  end: usize,
): usize {
  const level = subbandLevel(subband);
  const offset = subbandOffset<T>(width, subband);
  const stride = planeStride<T>(width) << level;
  let weight = 0;
  if (hasReference && load<u8>(at) === PREDICTED) {
    weight = load<i8>(at, 1);
    at += 2;
  }
  const start = plane + offset;
  const next =
    subband > 0
      ? decodeBlocks<T>(at, end, start, stride, width >> level, height >> level)
      : decodeLowPass<T>(at, end, start, stride, width >> level, height >> level);
  if (next !== INVALID && weight !== 0) {
    applyPrediction(
      start,
      referencePlane + offset,
      start,
      stride,
      width >> level,
      height >> level,
      weight,
      true,
    );
  }
  return next;
}
