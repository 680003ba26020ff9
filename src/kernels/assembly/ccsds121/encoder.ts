// Sections 3 and 5.1: chooses each block's option, and writes its coded data set.
import { simpleParameter } from '../rice';
import { drain, put, putFields, putQuotients, putUnary, QUOTIENTS } from './output';
import { mapSamples } from './preprocessor';
import {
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

let isExhaustive: bool = true;
let heldBits: u32 = 0;
/** Within the reference interval. */
let nextBlock: u32 = 0;
/** All-zero blocks whose identifier is written, and whose count is not. */
let zeroBlocks: u32 = 0;

export function beginEncoding(exhaustive: bool): void {
  isExhaustive = exhaustive;
  heldBits = nextBlock = zeroBlocks = 0;
  drain(0, 0);
}

function sumOfLanes(lanes: v128): u32 {
  const halves = <u64>i64x2.extract_lane(i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1)), 0);
  return <u32>halves + <u32>(halves >>> 32);
}

function sumOfBlock(at: usize, end: usize): u64 {
  let sums = i32x4.splat(0);
  if (depth <= 26) {
    for (; at < end; at += 32) sums = i32x4.add(sums, i32x4.add(v128.load(at), v128.load(at, 16)));
    return inline.always(sumOfLanes(sums));
  }
  for (; at < end; at += 16) sums = i64x2.add(sums, i64x2.add(v128.load32x2_u(at), v128.load32x2_u(at, 8)));
  return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
}

/** Fills QUOTIENTS with the values >> k. Returns the sums of the values >> k, k + 1 and k + 2, in 10 bits each. */
function splitBlock(at: usize, end: usize, k: u32): u32 {
  let whole = i32x4.splat(0);
  let halves = whole;
  let quarters = whole;
  for (let to = QUOTIENTS; at < end; at += 32, to += 16) {
    const quotients = i16x8.narrow_i32x4_u(i32x4.shr_u(v128.load(at), k), i32x4.shr_u(v128.load(at, 16), k));
    v128.store(to, quotients);
    whole = i16x8.add(whole, quotients);
    halves = i16x8.add(halves, i16x8.shr_u(quotients, 1));
    quarters = i16x8.add(quarters, i16x8.shr_u(quotients, 2));
  }
  const upper = i32x4.add(
    i32x4.extadd_pairwise_i16x8_u(halves),
    i32x4.shl(i32x4.extadd_pairwise_i16x8_u(quarters), 10),
  );
  return inline.always(sumOfLanes(i32x4.add(i32x4.extadd_pairwise_i16x8_u(whole), i32x4.shl(upper, 10))));
}

/** γ of 3.4.2. */
function secondExtension(pair: usize): u32 {
  const sum = load<u32>(pair) + load<u32>(pair, 4);
  return ((sum * (sum + 1)) >>> 1) + load<u32>(pair, 4);
}

function secondExtensionBits(at: usize, end: usize): u32 {
  let bits: u32 = 1;
  for (; at < end; at += 8) bits += inline.always(secondExtension(at)) + 1;
  return bits;
}

function endZeroBlocks(position: u32, endsSegment: bool): u32 {
  const count = zeroBlocks;
  zeroBlocks = 0;
  if (count <= REMAINDER_OF_SEGMENT) return putUnary(position, count - 1);
  return putUnary(position, endsSegment ? REMAINDER_OF_SEGMENT : count);
}

/** `skip` is 1 where the block starts with `reference`, in whose place it has a 0. */
function encodeBlock(position: u32, at: usize, skip: u32, reference: u64): u32 {
  const size = blockSize;
  const end = at + 4 * size;
  const count = size - skip;
  const referenceBits = skip * depth;
  const headBits = identifierBits + referenceBits;
  const sum = inline.always(sumOfBlock(at, end));
  if (sum === 0) return zeroBlocks++ > 0 ? position : put(position, reference, headBits + 1);
  if (zeroBlocks > 0) position = endZeroBlocks(position, false);

  // The best k is ⌈log₂ mean⌉ or one of the two below (Kiely, section II).
  const uncoded = (1 << identifierBits) - 1;
  const mostK = uncoded - 2;
  let ceiling = <i32>(clz(<u64>count) - clz(sum));
  ceiling += i32((<u64>count) << max(ceiling, 0) < sum);
  const least = max(min(ceiling - 2, mostK), 0);
  const sums = inline.always(splitBlock(at, end, least));
  let k = least + i32((sums & 1023) > ((sums >>> 10) & 1023) + count);
  k += i32(((sums >>> 10) & 1023) > (sums >>> 20) + count);
  if (!isExhaustive) k = simpleParameter(sum, count);
  k = min(k, mostK);
  const splitBits = count * (k + 1) + ((sums >>> (10 * (k - least))) & 1023);
  let isUncoded = splitBits >= count * depth;
  if (!isExhaustive) isUncoded = k > <i32>depth - 2 || 64 * sum >= (<u64>(23 * count)) << depth;
  if (k < 0) isUncoded = true;

  // From a mean of 1 on, the second extension always loses.
  if (sum < size && secondExtensionBits(at, end) < (isUncoded ? count * depth : splitBits + 1)) {
    position = put(position, ((<u64>1) << referenceBits) | reference, headBits + 1);
    for (; at < end; at += 8)
      position = inline.always(putUnary(position, inline.always(secondExtension(at))));
    return position;
  }
  const identifier = <u64>(isUncoded ? uncoded : k + 1);
  position = inline.always(put(position, (identifier << referenceBits) | reference, headBits));
  if (!isUncoded) position = inline.always(putQuotients(position, size, k - least, skip));
  return inline.always(putFields(position, at, end, isUncoded ? depth : k, skip));
}

function encodePass(position: u32, samples: usize, count: u32): u32 {
  let block = nextBlock;
  for (let index: u32 = 0; index + blockSize <= count; index += blockSize) {
    const at = MAPPED + 4 * index;
    let skip: u32 = 0;
    let reference: u32 = 0;
    if (block === 0 && preprocesses) {
      skip = 1;
      reference = load<u32>(samples + index * sampleBytes) & largest;
      store<u32>(at, 0);
    }
    position = inline.always(encodeBlock(position, at, skip, reference));
    if (++block === interval) block = 0;
    if (block % SEGMENT_BLOCKS !== 0) continue;
    if (zeroBlocks > 0) position = endZeroBlocks(position, true);
    if (block === 0 && padsInterval) position = put(position, 0, -position & 7);
  }
  nextBlock = block;
  return position;
}

/**
 * Codes the whole blocks among `count` SAMPLES, which are padded to a multiple of 4. Returns how many
 * bytes it left at `target`, or −1 for a sample outside the depth.
 */
export function encode(count: u32, isLast: bool, target: usize): i32 {
  let position = heldBits;
  for (let done: u32 = 0; done < count; done += PASS_SAMPLES) {
    const samples = SAMPLES + done * sampleBytes;
    const length = min<u32>(count - done, PASS_SAMPLES);
    if (!mapSamples(samples, length)) return -1;
    position = encodePass(position, samples, length);
  }
  if (isLast && zeroBlocks > 0) position = endZeroBlocks(position, true);
  if (isLast) position = (position + 7) & ~7;
  drain(position, target);
  heldBits = position & 7;
  return position >>> 3;
}
