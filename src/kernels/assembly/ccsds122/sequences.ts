// The coding of 4.3.2, which serves both the quantized DC coefficients and the AC bit depths (4.4).

import { overran, take, takeUnary } from '../bits/input';
import { put, putUnary } from '../bits/output';
import { mapDifference, simpleParameter, unmapDifference } from '../rice';
import { gaggleIdentifierBits } from './segment-state';

const UNCODED = -1;
const MAPPED = memory.data(16 * 4, 16);

function mappedAt(index: i32): u32 {
  return load<u32>(MAPPED + 4 * index);
}

/** 4.3.2.13. The length is convex in k (Kiely, equation 1), so the search stops when it rises. */
function optimumOption(first: i32, count: i32, depth: i32): i32 {
  let best = 0;
  let fewestBits = i32.MAX_VALUE;
  for (let k = 0; k <= depth - 2; k++) {
    let bits = (count - first) * (k + 1);
    for (let index = first; index < count; index++) bits += mappedAt(index) >>> k;
    if (bits >= fewestBits) break;
    best = k;
    fewestBits = bits;
  }
  return fewestBits < (count - first) * depth ? best : UNCODED;
}

/** Table 4-10. */
function heuristicOption(sum: i32, count: i32, depth: i32): i32 {
  return 64 * sum >= (23 * count) << depth ? UNCODED : min(simpleParameter(sum, count), depth - 2);
}

/** Writes `total` words of `depth` bits, the least possible being `least`. */
export function encodeSequence(values: usize, total: i32, depth: i32, least: i32, optimum: bool): void {
  const mask = (1 << depth) - 1;
  if (depth === 1) {
    for (let index = 0; index < total; index++) put(load<i32>(values + 4 * index) & 1, 1);
    return;
  }
  const identifierBits = gaggleIdentifierBits(depth);
  let previous = load<i32>(values);
  for (let start = 0; start < total; start += 16) {
    const count = min(16, total - start);
    const first = i32(start === 0);
    let sum = 0;
    for (let index = first; index < count; index++) {
      const value = load<i32>(values + 4 * (start + index));
      const mapped = inline.always(mapDifference(value, previous, least, least + mask));
      store<u32>(MAPPED + 4 * index, mapped);
      sum += mapped;
      previous = value;
    }
    const k = optimum ? optimumOption(first, count, depth) : heuristicOption(sum, count - first, depth);
    put(k & ((1 << identifierBits) - 1), identifierBits);
    if (first) put(load<i32>(values) & mask, depth);
    if (k !== UNCODED) for (let index = first; index < count; index++) putUnary(mappedAt(index) >>> k);
    const lowBits = k === UNCODED ? depth : k;
    for (let index = first; index < count; index++) put(mappedAt(index) & ((1 << lowBits) - 1), lowBits);
  }
}

/** Returns how many values were read before the input ran out, or −1 if the codes are invalid. */
export function decodeSequence(values: usize, total: i32, depth: i32, least: i32): i32 {
  const mask = (1 << depth) - 1;
  if (depth === 1) {
    for (let index = 0; index < total; index++) {
      store<i32>(values + 4 * index, least + ((take(1) - least) & 1));
      if (overran()) return index;
    }
    return total;
  }
  const identifierBits = gaggleIdentifierBits(depth);
  let previous = 0;
  for (let start = 0; start < total; start += 16) {
    const count = min(16, total - start);
    const first = i32(start === 0);
    const k = <i32>take(identifierBits);
    const uncoded = k === (1 << identifierBits) - 1;
    if (first) previous = least + ((take(depth) - least) & mask);
    if (overran()) return start;
    if (first) store<i32>(values, previous);
    // Table 4-9 lists a few k over N − 2, which no encoder should choose but which can be read.
    if (!uncoded && k > 8) return -1;
    for (let index = first; index < count; index++) {
      store<u32>(MAPPED + 4 * index, uncoded ? 0 : min<u32>(takeUnary(), 1024) << k);
      if (overran()) return start + first;
    }
    for (let index = first; index < count; index++) {
      const mapped = mappedAt(index) | take(uncoded ? depth : k);
      if (overran()) return start + index;
      if (mapped > <u32>mask) return -1;
      previous = inline.always(unmapDifference(mapped, previous, least, least + mask));
      store<i32>(values + 4 * (start + index), previous);
    }
  }
  return total;
}
