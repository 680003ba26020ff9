// Section 4, between samples of 1, 2 or 4 bytes and mapped values of 4. Both ways work on unsigned levels.
import { bias, largest, MAPPED, preprocesses, sampleBytes } from './settings';

/** Fills MAPPED. Returns whether every sample is within the depth. */
export function mapSamples(samples: usize, count: u32): bool {
  const size = sampleBytes;
  const predicts = preprocesses;
  const biases = i32x4.splat(bias);
  const most = i32x4.splat(largest);
  const sampleMask = i32x4.splat(u32.MAX_VALUE >>> (32 - 8 * size));
  let before = v128.and(i32x4.add(v128.load32_splat(samples - size), biases), sampleMask);
  let seen = most;
  for (let at = MAPPED, end = MAPPED + 4 * count; at < end; at += 16, samples += 4 * size) {
    let levels: v128;
    if (size === 2) levels = v128.load16x4_u(samples);
    else if (size === 1) levels = i32x4.extend_low_i16x8_u(v128.load8x8_u(samples));
    else levels = v128.load(samples);
    levels = v128.and(i32x4.add(levels, biases), sampleMask);
    seen = v128.or(seen, levels);
    if (predicts) {
      const predicted = i32x4.shuffle(before, levels, 3, 4, 5, 6);
      const higher = i32x4.max_u(levels, predicted);
      const distance = i32x4.sub(higher, i32x4.min_u(levels, predicted));
      const theta = i32x4.min_u(predicted, v128.xor(predicted, most));
      // The three cases of 4.4 in one: |Δ| + min(|Δ| − [Δ < 0], θ).
      const lessOne = i32x4.add(distance, i32x4.ne(higher, levels));
      v128.store(at, i32x4.add(distance, i32x4.min_u(lessOne, theta)));
    } else v128.store(at, v128.xor(levels, biases));
    before = levels;
  }
  return !v128.any_true(v128.xor(seen, most));
}

function unmap(at: usize, level: u32, most: u32): u32 {
  const mapped = load<u32>(at);
  const half = mapped - (mapped >>> 1);
  const inside = level + ((mapped >>> 1) ^ -(mapped & 1));
  const next = select(mapped, select(most ^ mapped, inside, (most ^ level) < half), level < half);
  store<u32>(at, next);
  return next;
}

function stepsOf(mapped: v128): v128 {
  return v128.xor(i32x4.shr_u(mapped, 1), i32x4.shr_s(i32x4.shl(mapped, 31), 31));
}

function runningSums(steps: v128, before: v128): v128 {
  const pairs = i32x4.add(steps, i64x2.shl(steps, 32));
  const sums = i32x4.add(
    pairs,
    i32x4.shuffle(i32x4.splat(0), i32x4.shuffle(pairs, pairs, 1, 1, 1, 1), 2, 3, 4, 5),
  );
  return i32x4.add(sums, i32x4.shuffle(before, before, 3, 3, 3, 3));
}

/** Not 0 where a step is larger than θ. */
function excessOf(steps: v128, levels: v128, mosts: v128): v128 {
  const predicted = i32x4.sub(levels, steps);
  const theta = i32x4.min_u(predicted, v128.xor(predicted, mosts));
  return v128.xor(i32x4.max_u(i32x4.abs(steps), theta), theta);
}

/** Turns mapped values into levels where they lie. `level` is the one before them; returns the last. */
export function unmapValues(at: usize, end: usize, level: u32): u32 {
  const most = largest;
  const mosts = i32x4.splat(most);
  let before = i32x4.splat(level);
  for (; at < end; at += 32) {
    // Away from the ends of the range, levels are a running sum. That is tried first, and then checked.
    const firstSteps = inline.always(stepsOf(v128.load(at)));
    const secondSteps = inline.always(stepsOf(v128.load(at, 16)));
    const first = inline.always(runningSums(firstSteps, before));
    const second = inline.always(runningSums(secondSteps, first));
    const excess = inline.always(excessOf(firstSteps, first, mosts));
    if (v128.any_true(v128.or(excess, inline.always(excessOf(secondSteps, second, mosts))))) {
      level = i32x4.extract_lane(before, 3);
      for (let each = at; each < at + 32; each += 8)
        level = inline.always(unmap(each + 4, inline.always(unmap(each, level, most)), most));
      before = i32x4.splat(level);
    } else {
      v128.store(at, first);
      v128.store(at, second, 16);
      before = second;
    }
  }
  return i32x4.extract_lane(before, 3);
}

/** Stores what MAPPED holds as samples: levels, or without a preprocessor the samples' low bits. */
export function storeSamples(samples: usize, count: u32): void {
  const size = sampleBytes;
  const biases = i32x4.splat(bias);
  const flips = i32x4.splat(preprocesses ? 0 : bias);
  const sampleMask = i32x4.splat(u32.MAX_VALUE >>> (32 - 8 * size));
  for (let at = MAPPED, end = MAPPED + 4 * count; at < end; at += 32, samples += 8 * size) {
    let first = v128.and(i32x4.sub(v128.xor(v128.load(at), flips), biases), sampleMask);
    const second = v128.and(i32x4.sub(v128.xor(v128.load(at, 16), flips), biases), sampleMask);
    if (size === 4) v128.store(samples, second, 16);
    else first = i16x8.narrow_i32x4_u(first, second);
    if (size === 1) first = i8x16.narrow_i16x8_u(first, first);
    v128.store(samples, first);
  }
}
