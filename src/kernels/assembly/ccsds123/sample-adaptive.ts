// The sample-adaptive entropy coder (5.4.3.2), on a strip's indices in their coding order.
import { inputPosition, overran, peekAt, seek } from '../ccsds122/bit-input';
import { put } from '../ccsds122/bit-output';
import { simpleParameter } from '../rice';
import { counterAfter } from './counter';
import * as given from './settings';

/** Returns how many of the rows were whole and valid. */
function code(top: u32, rows: u32, firstBand: u32, isReading: bool): u32 {
  const depth = given.depth;
  const unaryLimit = given.unaryLimit;
  const group: u32 = 8 * max<u32>(1, given.groupBands);
  const first = given.accumulators + 8 * firstBand;
  const end = first + 8 * (given.groupBands ? given.bands : 1);
  let at = given.indices;
  let position = inputPosition();
  let seen: u64 = 0;
  for (let line: u32 = 0; line < rows; line++) {
    for (let start = first; start < end; start += group) {
      const stop = min(start + group, end);
      for (let t = (top + line) * given.width, left = given.width; left > 0; t++, left--) {
        const count = inline.always(counterAfter(t - 1));
        const halving = <u64>(count + 1 === given.countLimit);
        let band = start;
        do {
          const sum = load<u64>(band);
          const k = min<u32>(inline.always(simpleParameter(sum, count)), depth - 2);
          let index: u64;
          if (isReading) {
            const zeros = <u32>clz(inline.always(peekAt(position)));
            if (zeros >= unaryLimit || t === 0) {
              position += (t === 0 ? 0 : unaryLimit) + depth;
              index = peekAt(position - depth) >> (64 - depth);
            } else {
              // The one that ends the zeros is read with the low bits, and taken off again.
              index = (inline.always(peekAt(position + zeros)) >> (63 - k)) + ((<u64>zeros - 1) << k);
              position += zeros + 1 + k;
            }
            seen |= index;
            store<u32>(at, <u32>index);
          } else {
            index = load<u32>(at);
            let zeros = <u32>index >> k;
            let value = (<u32>index & ((1 << k) - 1)) | (1 << k);
            let length = k + 1;
            if (zeros >= unaryLimit || t === 0) {
              zeros = t === 0 ? 0 : unaryLimit;
              value = <u32>index;
              length = depth;
            }
            if (zeros + length > 32) put(0, zeros);
            else length += zeros;
            inline.always(put(value, length));
          }
          if (t !== 0) store<u64>(band, (sum + index + halving) >> halving);
          at += 4;
          band += 8;
        } while (band < stop);
      }
    }
    if (!isReading) continue;
    seek(position);
    if (overran() || seen >> depth) return line;
  }
  return rows;
}

export function writeSampleAdaptive(top: u32, rows: u32, firstBand: u32): void {
  inline.always(code(top, rows, firstBand, false));
}

export function readSampleAdaptive(top: u32, rows: u32, firstBand: u32): u32 {
  return inline.always(code(top, rows, firstBand, true));
}
