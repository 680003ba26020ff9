// Passes over words: 4 bytes each, or 8 where `wide`. `valid` has a byte for each, or is 0 if all are valid.
// Loops run up to 64 bytes past the end of their data.

export const RESULTS = memory.data(64, 16);

export function wordAt(words: usize, index: i32, wide: bool): u64 {
  return wide ? load<u64>(words + 8 * index) : <u64>load<u32>(words + 4 * index);
}

export function setWord(words: usize, index: i32, wide: bool, word: u64): void {
  if (wide) store<u64>(words + 8 * index, word);
  else store<u32>(words + 4 * index, <u32>word);
}

export function isValid(valid: usize, index: i32): bool {
  return valid === 0 || load<u8>(valid + index) !== 0;
}

/** Turns samples of `size` bytes, which lie at the end of the room for `words`, into their levels. */
export function widen(samples: usize, size: i32, words: usize, count: i32, bias: u32): void {
  const biases = i32x4.splat(bias);
  const masks = i32x4.splat(<i32>(u32.MAX_VALUE >> (32 - 8 * size)));
  for (const end = words + 4 * count; words < end; words += 16, samples += 4 * size) {
    let lanes = v128.load(samples);
    if (size === 1) lanes = i16x8.extend_low_i8x16_u(lanes);
    if (size <= 2) lanes = i32x4.extend_low_i16x8_u(lanes);
    v128.store(words, v128.and(i32x4.add(lanes, biases), masks));
  }
}

/** The reverse of `widen`, in place. */
export function narrow(words: usize, size: i32, count: i32, bias: u32): void {
  const biases = i32x4.splat(bias);
  const masks = i32x4.splat(<i32>(u32.MAX_VALUE >> (32 - 8 * size)));
  for (let samples = words, end = words + 4 * count; words < end; words += 16, samples += 4 * size) {
    let lanes = v128.and(i32x4.sub(v128.load(words), biases), masks);
    if (size <= 2) lanes = i16x8.narrow_i32x4_u(lanes, lanes);
    if (size === 1) lanes = i8x16.narrow_i16x8_u(lanes, lanes);
    v128.store(samples, lanes);
  }
}

/** Gives the least and greatest valid word, and the bits that differ among them. The first is at `first`. */
export function measureWords(words: usize, valid: usize, first: i32, count: i32): usize {
  const firsts = v128.load32_splat(words + 4 * first);
  const zeros = i32x4.splat(0);
  let least = firsts;
  let most = firsts;
  let changed = zeros;
  let next = first;
  for (; valid === 0 && next + 4 <= count; next += 4) {
    const lanes = v128.load(words + 4 * next);
    least = i32x4.min_u(least, lanes);
    most = i32x4.max_u(most, lanes);
    changed = v128.or(changed, v128.xor(lanes, firsts));
  }
  // The last few words go one at a time, each filling a vector.
  for (; next < count; next += count - next < 4 ? 1 : 4) {
    const isWhole = count - next >= 4;
    let lanes = isWhole ? v128.load(words + 4 * next) : v128.load32_splat(words + 4 * next);
    if (valid !== 0) {
      const flags = isWhole ? v128.load32_zero(valid + next) : v128.load8_splat(valid + next);
      const skipped = i32x4.eq(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(flags)), zeros);
      lanes = v128.bitselect(firsts, lanes, skipped);
    }
    least = i32x4.min_u(least, lanes);
    most = i32x4.max_u(most, lanes);
    changed = v128.or(changed, v128.xor(lanes, firsts));
  }
  v128.store(RESULTS, least);
  v128.store(RESULTS, most, 16);
  v128.store(RESULTS, changed, 32);
  return RESULTS;
}

/** Each word becomes ((word − before) >> right << left) + after. */
export function rescale(
  words: usize,
  target: usize,
  count: i32,
  before: u32,
  right: i32,
  left: i32,
  after: u32,
): void {
  for (let at: usize = 0; at < <usize>(4 * count); at += 16) {
    const lanes = i32x4.shr_u(i32x4.sub(v128.load(words + at), i32x4.splat(before)), right);
    v128.store(target + at, i32x4.add(i32x4.shl(lanes, left), i32x4.splat(after)));
  }
}

/** Puts `mark` in the mask wherever a word is the one at `value`. */
export function markValue(words: usize, wide: bool, count: i32, value: usize, mark: u32, mask: usize): void {
  const values = wide ? v128.load64_splat(value) : v128.load32_splat(value);
  for (const end = mask + 4 * count; mask < end; mask += 16, words += wide ? 32 : 16) {
    const same = wide
      ? i32x4.shuffle(i64x2.eq(v128.load(words), values), i64x2.eq(v128.load(words, 16), values), 0, 2, 4, 6)
      : i32x4.eq(v128.load(words), values);
    v128.store(mask, v128.bitselect(i32x4.splat(mark), v128.load(mask), same));
  }
}

/** `target` is valid where `valid` is and the mask has `kept`. */
export function maskValid(mask: usize, kept: u32, valid: usize, target: usize, count: i32): void {
  const marks = i32x4.splat(kept);
  const ones = i8x16.splat(1);
  for (let index = 0; index < count; index += 16, mask += 64) {
    const first = i16x8.narrow_i32x4_s(
      i32x4.eq(v128.load(mask), marks),
      i32x4.eq(v128.load(mask, 16), marks),
    );
    const second = i16x8.narrow_i32x4_s(
      i32x4.eq(v128.load(mask, 32), marks),
      i32x4.eq(v128.load(mask, 48), marks),
    );
    v128.store(
      target + index,
      v128.and(i8x16.narrow_i16x8_s(first, second), valid === 0 ? ones : v128.load(valid + index)),
    );
  }
}

/** Copies words of 4 bytes, with `value` in every place that is not valid. */
export function fillInvalid(words: usize, valid: usize, count: i32, value: u32, target: usize): void {
  for (let index = 0; index < count; index += 4) {
    const flags = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(valid + index)));
    v128.store(
      target + 4 * index,
      v128.bitselect(i32x4.splat(value), v128.load(words + 4 * index), i32x4.eq(flags, i32x4.splat(0))),
    );
  }
}

/** How many words from `words` on are `value`, up to `most`. */
export function countEqual(words: usize, value: u32, most: i32): i32 {
  const values = i32x4.splat(value);
  for (let count = 0; count < most; count += 8, words += 32) {
    const same = i16x8.narrow_i32x4_s(
      i32x4.eq(v128.load(words), values),
      i32x4.eq(v128.load(words, 16), values),
    );
    const others = i16x8.bitmask(same) ^ 255;
    if (others !== 0) return min(count + ctz(others), most);
  }
  return most;
}

export function fillWords(words: usize, value: u32, count: i32): void {
  const end = words + 4 * count;
  for (; words + 16 <= end; words += 16) v128.store(words, i32x4.splat(value));
  for (; words < end; words += 4) store<u32>(words, value);
}

export function isSameRow(row: usize, above: usize, width: i32): bool {
  for (let x = 0; x < width; x += 4) {
    const others = i32x4.bitmask(i32x4.ne(v128.load(row + 4 * x), v128.load(above + 4 * x)));
    if (others !== 0) return x + ctz(others) >= width;
  }
  return true;
}
