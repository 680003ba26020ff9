// The sample-adaptive entropy coder (5.4.3.2), on a strip's indices in their coding order.
import { inputPosition, overran, peekAt, seek, take } from '../bits/input';
import { put } from '../bits/output';
import { counterAfter, unclampedParameter } from './counter';
import * as given from './settings';

let wasTooDeep = false;

function write(index: u32, k: u32): void {
  let zeros = index >> k;
  let length = zeros + 1 + k;
  let value = index - ((zeros - 1) << k);
  if (zeros >= given.unaryLimit) {
    value = index;
    length = given.unaryLimit + given.depth;
  }
  if (length > 32) {
    zeros = length - 32;
    length = 32;
    inline.always(put(0, zeros));
  }
  inline.always(put(value, length));
}

/** Codes the indices from `at` to `end`, which take turns among the accumulators from `first` to `stop`. */
function codeGroup(at: usize, end: usize, first: usize, stop: usize, count: u32, isReading: bool): void {
  let position = inputPosition();
  let band = first;
  do {
    let sum = load<u64>(band);
    let k = inline.always(unclampedParameter(sum, count));
    if (<u32>k > given.depth - 2) k = k < 0 ? 0 : given.depth - 2;
    if (isReading) {
      let bits = inline.always(peekAt(position));
      const zeros = <u32>clz(bits);
      let index: u64;
      if (zeros >= given.unaryLimit) {
        position += given.unaryLimit;
        index = inline.always(peekAt(position)) >> (64 - given.depth);
        position += given.depth;
      } else {
        // The one that ends the zeros is read with the low bits, and taken off again.
        bits = zeros > 25 ? inline.always(peekAt(position + zeros)) : bits << zeros;
        index = (bits >> (63 - k)) + ((<u64>zeros - 1) << k);
        position += zeros + 1 + k;
        if (index >> given.depth) wasTooDeep = true;
      }
      store<u32>(at, <u32>index);
      sum += index;
    } else {
      sum += load<u32>(at);
      inline.always(write(load<u32>(at), k));
    }
    const isHalving = count + 1 === given.countLimit;
    store<u64>(band, select<u64>((sum + 1) >> 1, sum, isHalving));
    band += 8;
    if (band === stop) {
      band = first;
      count = (count + 1) >> <u32>isHalving;
    }
    at += 4;
  } while (at < end);
  seek(position);
}

/** Writes or reads a strip. Returns how many of its rows were whole and valid. */
export function codeSampleAdaptive(top: u32, rows: u32, firstBand: u32, isReading: bool): u32 {
  const group = max<u32>(1, given.groupBands);
  const bands = given.groupBands ? given.bands : 1;
  let at = given.indices;
  wasTooDeep = false;
  for (let y = top; y < top + rows; y++) {
    for (let place: u32 = 0; place < bands; place += group) {
      const size = min(group, bands - place);
      const first = given.accumulators + 8 * (firstBand + place);
      const end = at + 4 * size * given.width;
      for (let left = y === 0 ? size : 0; left > 0; left--, at += 4) {
        if (isReading) store<u32>(at, take(given.depth));
        else put(load<u32>(at), given.depth);
      }
      if (at === end) continue;
      const count = counterAfter(y === 0 ? 0 : y * given.width - 1);
      if (isReading) inline.always(codeGroup(at, end, first, first + 8 * size, count, true));
      else inline.always(codeGroup(at, end, first, first + 8 * size, count, false));
      at = end;
    }
    if (isReading && (overran() || wasTooDeep)) return y - top;
  }
  return rows;
}
