// Predicts each byte from hashed contexts, from an earlier match, and from the rows of a table.
import { followInstruction, kindOfByte, setInstructionContexts } from './instructions';
import {
  BUCKET_BITS,
  BUCKETS,
  CHOSEN,
  CONTEXTS,
  HASHES,
  MATCH_COUNTERS,
  MAX_STRIDE,
  RECENT,
  RECENT_BITS,
  SETS_OF_A_KIND,
  TREND_COUNTERS,
  VOTES,
} from './memory';
import { mixBit } from './mixer';

const LONG_MATCH = 12;
const LONG_MATCH_OF_CODE = 32;
const EQUALS_SIGN = 61;
const LINE_FEED = 10;

/** Where the next byte of the match is, how many have agreed, and which of the latest did not. */
let match: usize = 0;
let matchLength = 0;
let matchMisses = 0;
let stride = 0;
let trendCarry = 0;
let trendMisses = 0;
let word = 0;
let column = 0;
/** How many of the chosen buckets have seen nothing yet. */
let freshBuckets = 0;
export let isCode = false;

/** From now on the bytes are WebAssembly. */
export function expectCode(): void {
  isCode = true;
}

function hash(a: i32, b: i32): i32 {
  const product = (a * 0x2f0b4a87 + b + 1) * 0x2c9277b5;
  return product ^ (product >>> 15);
}

function byteAt(address: usize): i32 {
  return load<u8>(address);
}

export function beginPiece(previous: usize): void {
  match = previous;
  matchLength = matchMisses = trendCarry = trendMisses = word = column = 0;
  stride = 4;
  memory.fill(VOTES, 0, MAX_STRIDE);
}

/** A bucket is a check and the 15 counters of half a byte. Of two places, the less used gives way. */
function chooseBuckets(salt: i32): void {
  freshBuckets = 0;
  for (let input: usize = 0; input < 4 * CONTEXTS; input += 4) {
    const hashed = hash(load<i32>(input, HASHES), 8 * salt + <i32>(input >> 2));
    const check = <u16>hashed;
    const offset = (hashed >>> (32 - BUCKET_BITS)) << 5;
    let bucket = BUCKETS + offset;
    if (load<u16>(bucket) !== check) {
      const other = BUCKETS + (offset ^ 32);
      if (load<u16>(other) === check) {
        bucket = other;
      } else {
        if ((load<u16>(other, 2) & 15) < (load<u16>(bucket, 2) & 15)) bucket = other;
        v128.store(bucket, i32x4.splat(0));
        v128.store(bucket, i32x4.splat(0), 16);
        store<u16>(bucket, check);
        freshBuckets++;
      }
    }
    store<usize>(input, bucket, CHOSEN);
  }
}

/** 0 where `byte` no longer fits the bits so far, and otherwise 2 + its next bit. */
function guessOf(byte: i32, partial: i32, place: i32): i32 {
  return (byte + 256) >> (place + 1) === partial ? 2 + ((byte >> place) & 1) : 0;
}

function setContexts(at: usize, expected: i32): void {
  const last = load<i32>(at - 4);
  const above = byteAt(at - stride);
  store<i32>(HASHES, last >>> 24);
  store<i32>(HASHES, last >>> 16, 4);
  store<i32>(HASHES, word ? word : last >>> 8, 8);
  store<i32>(HASHES, expected, 12);
  store<i32>(HASHES, column, 16);
  store<i32>(HASHES, 2 * above + i32(byteAt(at - stride - 1) === last >>> 24), 20);
}

/** Notes `at` as the latest place that follows `hashed`, and returns the one before, or 0. */
function swapRecent(hashed: i32, at: usize): usize {
  const slot = RECENT + 4 * (hashed >>> (32 - RECENT_BITS));
  const earlier = load<usize>(slot);
  store<usize>(slot, at);
  return earlier;
}

