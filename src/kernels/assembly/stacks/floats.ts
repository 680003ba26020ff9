// Floats as integers that can be predicted, and the low bits that those leave out.
// test/rlt/spec/floats.ts is the plain form.
import { isValid, RESULTS, setWord, wordAt } from './words';

/**
 * Gives five 64-bit numbers about the valid floats: the least and greatest magnitude with its sign,
 * all their bits together, the position of the lowest one that is set, and whether there is a −0.
 */
export function surveyFloats(words: usize, wide: bool, valid: usize, count: i32): usize {
  const mantissaBits: u64 = wide ? 52 : 23;
  const sign = (<u64>1) << (wide ? 63 : 31);
  let least = i64.MAX_VALUE;
  let most = i64.MIN_VALUE;
  let all: u64 = 0;
  let lowest: u64 = 4095;
  let hasMinusZero = false;
  for (let index = 0; index < count; index++) {
    if (!inline.always(isValid(valid, index))) continue;
    const word = inline.always(wordAt(words, index, wide));
    const magnitude = word & (sign - 1);
    const signed = select<i64>(-magnitude, magnitude, word >= sign);
    least = min(least, signed);
    most = max(most, signed);
    all |= word;
    if (word === sign) hasMinusZero = true;
    if (magnitude !== 0)
      lowest = min(lowest, max<u64>(magnitude >> mantissaBits, 1) + min(ctz(magnitude), mantissaBits));
  }
  store<i64>(RESULTS, least);
  store<i64>(RESULTS, most, 8);
  store<u64>(RESULTS, all, 16);
  store<u64>(RESULTS, lowest, 24);
  store<u64>(RESULTS, <u64>hasMinusZero, 32);
  return RESULTS;
}

/** Appends up to 56 bits. Positions count bits, and what follows one is zero. */
function put(position: u64, value: u64, count: i32): u64 {
  const at = <usize>(position >> 3);
  store<u64>(at, <u64>load<u8>(at) | ((value & (((<u64>1) << count) - 1)) << (position & 7)));
  return position + count;
}

function get(position: u64, count: i32): u64 {
  return (load<u64>(<usize>(position >> 3)) >> (position & 7)) & (((<u64>1) << count) - 1);
}

/** Returns the end of the bits. The parameters are those of the record in docs/rlt-stacks.md. */
export function splitFloats(
  words: usize,
  wide: bool,
  valid: usize,
  count: i32,
  knee: i32,
  dropped: i32,
  zeros: i32,
  lowest: i32,
  signsZero: bool,
  base: i64,
  levels: usize,
  bits: usize,
): usize {
  const mantissaBits = wide ? 52 : 23;
  const sign = (<u64>1) << (wide ? 63 : 31);
  let position = (<u64>bits) << 3;
  store<u8>(bits, 0);
  for (let index = 0; index < count; index++) {
    store<u32>(levels + 4 * index, 0);
    if (!inline.always(isValid(valid, index))) continue;
    const word = inline.always(wordAt(words, index, wide));
    const magnitude = word & (sign - 1);
    const exponent = max(<i32>(magnitude >> mantissaBits), 1);
    const kept = min(exponent, knee);
    const lost = min(dropped + knee - kept, 63);
    const significand = magnitude - ((<u64>(kept - 1)) << mantissaBits);
    const level = significand >> lost;
    store<u32>(levels + 4 * index, <u32>(select<i64>(-level, level, word >= sign) - base));
    if (level !== 0) {
      const skipped = min(lost, max(zeros, lowest - exponent));
      position = inline.always(put(position, significand >> skipped, lost - skipped));
      continue;
    }
    if (signsZero) position = put(position, <u64>(word >= sign), 1);
    if (lowest >= knee + dropped) continue;
    position = put(position, <u64>(magnitude !== 0), 1);
    if (magnitude === 0) continue;
    position = put(position, magnitude >> zeros, mantissaBits - zeros);
    position = put(position, magnitude >> mantissaBits, wide ? 11 : 8);
  }
  return <usize>((position + 7) >> 3);
}

/** Returns whether the bits end at `end`, and every level stands for a float. */
export function joinFloats(
  words: usize,
  wide: bool,
  valid: usize,
  count: i32,
  knee: i32,
  dropped: i32,
  zeros: i32,
  lowest: i32,
  signsZero: bool,
  base: i64,
  levels: usize,
  bits: usize,
  end: usize,
): bool {
  const mantissaBits = wide ? 52 : 23;
  const sign = (<u64>1) << (wide ? 63 : 31);
  const greatest = (sign - 1 - ((<u64>(knee - 1)) << mantissaBits)) >> dropped;
  let position = (<u64>bits) << 3;
  for (let index = 0; index < count; index++) {
    if (!inline.always(isValid(valid, index))) continue;
    const signed = <i64>load<u32>(levels + 4 * index) + base;
    const level = <u64>abs(signed);
    if (level > greatest || <usize>(position >> 3) > end) return false;
    let word = select<u64>(sign, 0, signed < 0);
    if (level !== 0) {
      const kept = max(knee - max(mantissaBits - dropped - 63 + <i32>clz(level), 0), 1);
      const lost = dropped + knee - kept;
      word |= (level << lost) + ((<u64>(kept - 1)) << mantissaBits);
      const skipped = min(lost, max(zeros, lowest - max(<i32>((word & (sign - 1)) >> mantissaBits), 1)));
      word |= inline.always(get(position, lost - skipped)) << skipped;
      position += lost - skipped;
    } else {
      if (signsZero) word = get(position++, 1) * sign;
      if (lowest < knee + dropped && get(position++, 1) !== 0) {
        word |= get(position, mantissaBits - zeros) << zeros;
        position += mantissaBits - zeros;
        word |= get(position, wide ? 11 : 8) << mantissaBits;
        position += wide ? 11 : 8;
      }
    }
    inline.always(setWord(words, index, wide, word));
  }
  return <usize>((position + 7) >> 3) === end;
}

/** Takes up to 32 low bits off each word. */
export function splitTails(
  words: usize,
  wide: bool,
  count: i32,
  bits: i32,
  heads: usize,
  tails: usize,
): void {
  for (let index = 0; index < count; index++) {
    const word = wordAt(words, index, wide);
    const head = (word >> bits) << bits;
    setWord(heads, index, wide, head);
    store<u32>(tails + 4 * index, <u32>(word - head));
  }
}

export function joinTails(words: usize, wide: bool, count: i32, tails: usize): void {
  for (let index = 0; index < count; index++)
    setWord(words, index, wide, wordAt(words, index, wide) | wordAt(tails, index, false));
}
