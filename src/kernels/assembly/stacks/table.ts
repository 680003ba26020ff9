// Tables of the values in use. A key is a word made to sort as its value does.
import { isValid, setWord, wordAt } from './words';

/** `sign` is the sign bit of a float, or 0 for an integer. */
function keyOf(word: u64, sign: u64): u64 {
  return word ^ ((word & sign) !== 0 ? 2 * sign - 1 : sign);
}

function signOf(wide: bool, float: bool): u64 {
  return (<u64>float) << (wide ? 63 : 31);
}

/** The slot that holds a word's number, from 1, or the empty one where it belongs. */
function slotOf(word: u64, slots: usize, slotBits: i32, values: usize): usize {
  let slot = <u32>(((word ^ (word >> 32)) * 0x9e3779b97f4a7c15) >> (64 - slotBits));
  while (true) {
    const number = load<u32>(slots + 4 * slot);
    if (number === 0 || load<u64>(values + 8 * number - 8) === word) break;
    slot = (slot + 1) & ((1 << slotBits) - 1);
  }
  return slots + 4 * slot;
}

/**
 * Lists the distinct valid words in `values`, 8 bytes each, and gives each word's place in that list.
 * Returns their count, or minus the count of words that were read when it passed `most`.
 */
export function collectValues(
  words: usize,
  wide: bool,
  valid: usize,
  start: i32,
  end: i32,
  stride: i32,
  slots: usize,
  slotBits: i32,
  values: usize,
  most: i32,
  places: usize,
): i32 {
  memory.fill(slots, 0, 4 << slotBits);
  let distinct = 0;
  let number = 0;
  let last: u64 = 0;
  for (let index = start; index < end; index += stride) {
    if (inline.always(isValid(valid, index))) {
      const word = inline.always(wordAt(words, index, wide));
      const slot = word === last && number > 0 ? 0 : inline.always(slotOf(word, slots, slotBits, values));
      last = word;
      if (slot !== 0) number = load<i32>(slot);
      if (number === 0) {
        if (distinct === most) return (start - index) / stride;
        store<u64>(values + 8 * distinct, word);
        number = ++distinct;
        store<i32>(slot, number);
      }
    }
    store<i32>(places + 4 * index, max(number - 1, 0));
  }
  return distinct;
}

const COUNTS = memory.data(1024, 4);

/** A radix sort of numbers by their values' keys. Returns whichever of the two lists has the result. */
function sortPlaces(values: usize, count: i32, sign: u64, order: usize, spare: usize): usize {
  let changed: u64 = 0;
  for (let place = 0; place < count; place++) {
    store<i32>(order + 4 * place, place);
    changed |= keyOf(load<u64>(values + 8 * place), sign) ^ keyOf(load<u64>(values), sign);
  }
  for (let shift: u64 = 0; shift < 64; shift += 8) {
    if (((changed >> shift) & 255) === 0) continue;
    memory.fill(COUNTS, 0, 1024);
    for (let place = 0; place < count; place++) {
      const at =
        COUNTS + 4 * <u32>((inline.always(keyOf(load<u64>(values + 8 * place), sign)) >> shift) & 255);
      store<u32>(at, load<u32>(at) + 4);
    }
    for (let at = COUNTS, start = spare; at < COUNTS + 1024; at += 4) {
      const size = load<u32>(at);
      store<u32>(at, start);
      start += size;
    }
    for (let index = 0; index < count; index++) {
      const place = load<u32>(order + 4 * index);
      const at =
        COUNTS + 4 * <u32>((inline.always(keyOf(load<u64>(values + 8 * place), sign)) >> shift) & 255);
      store<u32>(load<u32>(at), place);
      store<u32>(at, load<u32>(at) + 4);
    }
    const sorted = spare;
    spare = order;
    order = sorted;
  }
  return order;
}

/** Gives each value's rank, and the steps between the values in order: their low halves and their high ones. */
export function rankValues(
  values: usize,
  count: i32,
  wide: bool,
  float: bool,
  scratch: usize,
  ranks: usize,
  lows: usize,
  highs: usize,
): void {
  const sign = signOf(wide, float);
  const order = sortPlaces(values, count, sign, scratch, scratch + 4 * count);
  let previous: u64 = 0;
  for (let rank = 0; rank < count; rank++) {
    const place = load<u32>(order + 4 * rank);
    const word = load<u64>(values + 8 * place);
    const step = (previous & sign) !== 0 ? previous - word : word - previous;
    store<i32>(ranks + 4 * place, rank);
    store<u32>(lows + 4 * rank, <u32>step);
    store<u32>(highs + 4 * rank, <u32>(step >> 32));
    previous = word;
  }
}

/** The reverse of those steps. Returns whether the values rise. */
export function sumSteps(
  lows: usize,
  highs: usize,
  count: i32,
  wide: bool,
  float: bool,
  values: usize,
): bool {
  const sign = signOf(wide, float);
  let previous: u64 = 0;
  for (let rank = 0; rank < count; rank++) {
    const high = wide ? <u64>load<u32>(highs + 4 * rank) : 0;
    const step = (high << 32) | load<u32>(lows + 4 * rank);
    setWord(values, rank, wide, (previous & sign) !== 0 ? previous - step : previous + step);
    const word = wordAt(values, rank, wide);
    if (rank > 0 && keyOf(word, sign) <= keyOf(previous, sign)) return false;
    previous = word;
  }
  return true;
}

/** Replaces places in a table by its entries. Returns whether every valid one is in the table. */
export function lookUp(
  places: usize,
  valid: usize,
  start: i32,
  end: i32,
  stride: i32,
  table: usize,
  entries: u32,
  wide: bool,
  words: usize,
): bool {
  let isWhole = true;
  for (; !wide && start < end; start += stride) {
    const place = load<u32>(places + 4 * start);
    if (place >= entries) break;
    store<u32>(words + 4 * start, load<u32>(table + 4 * place));
  }
  for (let index = start; index < end; index += stride) {
    const place = load<u32>(places + 4 * index);
    if (place < entries)
      inline.always(setWord(words, index, wide, inline.always(wordAt(table, place, wide))));
    else if (inline.always(isValid(valid, index))) isWhole = false;
  }
  return isWhole;
}
