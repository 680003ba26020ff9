// The hybrid entropy coder (5.4.3.3). It is read from its end, undoing each step of the writer.
// src/formats/ccsds123/low-entropy.ts describes the nodes and forks.
import { inputPosition, peekAt, seek } from '../bits/input';
import { put } from '../bits/output';
import { counterAfter, unclampedParameter } from './counter';
import * as given from './settings';

const CODES: u32 = 16;
// A node's four words.
const LINK = 0;
const FIRST_CHILD = 4;
const WORD = 8;
const WORD_LENGTH = 12;

function node(number: u32): usize {
  return given.nodes + 16 * number;
}

/** 5.4.3.3.5.1.4. */
function isLowEntropy(sum: u64, count: u32): bool {
  return sum << 14 < <u64>(count * load<u32>(given.thresholds));
}

/** 5.4.3.3.5.3.1. The thresholds fall, so it counts those that the sum is below. */
function lowEntropyCode(sum: u64, count: u32): u32 {
  const sums = i32x4.splat((<u32>sum) << 14);
  const counts = i32x4.splat(count);
  const first = i16x8.narrow_i32x4_s(areAbove(0, counts, sums), areAbove(16, counts, sums));
  const last = i16x8.narrow_i32x4_s(areAbove(32, counts, sums), areAbove(48, counts, sums));
  return popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(first, last))) - 1;
}

function areAbove(at: u32, counts: v128, sums: v128): v128 {
  return i32x4.gt_s(i32x4.mul(v128.load(given.thresholds + at), counts), sums);
}

/** L_i + 1, which also stands for the escape symbol. */
function escapeSymbol(code: u32): u32 {
  return load<u32>(given.thresholds + 4 * code, 4 * CODES);
}

/** Equation 66, which is Kiely's rule at four times the resolution. */
function highEntropyParameter(sum: u64, count: u32): u32 {
  return min(inline.always(unclampedParameter(sum, 4 * count)), max(<i32>given.depth - 2, 2));
}

/** 5.4.3.3.3.2.1. */
function putReversed(value: u32, k: u32): void {
  let zeros = value >> k;
  let length = k + 1;
  if (zeros < given.unaryLimit) {
    value = ((value & ((1 << k) - 1)) << 1) | 1;
  } else {
    zeros = given.unaryLimit;
    length = given.depth;
  }
  if (length + zeros <= 32) {
    inline.always(put(value << zeros, length + zeros));
  } else {
    put(value, length);
    put(0, zeros);
  }
}

export function writeHybrid(top: u32, rows: u32, firstBand: u32): void {
  const group: u32 = 8 * max<u32>(1, given.groupBands);
  const first = given.accumulators + 8 * firstBand;
  const end = first + 8 * (given.groupBands ? given.bands : 1);
  let at = given.indices;
  for (let y = top; y < top + rows; y++) {
    for (let start = first; start < end; start += group) {
      for (let t = y * given.width, left = given.width; left > 0; t++, left--) {
        const count = inline.always(counterAfter(t));
        const isHalving = inline.always(counterAfter(t - 1)) > count;
        for (let band = start; band < min(start + group, end); band += 8, at += 4) {
          const index = load<u32>(at);
          if (t === 0) {
            put(index, given.depth);
            continue;
          }
          let sum = load<u64>(band) + 4 * <u64>index;
          if (isHalving) {
            put(<u32>sum & 1, 1);
            sum = (sum + 1) >> 1;
          }
          store<u64>(band, sum);
          if (!inline.always(isLowEntropy(sum, count))) {
            inline.always(putReversed(index, inline.always(highEntropyParameter(sum, count))));
            continue;
          }
          const code = inline.always(lowEntropyCode(sum, count));
          const escaping = escapeSymbol(code);
          if (index >= escaping) putReversed(index - escaping, 0);
          const prefix = given.prefixes + 4 * code;
          const next = load<u32>(node(load<u32>(prefix)), FIRST_CHILD) + min(index, escaping);
          const isWhole = load<u32>(node(next), FIRST_CHILD) === 0;
          if (isWhole) put(load<u32>(node(next), WORD), load<u32>(node(next), WORD_LENGTH));
          store<u32>(prefix, isWhole ? code : next);
        }
      }
    }
  }
}

/** The 56 bits before the position, the nearest lowest. */
function peekBackward(): u64 {
  return inline.always(peekAt(inputPosition() - 56)) >> 8;
}

/** 0 to 32 bits. */
export function takeBackward(count: u32): u32 {
  const value = <u32>(inline.always(peekBackward()) & (((<u64>1) << count) - 1));
  seek(inputPosition() - count);
  return value;
}

function takeReversed(k: u32): u64 {
  const zeros = <u32>ctz(inline.always(peekBackward()));
  const isEscape = zeros >= given.unaryLimit;
  seek(inputPosition() - (isEscape ? given.unaryLimit : zeros + 1));
  return (isEscape ? 0 : (<u64>zeros) << k) | inline.always(takeBackward(isEscape ? given.depth : k));
}

/** The node of a codeword, or from fork 16 + i on, of a flush word. */
export function takeWord(fork: i32): u32 {
  for (let bits = <u32>inline.always(peekBackward()); fork >= 0; bits >>= 8)
    fork = load<i16>(given.forks + 512 * fork + 2 * (bits & 255));
  seek(inputPosition() - load<u32>(node(~fork), WORD_LENGTH));
  return ~fork;
}

/** Returns whether every index and accumulator was in range. The input needs room for the worst case. */
export function readHybrid(top: u32, rows: u32, firstBand: u32): bool {
  const group = max<u32>(1, given.groupBands);
  const bands = given.groupBands ? given.bands : 1;
  const first = given.accumulators + 8 * firstBand;
  const sumLimit = (<u64>given.countLimit) << (given.depth + 2);
  let at = given.indices + 4 * rows * bands * given.width;
  for (let y = top + rows; y-- > top; ) {
    for (let stop = bands; stop > 0; ) {
      const start = stop - 1 - ((stop - 1) % group);
      for (let left = given.width, t = (y + 1) * left - 1; left > 0; t--, left--) {
        const count = inline.always(counterAfter(t));
        const isHalving = inline.always(counterAfter(t - 1)) > count;
        for (let place = stop; place-- > start; ) {
          at -= 4;
          if (t === 0) {
            store<u32>(at, takeBackward(given.depth));
            continue;
          }
          let sum = load<u64>(first + 8 * place);
          let index: u64;
          if (inline.always(isLowEntropy(sum, count))) {
            const code = inline.always(lowEntropyCode(sum, count));
            const prefix = given.prefixes + 4 * code;
            const link = load<u32>(
              node(load<u32>(prefix) === code ? takeWord(code) : load<u32>(prefix)),
              LINK,
            );
            store<u32>(prefix, link >> 4);
            index = link & 15;
            if (index === escapeSymbol(code)) index += takeReversed(0);
          } else {
            index = inline.always(takeReversed(inline.always(highEntropyParameter(sum, count))));
          }
          if (isHalving) sum = 2 * sum - takeBackward(1);
          sum -= 4 * index;
          if (sum >= sumLimit || index >> given.depth) return false;
          store<u64>(first + 8 * place, sum);
          store<u32>(at, <u32>index);
        }
      }
      stop = start;
    }
  }
  return true;
}
