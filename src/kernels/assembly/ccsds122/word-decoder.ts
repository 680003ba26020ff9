// The words of stages 1 to 3. A position goes in and comes out, so that it can stay in a register.
// Each word's length has to be known before the next can be looked up, and that wait sets the speed.
import { peekAt } from '../bits/input';
import { gatherByte, groupsOfFamilies } from './masks';
import { GRANDCHILD, optionIdentifierBits, PLAIN, wordsOf } from './word-tables';

/** Set in a position after a word or an option that the standard rules out. It is then past any limit. */
export const IMPOSSIBLE: u32 = 0x80000000;

/** An entry like those of WORDS, for a word together with the option identifier before it. */
const WITH_IDENTIFIER = memory.data(257);

/**
 * The entry of WORDS for the word at the top of `bits`, which has a bit for each one in `mask`.
 * `record` has a table for each word length, or 0 while the gaggle's option for it is still to come.
 */
export function entryFor(bits: u64, record: usize, kind: u32, mask: u32): usize {
  const slot = record + 4 * popcnt(mask);
  const table = load<u32>(slot + 20 * kind);
  if (table !== 0) return table + <u32>(bits >>> 56);
  const skipped = optionIdentifierBits(popcnt(mask));
  const chosen = wordsOf(popcnt(mask), <u32>(bits >>> (64 - skipped)));
  store<u32>(slot, chosen);
  store<u32>(slot, chosen + 512, 20);
  store<u32>(slot, chosen + 1024, 40);
  const entry = chosen + 512 * kind + <u32>((bits << skipped) >>> 56);
  store<u8>(WITH_IDENTIFIER, load<u8>(entry) + skipped);
  store<u8>(WITH_IDENTIFIER, load<u8>(entry, 256) + (skipped << 4), 256);
  return WITH_IDENTIFIER;
}

/** For the start of a plane. Words of under two bits have no option. */
export function resetRecord(record: usize): void {
  for (let kind = PLAIN; kind <= GRANDCHILD; kind++) {
    store<u32>(record + 20 * kind, wordsOf(0, 0));
    v128.store(record + 20 * kind, i32x4(wordsOf(1, 0), 0, 0, 0), 4);
  }
}

/** `length` is a sum of entries' lengths. It is over 127 if any was impossible. */
export function advance(position: u32, length: u32): u32 {
  if (length > 127) return (position + (length & 127)) | IMPOSSIBLE;
  return position + length;
}

/** [mask of four groups or three families][a transition word] → four ones for each that the word sets. */
const EXPANDED = memory.data(2 * 256);
for (let mask = 0; mask < 16; mask++) {
  for (let set = 0; set < 16; set++) {
    if ((set & ~mask) !== 0) continue;
    store<u16>(
      EXPANDED + 32 * mask + 2 * gatherByte(mask, set),
      groupsOfFamilies(set & 7) | ((set >> 3) * 0xf000),
    );
  }
}

export function expandWord(mask: u32, entry: usize): u32 {
  return load<u16>(32 * mask + 2 * (<u32>load<u8>(entry, 256) & 15), EXPANDED);
}

export function expand(groups: u32): u32 {
  return load<u16>(2 * groups, EXPANDED + 32 * 15);
}

/** A transition word has no signs. The mark of an impossible one stays. */
export function transitionLength(entry: usize): u32 {
  return (<u32>load<u8>(entry, 256) >>> 4) | (<u32>load<u8>(entry) & 128);
}

/**
 * Notes a group's word in the low half of the byte at `at`, and 16 bytes on the byte that ends with
 * its signs: rotating the bits past both brings those to the bottom. Returns their length.
 */
function readGroup(bits: u64, record: usize, kind: u32, mask: u32, at: usize): u32 {
  const entry = inline.always(entryFor(bits, record, kind, mask));
  const length = load<u8>(entry);
  store<u8>(at, load<u8>(entry, 256));
  store<u8>(at, <u32>rotl<u64>(bits, length), 16);
  return length;
}

/**
 * Reads the types and signs of 1, 3 or 4 groups, whose unselected bits are the nibbles of `open`, the
 * highest first. A group without any has a word of no bits, which costs less than a branch.
 */
export function readGroups(position: u32, record: usize, kind: u32, open: u32, at: usize, count: i32): u32 {
  let bits = inline.always(peekAt(position));
  let total: u32 = 0;
  if (count === 4) {
    total = inline.always(readGroup(bits, record, kind, open & 0xf000, at + 3));
    bits = rotl<u64>(bits, total);
  }
  if (count >= 3) {
    const first = inline.always(readGroup(bits, record, kind, open & 0xf00, at + 2));
    bits = rotl<u64>(bits, first);
    const second = inline.always(readGroup(bits, record, kind, open & 0xf0, at + 1));
    bits = rotl<u64>(bits, second);
    total += first + second;
  }
  return inline.always(
    advance(position, total + inline.always(readGroup(bits, record, kind, open & 15, at))),
  );
}
