// Reads coded data sets (5.1.4). A block is taken whole or not at all, so decoding can stop and resume.
import {
  expandPairs,
  fieldAt,
  findCodewords,
  joinFields,
  MOST_QUICK_BITS,
  storePair,
  unaryAt,
} from './input';
import { storeSamples, unmapValues } from './preprocessor';
import {
  bias,
  blockSize,
  depth,
  identifierBits,
  interval,
  largest,
  MAPPED,
  PASS_SAMPLES,
  padsInterval,
  preprocesses,
  REMAINDER_OF_SEGMENT,
  SAMPLES,
  SEGMENT_BLOCKS,
  sampleBytes,
} from './settings';

/** In place of a position: no encoder can have written the block. */
const IMPOSSIBLE = u32.MAX_VALUE;

let limit: u32 = 0;
let stoppedAt: u32 = 0;
let wasImpossible: bool = false;
/** Within the reference interval. */
let nextBlock: u32 = 0;
/** All-zero blocks that are read and not yet delivered. */
let zeroBlocks: u32 = 0;
let zerosEndSegment: bool = false;
let level: u32 = 0;

export function beginDecoding(): void {
  nextBlock = zeroBlocks = 0;
}

export function inputPosition(): u32 {
  return stoppedAt;
}

export function metImpossibleBlock(): bool {
  return wasImpossible;
}

/** Whether a counted run of zero blocks goes on. "The remainder of the segment" may end with the data. */
export function owesBlocks(): bool {
  return zeroBlocks > 0 && !zerosEndSegment;
}

function readZeroRun(position: u32, block: u32): u32 {
  const number = unaryAt(position, limit);
  position += number + 1;
  if (position > limit) return position;
  const left = min<u32>(SEGMENT_BLOCKS - (block % SEGMENT_BLOCKS), interval - block);
  zerosEndSegment = number === REMAINDER_OF_SEGMENT;
  const count = zerosEndSegment ? left : number + u32(number < REMAINDER_OF_SEGMENT);
  if (count > left) return IMPOSSIBLE;
  zeroBlocks = count;
  return position;
}

function readSecondExtension(position: u32, at: usize, end: usize): u32 {
  for (; at < end; at += 8) {
    const gamma = unaryAt(position, limit);
    position += gamma + 1;
    if (position > limit) break;
    storePair(at, gamma);
    if (max(load<u32>(at), load<u32>(at, 4)) > largest) return IMPOSSIBLE;
  }
  return position;
}

/** For what `findCodewords` and `joinFields` do not take, and to confirm a value beyond the depth. */
function readSlowly(position: u32, at: usize, end: usize, bits: u32, isSplit: bool): u32 {
  for (let to = at; to < end; to += 4) {
    const quotient = isSplit ? inline.always(unaryAt(position, limit)) : 0;
    if (isSplit) position += quotient + 1;
    if (position > limit) return position;
    if (quotient > largest >>> bits) return IMPOSSIBLE;
    store<u32>(to, quotient << bits);
  }
  let seen: u32 = 0;
  for (; at < end; at += 4, position += bits) {
    const value = load<u32>(at) | inline.always(fieldAt(position, bits));
    store<u32>(at, value);
    seen |= value;
  }
  return seen > largest && position <= limit ? IMPOSSIBLE : position;
}

/** Returns the position after the block, which is past `limit` if the input ends within it. */
function readBlock(position: u32, at: usize, block: u32): u32 {
  const end = at + 4 * blockSize;
  const head = ((<u32>load<u8>(position >>> 3)) << 24) | ((<u32>load<u8>(position >>> 3, 1)) << 16);
  const identifier = (head << (position & 7)) >>> (32 - identifierBits);
  const isExtension = (head << ((position & 7) + identifierBits)) >>> 31;
  position += identifierBits + u32(identifier === 0);
  let first = at;
  if (block === 0 && preprocesses) {
    level = fieldAt(position, depth) ^ bias;
    position += depth;
    first += 4;
  }
  if ((identifier | isExtension) === 0) return readZeroRun(position, block);
  const count = identifier === 0 ? blockSize >>> 1 : <u32>(end - first) >>> 2;
  const isSplit = identifier < (1 << identifierBits) - 1;
  const fields = isSplit ? inline.always(findCodewords(position, count)) : position;
  if (identifier === 0)
    return fields !== 0 && expandPairs(at, end) <= largest ? fields : readSecondExtension(position, at, end);
  const bits = isSplit ? identifier - 1 : depth;
  if (fields !== 0 && bits <= MOST_QUICK_BITS) {
    const seen = inline.always(joinFields(fields, bits, u32(isSplit) << bits, first, count));
    if (!v128.any_true(v128.andnot(seen, i32x4.splat(largest)))) return fields + count * bits;
  }
  return readSlowly(position, first, end, bits, isSplit);
}

/** Fills MAPPED with up to `count` levels, and returns how many. */
function decodePass(count: u32): u32 {
  const blockBytes = 4 * blockSize;
  let position = stoppedAt;
  let block = nextBlock;
  let at = MAPPED;
  let unmapped = at;
  for (const end = MAPPED + 4 * count; at < end; at += blockBytes) {
    const hasReference = block === 0 && preprocesses;
    if (hasReference) {
      unmapValues(unmapped, at, level);
      unmapped = at;
    }
    if (zeroBlocks === 0) {
      const next = inline.always(readBlock(position, at, block));
      if (next > limit) {
        wasImpossible = next === IMPOSSIBLE;
        break;
      }
      position = next;
    }
    if (hasReference) store<u32>(at, 0);
    if (zeroBlocks > 0) {
      // A long run is stored as levels at once.
      const isLevel = preprocesses && (unmapped === at || zeroBlocks > 3);
      if (isLevel && unmapped < at) level = unmapValues(unmapped, at, level);
      if (isLevel) unmapped = at + blockBytes;
      const values = i32x4.splat(isLevel ? level : 0);
      for (let to = at; to < at + blockBytes; to += 32) {
        v128.store(to, values);
        v128.store(to, values, 16);
      }
      zeroBlocks--;
    }
    if (++block < interval) continue;
    block = 0;
    if (padsInterval) position = (position + 7) & ~7;
  }
  if (preprocesses) level = unmapValues(unmapped, at, level);
  stoppedAt = position;
  nextBlock = block;
  return <u32>(at - MAPPED) >>> 2;
}

/** Decodes whole blocks to SAMPLES, from the bits between two positions, until it has `count`. Returns how many. */
export function decode(start: u32, end: u32, count: u32): u32 {
  stoppedAt = start;
  limit = end;
  wasImpossible = false;
  let done: u32 = 0;
  while (done < count) {
    const length = decodePass(min<u32>(count - done, PASS_SAMPLES));
    storeSamples(SAMPLES + done * sampleBytes, length);
    done += length;
    if (length < PASS_SAMPLES) break;
  }
  return done;
}
