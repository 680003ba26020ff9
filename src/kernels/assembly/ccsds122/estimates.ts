// The inverse integer wavelet for coefficients that are partly estimates, and have FRACTION_BITS.
//
// A level whose coefficients are known is best inverted with the wavelet's own roundings. For the other
// levels those only add noise, so they keep their fractions. That leaves out what the forward roundings
// took off the mean (equation 6), which is added back. Each block says which levels are which.
import { inverseLevel } from '../wavelet/levels';
import { setRounding } from '../wavelet/lifting';
import { planeStride } from '../wavelet/plane';
import { BIT_SHIFTS } from './masks';
import { refinedBlocks, typedBlocks } from './plane-decoder';
import { lowestPlane } from './segment-decoder';

const FRACTION_BITS = 4;
const FAINT_DEPTH = 6;

/** How many of a block's finest levels keep fractions | the sixteenths to add after each << 2. */
export function describeBlock(block: i32, acDepth: i32): u32 {
  // A faint block has few coefficients to refine, so it hardly misses stage 4.
  const isFaint = acDepth <= FAINT_DEPTH;
  const plane = lowestPlane + i32(block >= (isFaint ? typedBlocks : refinedBlocks));
  // The bits of a block's mask that stand for HL3 and LH3, HL2 and LH2, and HL1 and LH1.
  const levels = lacks(plane, 62, 61) ? 3 : lacks(plane, 56, 52) ? 2 : lacks(plane, 32, 16);
  // A level takes a quarter off noisy samples, and nothing off flat ones.
  const sixteenths = min(max(acDepth + 1 - load<i32>(BIT_SHIFTS, 4 * 62), 0), 4);
  return levels | (sixteenths << 2);
}

function lacks(plane: i32, firstBit: i32, secondBit: i32): i32 {
  return i32(plane > min(load<i32>(BIT_SHIFTS + 4 * firstBit), load<i32>(BIT_SHIFTS + 4 * secondBit)));
}

/** Multiplies by 2^shift, rounding where `shift` is negative. Halves go toward 0 if `isSymmetric`, or else up. */
export function rescale(source: usize, target: usize, bytes: usize, shift: i32, isSymmetric: bool): void {
  const half = i32x4.splat((1 << max(-shift, 0)) >> 1);
  const halvesDownOver = i32x4.splat(isSymmetric ? 0 : i32.MAX_VALUE);
  for (let at: usize = 0; at < bytes; at += 16) {
    const values = i32x4.shl(v128.load(source + at), max(shift, 0));
    const nudged = i32x4.add(i32x4.add(values, half), i32x4.gt_s(values, halvesDownOver));
    v128.store(target + at, i32x4.shr_s(nudged, max(-shift, 0)));
  }
}

function mended(estimates: usize, integers: usize, isKnown: bool, bias: v128): v128 {
  return isKnown ? i32x4.shl(v128.load(integers), FRACTION_BITS) : i32x4.add(v128.load(estimates), bias);
}

/** After `level` is undone: each block takes its values from `integers`, or else gets its bias. */
function mendLevel(plane: usize, integers: usize, width: i32, height: i32, level: i32, notes: usize): void {
  const stride = planeStride<i32>(width);
  const blockBytes = 64 >> level;
  for (let y = 0; y < height; y += 8) {
    for (let x = 0; x < width >> 3; x++, notes++) {
      const isKnown = <i32>(load<u8>(notes) & 3) < level;
      const bias = i32x4.splat(load<u8>(notes) >> 2);
      for (let row = y; row < y + 8; row += 1 << (level - 1)) {
        const at = row * stride + x * blockBytes;
        const left = inline.always(mended(plane + at, integers + at, isKnown, bias));
        if (level === 1)
          v128.store(
            plane + at,
            inline.always(mended(plane + at + 16, integers + at + 16, isKnown, bias)),
            16,
          );
        if (level === 3) v128.store64_lane(plane + at, left, 0);
        else v128.store(plane + at, left);
      }
    }
  }
}

/** As `inverseWavelet`, with the fractions left in. `integers` is room for another plane. */
export function inverseOfEstimates(
  plane: usize,
  integers: usize,
  width: i32,
  height: i32,
  keptLevels: i32,
  notes: usize,
  scratch: usize,
): void {
  let fewestLevels = 3;
  for (let block = 0; block < (width >> 3) * (height >> 3); block++)
    fewestLevels = min(fewestLevels, <i32>load<u8>(notes + block) & 3);
  if (fewestLevels < 3) rescale(plane, integers, height * planeStride<i32>(width), -FRACTION_BITS, true);
  setRounding<i32>();
  for (let level = 3; level > keptLevels; level--) {
    inverseLevel<i32>(plane, width, height, level, scratch);
    if (fewestLevels < level) inverseLevel<i32>(integers, width, height, level, scratch);
    mendLevel(plane, integers, width, height, level, notes);
  }
}
