// Stretches of words that repeat earlier ones, forwards or backwards.
import { setWord, wordAt } from './words';

const SLOT_BITS = 16;
/** A hash covers this many words on each side. */
const REACH = 12;
const MIN_LENGTH = 24;
const FACTORS = memory.data<u32>([0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f], 16);

/** Makes 4 bytes of every 8, alike where those are alike. */
export function foldWords(words: usize, count: i32, keys: usize): void {
  for (let index = 0; index < count; index++)
    store<u32>(keys + 4 * index, load<u32>(words + 8 * index) * 0x9e3779b1 + load<u32>(words + 8 * index, 4));
}

/** Which of four words are looked up, among the `fresh` ones: a choice by content, so that a repeat makes the same in either direction. */
function anchors(at: usize, fresh: v128): i32 {
  const own = v128.load(at);
  const before = v128.load(at - 4);
  const after = v128.load(at, 4);
  const flatBefore = i32x4.eq(own, before);
  const flatAfter = i32x4.eq(own, after);
  const mixed = i32x4.mul(i32x4.add(i32x4.add(before, after), i32x4.shl(own, 7)), i32x4.splat(0x9e3779b1));
  const drawn = v128.andnot(
    i32x4.eq(i32x4.shr_u(mixed, 27), i32x4.splat(5)),
    v128.and(flatBefore, flatAfter),
  );
  const endsRun = v128.andnot(
    v128.and(i32x4.eq(before, v128.load(at - 8)), i32x4.eq(before, v128.load(at - 16))),
    flatBefore,
  );
  const startsRun = v128.andnot(
    v128.and(i32x4.eq(after, v128.load(at, 8)), i32x4.eq(after, v128.load(at, 16))),
    flatAfter,
  );
  return i32x4.bitmask(v128.and(fresh, v128.or(drawn, v128.or(endsRun, startsRun))));
}

/** The same in either direction. */
function hashAround(at: usize): u32 {
  let sums = v128.load32_zero(at);
  for (let reach: usize = 4; reach < <usize>(4 * REACH); reach += 16) {
    const before = v128.load(at - reach - 12);
    const pairs = i32x4.add(v128.load(at + reach), i32x4.shuffle(before, before, 3, 2, 1, 0));
    sums = i32x4.mul(i32x4.add(v128.xor(sums, i32x4.shr_u(sums, 15)), pairs), v128.load(FACTORS));
  }
  const halves = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  const hash = <u32>(i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1));
  return (hash * 0x9e3779b1) >> (32 - SLOT_BITS);
}

/** The words from `start` up to `end` that differ from the ones before and above, which is where the bits go. */
export function countNew(keys: usize, start: i32, end: i32, width: i32, enough: i32): i32 {
  let count = 0;
  for (let index = start; index < end && count < enough; index += 4) {
    const own = v128.load(keys + 4 * index);
    const unlikeAbove =
      index < width ? 15 : i32x4.bitmask(i32x4.ne(own, v128.load(keys + 4 * (index - width))));
    count += popcnt(
      i32x4.bitmask(i32x4.ne(own, v128.load(keys + 4 * index - 4))) &
        unlikeAbove &
        ((1 << min(end - index, 4)) - 1),
    );
  }
  return count;
}

/** How many words are the same from two places on, each in its own direction, up to `most`. */
function countAlike(
  words: usize,
  wide: bool,
  first: i32,
  second: i32,
  firstStep: i32,
  secondStep: i32,
  most: i32,
): i32 {
  const size = wide ? 8 : 4;
  const together = 16 / size;
  let count = 0;
  while (count + together <= most) {
    const one = v128.load(words + size * (first + firstStep * count - (firstStep < 0 ? together - 1 : 0)));
    let other = v128.load(words + size * (second + secondStep * count - (secondStep < 0 ? together - 1 : 0)));
    if (firstStep !== secondStep)
      other = wide ? i32x4.shuffle(other, other, 2, 3, 0, 1) : i32x4.shuffle(other, other, 3, 2, 1, 0);
    if (v128.any_true(v128.xor(one, other))) break;
    count += together;
  }
  while (
    count < most &&
    wordAt(words, first + firstStep * count, wide) === wordAt(words, second + secondStep * count, wide)
  )
    count++;
  return count;
}

/**
 * Writes three words for each copy, as the record in docs/rlt-stacks.md has them, and returns their count.
 * `keys` is `words`, or their folded form. There can be a copy for every MIN_LENGTH words.
 */
export function findCopies(
  words: usize,
  wide: bool,
  keys: usize,
  count: i32,
  width: i32,
  slots: usize,
  copies: usize,
): i32 {
  memory.fill(slots, 0, 4 << SLOT_BITS);
  let found = 0;
  let covered = 0;
  let searched = 0;
  let lastDistance = 0;
  for (let group = REACH; group + 4 + REACH <= count; group += 4) {
    const at = keys + 4 * group;
    // A word like the one above it costs little as it is.
    const fresh = group < width ? i32x4.splat(-1) : i32x4.ne(v128.load(at), v128.load(at - 4 * width));
    if (!v128.any_true(fresh)) continue;
    for (let lanes = inline.always(anchors(at, fresh)); lanes !== 0; lanes &= lanes - 1) {
      const index = group + ctz(lanes);
      if (index < covered) continue;
      const slot = slots + 4 * hashAround(keys + 4 * index);
      const seen = load<i32>(slot);
      store<i32>(slot, index);
      if (index < searched) continue;
      // The last distance again, then the place with the same hash forwards and backwards.
      for (let attempt = <i32>(lastDistance === 0); attempt < (seen === 0 ? 1 : 3); attempt++) {
        const source = attempt === 0 ? index - lastDistance : seen;
        const step = attempt === 2 ? -1 : 1;
        if (attempt < 2 && index - source === width) continue;
        const after = countAlike(
          words,
          wide,
          index,
          source,
          1,
          step,
          step > 0 ? count - index : min(count - index, source + 1),
        );
        if (after < 4) continue;
        const room = min(index - covered, step > 0 ? source : (index - source - 1) >> 1);
        const before = countAlike(words, wide, index - 1, source - step, -1, -step, room);
        const start = index - before;
        const needed = attempt === 0 ? 3 : 12;
        if (before + after < MIN_LENGTH) continue;
        if (countNew(keys, start, index + after, width, needed) < needed) {
          searched = index + after;
          continue;
        }
        const distance = start - (source - step * before);
        store<i32>(copies, start - covered);
        store<i32>(copies, before + after, 4);
        store<i32>(copies, 2 * distance + <i32>(step < 0), 8);
        copies += 12;
        found++;
        covered = index + after;
        if (step > 0) lastDistance = distance;
        break;
      }
    }
    group = max(group, covered - 4);
  }
  return found;
}

export function applyCopy(words: usize, wide: bool, start: i32, length: i32, source: i32, step: i32): void {
  const size = wide ? 8 : 4;
  if (step > 0 && start - source >= length)
    memory.copy(words + size * start, words + size * source, size * length);
  else
    for (let index = start; index < start + length; index++, source += step)
      inline.always(setWord(words, index, wide, inline.always(wordAt(words, source, wide))));
}
