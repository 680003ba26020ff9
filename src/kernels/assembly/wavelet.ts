// The integer 9/7-M wavelet of src/wavelet/integer.ts, in place, on lanes of type T (i16 or i32).
//
// A plane has rows `stride` bytes apart, and sides that are multiples of 8. Each level leaves its
// low-pass rows at the even positions and its high-pass rows at the odd ones. Within a row, the
// high-pass half of level n starts at column alignedWidth >> n, so whole vectors may be written past
// the end of a subband without reaching the next. The rows of a subband are stride << n apart.

/** The columns that a row must have room for. */
export function alignedWidth(width: i32): i32 {
  return (width + 63) & ~63;
}

/** Bytes between rows. The extra cache line keeps the rows of a column out of one cache set. */
export function planeStride<T>(width: i32): usize {
  return alignedWidth(width) * sizeof<T>() + 64;
}

/** Subbands are numbered as in SUBBANDS: LL3, then HL, LH and HH of levels 3, 2 and 1. */
export function subbandLevel(subband: i32): i32 {
  return subband <= 3 ? 3 : subband <= 6 ? 2 : 1;
}

/** Bytes from the start of the plane to a subband. */
export function subbandOffset<T>(width: i32, subband: i32): usize {
  const level = subbandLevel(subband);
  const orientation = subband - 3 * (3 - level);
  const right = (orientation & 1) * (alignedWidth(width) >> level) * sizeof<T>();
  return right + (orientation >> 1) * (planeStride<T>(width) << (level - 1));
}

/** Equation 5. `eight` is passed in because the engine rebuilds a constant at each use in a loop. */
function prediction<T>(farLeft: v128, left: v128, right: v128, farRight: v128, eight: v128): v128 {
  const near = v128.add<T>(left, right);
  const excess = v128.add<T>(v128.sub<T>(near, v128.add<T>(farLeft, farRight)), eight);
  return v128.shr<T>(v128.add<T>(near, v128.shr<T>(excess, 3)), 1);
}

/** Equation 6. */
function update<T>(before: v128, after: v128, two: v128): v128 {
  return v128.shr<T>(v128.sub<T>(v128.sub<T>(two, before), after), 2);
}

const ROUNDING = memory.data(32, 16);

function setRounding<T>(): void {
  v128.store(ROUNDING, v128.splat<T>(<T>8));
  v128.store(ROUNDING, v128.splat<T>(<T>2), 16);
}

/** The last lane of `before`, then all but the last of `current`. */
function shiftIn<T>(before: v128, current: v128): v128 {
  if (sizeof<T>() === 2) return v128.shuffle<i16>(before, current, 7, 8, 9, 10, 11, 12, 13, 14);
  return v128.shuffle<i32>(before, current, 3, 4, 5, 6);
}

const LOW_HALVES = memory.data<u32>([0xffff, 0xffff, 0xffff, 0xffff], 16);

function evenLanes<T>(first: v128, second: v128, lowHalves: v128): v128 {
  if (sizeof<T>() === 2) return i16x8.narrow_i32x4_u(v128.and(first, lowHalves), v128.and(second, lowHalves));
  return v128.shuffle<i32>(first, second, 0, 2, 4, 6);
}

function oddLanes<T>(first: v128, second: v128): v128 {
  if (sizeof<T>() === 2) return i16x8.narrow_i32x4_u(i32x4.shr_u(first, 16), i32x4.shr_u(second, 16));
  return v128.shuffle<i32>(first, second, 1, 3, 5, 7);
}

function interleaveLow<T>(even: v128, odd: v128): v128 {
  if (sizeof<T>() === 2) return v128.shuffle<i16>(even, odd, 0, 8, 1, 9, 2, 10, 3, 11);
  return v128.shuffle<i32>(even, odd, 0, 4, 1, 5);
}