function tryMatch(candidate: usize, at: usize): void {
  if (candidate === 0 || candidate === at || matchLength >= 16) return;
  let length = 0;
  while (length < 32 && byteAt(candidate - 1 - length) === byteAt(at - 1 - length)) length++;
  const shortest = isCode ? 5 : 3;
  if (length < shortest || length <= matchLength) return;
  match = candidate;
  matchLength = length;
  matchMisses = 0;
}

/** The distance at which pairs of bytes most often come again is taken for the length of a row. */
function voteForStride(distance: usize): void {
  if (distance === 0 || distance >= <usize>MAX_STRIDE) return;
  const votes = <i32>load<u8>(VOTES + distance) + 1;
  store<u8>(VOTES + distance, votes);
  if (votes > <i32>load<u8>(VOTES + stride) + 2) stride = <i32>distance;
  if (votes < 255) return;
  for (let slot = VOTES; slot < VOTES + MAX_STRIDE; slot++) store<u8>(slot, load<u8>(slot) >> 1);
}

/** `byte` lies just before `at`. */
function learnByte(at: usize, byte: i32): void {
  const isWordy = <u32>((byte | 32) - 97) < 26;
  word = isWordy ? hash(word, byte | 32) : 0;
  column = byte === EQUALS_SIGN || byte === LINE_FEED ? 256 * byte : column + i32((column & 255) < 255);
  const last = load<i32>(at - 4);
  // Runs would crowd out the places that tell what follows them.
  if (byte === byteAt(at - 2)) return;
  tryMatch(swapRecent(hash(last, load<i32>(at - 8)), at), at);
  tryMatch(swapRecent(hash(last >>> 8, 1), at), at);
  voteForStride(at - swapRecent(hash(last >>> 16, 0), at));
}

/** Codes the byte at `at`, which a decoder stores there. */
export function codeByte(at: usize): void {
  const known = byteAt(at);
  const expected = byteAt(match);
  const trendSum = 2 * byteAt(at - stride) - byteAt(at - 2 * stride) + trendCarry;
  const trend = trendSum & 255;
  if (isCode) setInstructionContexts(load<i32>(at - 4));
  else setContexts(at, expected);
  let byte = expected;
  const ofMatch = MATCH_COUNTERS + 8 * (matchLength < 8 ? matchMisses & 15 : 16 + min(matchLength >> 3, 15));
  const ofTrend = TREND_COUNTERS + 8 * (trendMisses & 63);
  // One decision in place of eight makes repeats quick.
  const isLong = matchLength >= (isCode ? LONG_MATCH_OF_CODE : LONG_MATCH);
  if (isLong) chooseBuckets(32 + expected);
  if (!isLong || !mixBit(1, ofMatch + 2, ofTrend + 2 * i32(trend === expected), 0, i32(known === expected))) {
    let partial = 1;
    for (let place = 7, node = 1; place >= 0; place--) {
      if ((place & 3) === 3) {
        chooseBuckets(partial);
        node = 1;
      }
      const matchGuess = guessOf(expected, partial, place);
      const weightSet = isLong ? 1 : matchGuess ? 3 + min(matchLength >> 2, 2) : 2;
      const bit = mixBit(
        node,
        ofMatch + 2 * matchGuess,
        ofTrend + 2 * guessOf(trend, partial, place),
        isCode ? SETS_OF_A_KIND * kindOfByte() + min(freshBuckets, SETS_OF_A_KIND - 1) : weightSet,
        (known >> place) & 1,
      );
      partial = 2 * partial + bit;
      node = 2 * node + bit;
    }
    byte = partial & 255;
  }
  store<u8>(at, byte);
  match++;
  matchLength = byte === expected ? matchLength + 1 : 0;
  matchMisses = 2 * matchMisses + i32(byte !== expected);
  trendMisses = 2 * trendMisses + i32(byte !== trend);
  trendCarry = trendSum >> 8;
  learnByte(at + 1, byte);
  if (isCode) followInstruction(byte);
}
