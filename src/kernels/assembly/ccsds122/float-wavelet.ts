// The float wavelet of src/stages/wavelet/float.ts, with the same sums in the same order. Coefficients and
// samples are the integers of a wavelet plane. Between them, low-pass and high-pass values alternate in doubles.
import { alignedWidth, planeStride } from '../wavelet/plane';

/** Five taps from the centre outward: for even places, then for odd ones. The caller fills them in. */
export const TAPS = memory.data(2 * 5 * 8, 16);
/** The taps reach this far. */
const MARGIN = 4;

// The work area has two rows, then a level's low-pass quarter, then the level itself.
let line: usize = 0;
let lowPass: usize = 0;
let level: usize = 0;

/** Returns the end of the area. */
export function layOutFloats(start: usize, width: i32, height: i32): usize {
  line = start + 8 * MARGIN;
  lowPass = line + 16 * (width + MARGIN);
  level = lowPass + 2 * width * height + 8 * width * MARGIN;
  return level + 8 * width * (height + MARGIN);
}

/** Equations 4 and 9, for `count` items of `bytes` each. Going outward also mirrors a short line again. */
function mirrorEnds(first: usize, count: i32, bytes: usize): void {
  const last = first + (count - 1) * bytes;
  for (let distance = bytes; distance <= bytes * MARGIN; distance += bytes) {
    memory.copy(first - distance, first + distance, bytes);
    memory.copy(last + distance, last - distance, bytes);
  }
}

function tapsAt(distance: i32, firstLane: usize, secondLane: usize): v128 {
  return f64x2.replace_lane(
    v128.load64_splat(firstLane + 8 * distance),
    1,
    load<f64>(secondLane + 8 * distance),
  );
}

function addPair(sum: v128, taps: v128, at: usize, distance: usize): v128 {
  return f64x2.add(sum, f64x2.mul(taps, f64x2.add(v128.load(at - distance), v128.load(at + distance))));
}

/** Filters `count` neighbouring values, each along a line whose values are `step` bytes apart. */
function filter(
  at: usize,
  step: usize,
  target: usize,
  count: i32,
  firstLane: usize,
  secondLane: usize,
): void {
  const centre = tapsAt(0, firstLane, secondLane);
  const first = tapsAt(1, firstLane, secondLane);
  const second = tapsAt(2, firstLane, secondLane);
  const third = tapsAt(3, firstLane, secondLane);
  const fourth = tapsAt(4, firstLane, secondLane);
  for (const end = at + 8 * count; at < end; at += 16, target += 16) {
    let sum = inline.always(addPair(f64x2.mul(centre, v128.load(at)), first, at, step));
    sum = inline.always(addPair(sum, second, at, 2 * step));
    sum = inline.always(addPair(sum, third, at, 3 * step));
    v128.store(target, inline.always(addPair(sum, fourth, at, 4 * step)));
  }
}

function filterLine(target: usize, width: i32): void {
  mirrorEnds(line, width, 8);
  filter(line, 8, target, width, TAPS, TAPS + 40);
}

/** Leaves row `y` in `line`. */
function filterColumns(y: i32, width: i32): void {
  const taps = TAPS + 40 * (y & 1);
  filter(level + 8 * y * width, 8 * width, line, width, taps, taps);
}

/** Two integers. Halves go up. */
function rounded(values: v128): v128 {
  return i32x4.trunc_sat_f64x2_s_zero(f64x2.floor(f64x2.add(values, f64x2.splat(0.5))));
}

/** From the samples in a plane to their rounded coefficients. */
export function forwardFloatWavelet(plane: usize, fullWidth: i32, fullHeight: i32): void {
  for (let done = 0; done < 3; done++) {
    const width = fullWidth >> done;
    const height = fullHeight >> done;
    const stride = planeStride<i32>(fullWidth) << done;
    const highOffset = 2 * (alignedWidth(fullWidth) >> done);
    for (let y = 0; y < height; y++) {
      if (done > 0) memory.copy(line, lowPass + 8 * y * width, 8 * width);
      for (let x = 0; x < width && done === 0; x += 2)
        v128.store(line + 8 * x, f64x2.convert_low_i32x4_s(v128.load64_zero(plane + y * stride + 4 * x)));
      filterLine(level + 8 * y * width, width);
    }
    mirrorEnds(level, height, 8 * width);
    for (let y = 0; y < height; y++) {
      filterColumns(y, width);
      for (let x = 0; x < width; x += 2) {
        const pair = v128.load(line + 8 * x);
        const integers = inline.always(rounded(pair));
        v128.store32_lane(plane + y * stride + 2 * x, integers, 0);
        v128.store32_lane(plane + y * stride + 2 * x + highOffset, integers, 1);
        if ((y & 1) === 0) v128.store64_lane(lowPass + 2 * y * width + 4 * x, pair, 0);
      }
    }
  }
}

/** Leaves LLn times `scale` in place for a `keptLevels` of n, which is at most 2. */
export function inverseFloatWavelet(
  plane: usize,
  fullWidth: i32,
  fullHeight: i32,
  keptLevels: i32,
  scale: f64,
): void {
  const scales = f64x2.splat(scale);
  for (let left = 2; left >= keptLevels; left--) {
    const width = fullWidth >> left;
    const height = fullHeight >> left;
    const stride = planeStride<i32>(fullWidth) << left;
    const highOffset = 2 * (alignedWidth(fullWidth) >> left);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x += 2) {
        const low = plane + y * stride + 2 * x;
        let pair = f64x2.convert_low_i32x4_s(v128.load32_lane(low + highOffset, v128.load32_zero(low), 1));
        if (left < 2 && (y & 1) === 0) pair = v128.load64_lane(lowPass + 2 * y * width + 4 * x, pair, 0);
        v128.store(level + 8 * (y * width + x), pair);
      }
    }
    mirrorEnds(level, height, 8 * width);
    const restored = line + 8 * (width + MARGIN);
    for (let y = 0; y < height; y++) {
      filterColumns(y, width);
      filterLine(left > keptLevels ? lowPass + 8 * y * width : restored, width);
      for (let x = 0; x < width && left === keptLevels; x += 2) {
        const integers = inline.always(rounded(f64x2.mul(v128.load(restored + 8 * x), scales)));
        v128.store64_lane(plane + y * stride + 4 * x, integers, 0);
      }
    }
  }
}