function interleaveHigh<T>(even: v128, odd: v128): v128 {
  if (sizeof<T>() === 2) return v128.shuffle<i16>(even, odd, 4, 12, 5, 13, 6, 14, 7, 15);
  return v128.shuffle<i32>(even, odd, 2, 6, 3, 7);
}

/** The index of an even sample after mirroring at both ends. */
function mirror(j: i32, half: i32): i32 {
  return max(0, min(half - 1, j < 0 ? -j : j < half ? j : 2 * half - 1 - j));
}

function mirrorEnds<T>(evens: usize, half: i32): void {
  const size = sizeof<T>();
  store<T>(evens - size, load<T>(evens + mirror(-1, half) * size));
  store<T>(evens + half * size, load<T>(evens + mirror(half, half) * size));
  store<T>(evens + (half + 1) * size, load<T>(evens + mirror(half + 1, half) * size));
}

/** The prediction for the odd samples after the even ones at `before` + one lane. */
function predictionAlongRow<T>(before: usize, eight: v128): v128 {
  return inline.always(
    prediction<T>(
      v128.load(before),
      v128.load(before, sizeof<T>()),
      v128.load(before, 2 * sizeof<T>()),
      v128.load(before, 3 * sizeof<T>()),
      eight,
    ),
  );
}

function forwardRow<T>(row: usize, half: i32, highOffset: usize, scratch: usize): void {
  const halfBytes: usize = half * sizeof<T>();
  const evens = scratch + 16;
  const odds = evens + highOffset + 32;
  const lowHalves = v128.load(LOW_HALVES);
  for (let at: usize = 0; at < halfBytes; at += 16) {
    const first = v128.load(row + 2 * at);
    const second = v128.load(row + 2 * at, 16);
    v128.store(evens + at, evenLanes<T>(first, second, lowHalves));
    v128.store(odds + at, oddLanes<T>(first, second));
  }
  mirrorEnds<T>(evens, half);
  const eight = v128.load(ROUNDING);
  const two = v128.load(ROUNDING, 16);
  const before = evens - sizeof<T>();
  const firstDetails = v128.sub<T>(v128.load(odds), inline.always(predictionAlongRow<T>(before, eight)));
  let previous = v128.splat<T>(v128.extract_lane<T>(firstDetails, 0));
  const high = row + highOffset;
  for (let at: usize = 0; at < halfBytes; at += 16) {
    const details = v128.sub<T>(
      v128.load(odds + at),
      inline.always(predictionAlongRow<T>(before + at, eight)),
    );
    const smoothing = update<T>(shiftIn<T>(previous, details), details, two);
    v128.store(row + at, v128.sub<T>(v128.load(evens + at), smoothing));
    v128.store(high + at, details);
    previous = details;
  }
}

function inverseRow<T>(row: usize, half: i32, highOffset: usize, scratch: usize): void {
  const halfBytes: usize = half * sizeof<T>();
  const evens = scratch + 16;
  const odds = evens + highOffset + 32;
  const eight = v128.load(ROUNDING);
  const two = v128.load(ROUNDING, 16);
  const high = row + highOffset;
  let previous = v128.splat<T>(load<T>(high));
  for (let at: usize = 0; at < halfBytes; at += 16) {
    const details = v128.load(high + at);
    v128.store(
      evens + at,
      v128.add<T>(v128.load(row + at), update<T>(shiftIn<T>(previous, details), details, two)),
    );
    v128.store(odds + at, details);
    previous = details;
  }
  mirrorEnds<T>(evens, half);
  const before = evens - sizeof<T>();
  for (let at: usize = 0; at < halfBytes; at += 16) {
    const even = v128.load(evens + at);
    const odd = v128.add<T>(v128.load(odds + at), inline.always(predictionAlongRow<T>(before + at, eight)));
    v128.store(row + 2 * at, interleaveLow<T>(even, odd));
    v128.store(row + 2 * at, interleaveHigh<T>(even, odd), 16);
  }
}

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

function inverseLevel<T>(plane: usize, width: i32, height: i32, level: i32, scratch: usize): void {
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
