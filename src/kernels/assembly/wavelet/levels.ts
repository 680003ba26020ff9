// The integer 9/7-M wavelet of src/stages/wavelet/integer.ts, in place, on lanes of type T (i16 or i32).
import { mirror, prediction, ROUNDING, setRounding, update } from './lifting';
import { alignedWidth, planeStride } from './plane';
import { forwardRow, inverseRow } from './rows';

/** Subtracts from odd row j its prediction from the even rows around it, or adds it back. */
function predictRow<T>(plane: usize, stride: usize, j: i32, half: i32, bytes: usize, undo: bool): void {
  const farAbove = plane + 2 * mirror(j - 1, half) * stride;
  const above = plane + 2 * j * stride;
  const below = plane + 2 * mirror(j + 1, half) * stride;
  const farBelow = plane + 2 * mirror(j + 2, half) * stride;
  const row = above + stride;
  const eight = v128.load(ROUNDING);
  for (let at: usize = 0; at < bytes; at += 16) {
    const predicted = inline.always(
      prediction<T>(
        v128.load(farAbove + at),
        v128.load(above + at),
        v128.load(below + at),
        v128.load(farBelow + at),
        eight,
      ),
    );
    const value = v128.load(row + at);
    v128.store(row + at, undo ? v128.add<T>(value, predicted) : v128.sub<T>(value, predicted));
  }
}

/** Subtracts from even row j its update from the odd rows around it, or adds it back. */
function updateRow<T>(plane: usize, stride: usize, j: i32, bytes: usize, undo: bool): void {
  const row = plane + 2 * j * stride;
  const below = row + stride;
  const above = j > 0 ? row - stride : below;
  const two = v128.load(ROUNDING, 16);
  for (let at: usize = 0; at < bytes; at += 16) {
    const smoothing = update<T>(v128.load(above + at), v128.load(below + at), two);
    const value = v128.load(row + at);
    v128.store(row + at, undo ? v128.add<T>(value, smoothing) : v128.sub<T>(value, smoothing));
  }
}

/** `predictRow` for j and `updateRow` for j − 1 in one pass, away from the edges. */
function forwardInnerRows<T>(farAbove: usize, stride: usize, bytes: usize): void {
  const eight = v128.load(ROUNDING);
  const two = v128.load(ROUNDING, 16);
  for (let even = farAbove, end = farAbove + bytes; even < end; even += 16) {
    const original = v128.load(even);
    const odd = even + 3 * stride;
    const predicted = inline.always(
      prediction<T>(
        original,
        v128.load(even + 2 * stride),
        v128.load(even + 4 * stride),
        v128.load(even + 6 * stride),
        eight,
      ),
    );
    v128.store(odd, v128.sub<T>(v128.load(odd), predicted));
    v128.store(
      even,
      v128.sub<T>(original, update<T>(v128.load(even - stride), v128.load(even + stride), two)),
    );
  }
}

/** Undoes `updateRow` for j + 2 and `predictRow` for j in one pass, away from the edges. */
function inverseInnerRows<T>(farBelow: usize, stride: usize, bytes: usize): void {
  const eight = v128.load(ROUNDING);
  const two = v128.load(ROUNDING, 16);
  for (let even = farBelow, end = farBelow + bytes; even < end; even += 16) {
    const restored = v128.add<T>(
      v128.load(even),
      update<T>(v128.load(even - stride), v128.load(even + stride), two),
    );
    v128.store(even, restored);
    const odd = even - 3 * stride;
    const predicted = inline.always(
      prediction<T>(
        v128.load(even - 6 * stride),
        v128.load(even - 4 * stride),
        v128.load(even - 2 * stride),
        restored,
        eight,
      ),
    );
    v128.store(odd, v128.add<T>(v128.load(odd), predicted));
  }
}

// In both directions each step trails the one before by as few rows as it can, so that a row is
// still in the first-level cache for all three.

function forwardLevel<T>(plane: usize, width: i32, height: i32, level: i32, scratch: usize): void {
  const stride = planeStride<T>(width) << (level - 1);
  const highOffset: usize = (alignedWidth(width) >> level) * sizeof<T>();
  const bytes = highOffset + (width >> level) * sizeof<T>();
  const half = height >> level;
  for (let j = 0; j < half + 3; j++) {
    if (j < half) {
      forwardRow<T>(plane + 2 * j * stride, width >> level, highOffset, scratch);
      forwardRow<T>(plane + (2 * j + 1) * stride, width >> level, highOffset, scratch);
    }
    if (j >= 4 && j < half) {
      forwardInnerRows<T>(plane + 2 * (j - 3) * stride, stride, bytes);
    } else {
      if (j >= 2 && j < half + 2) predictRow<T>(plane, stride, j - 2, half, bytes, false);
      if (j >= 3) updateRow<T>(plane, stride, j - 3, bytes, false);
    }
  }
}

export function inverseLevel<T>(plane: usize, width: i32, height: i32, level: i32, scratch: usize): void {
  const stride = planeStride<T>(width) << (level - 1);
  const highOffset: usize = (alignedWidth(width) >> level) * sizeof<T>();
  const bytes = highOffset + (width >> level) * sizeof<T>();
  const half = height >> level;
  for (let j = 0; j < half + 3; j++) {
    if (j >= 3 && j < half) {
      inverseInnerRows<T>(plane + 2 * j * stride, stride, bytes);
    } else {
      if (j < half) updateRow<T>(plane, stride, j, bytes, true);
      if (j >= 2 && j < half + 2) predictRow<T>(plane, stride, j - 2, half, bytes, true);
    }
    if (j >= 3) {
      inverseRow<T>(plane + 2 * (j - 3) * stride, width >> level, highOffset, scratch);
      inverseRow<T>(plane + (2 * (j - 3) + 1) * stride, width >> level, highOffset, scratch);
    }
  }
}

/** `scratch` needs `planeStride` bytes. */
export function forwardWavelet<T>(plane: usize, width: i32, height: i32, scratch: usize): void {
  setRounding<T>();
  for (let level = 1; level <= 3; level++) forwardLevel<T>(plane, width, height, level, scratch);
}

/** Stops with LLn in place for a `keptLevels` of n, and gives the samples for 0. */
export function inverseWavelet<T>(
  plane: usize,
  width: i32,
  height: i32,
  keptLevels: i32,
  scratch: usize,
): void {
  setRounding<T>();
  for (let level = 3; level > keptLevels; level--) inverseLevel<T>(plane, width, height, level, scratch);
}
