// The wavelet along one row, whose even and odd samples are first set apart in scratch.
import { mirror, prediction, ROUNDING, update } from './lifting';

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

export function forwardRow<T>(row: usize, half: i32, highOffset: usize, scratch: usize): void {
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

export function inverseRow<T>(row: usize, half: i32, highOffset: usize, scratch: usize): void {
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
