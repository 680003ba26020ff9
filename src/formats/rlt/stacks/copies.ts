// Long stretches that repeat earlier ones, forwards or mirrored, so that the other words can be coded alone.

import type { FieldReader } from '../../../core/bits/field-reader.js';
import { sampleCount } from '../../../core/image.js';
import { Tool } from '../content/names.js';
import { corrupt } from '../fields.js';
import { stackKernel } from './kernel.js';
import { decodeMatching, encodeMatching, Guide } from './matching.js';
import {
  allocate,
  bytesAt,
  keysOf,
  newIntegers,
  record,
  type Stack,
  type Step,
  withScratch,
  wordsAt,
} from './stack.js';

/** As in assembly/stacks/copies.ts. */
const SLOT_BYTES = 2 ** 18;
const MIN_LENGTH = 24;

/** `list` has a row for each copy: the words since the last, its length, and 2·distance + mirrored. */
function eachCopy(
  list: Stack,
  count: number,
  visit: (start: number, length: number, source: number, step: number) => void,
): void {
  const words = wordsAt(list.at, sampleCount(list));
  for (let at = 0, end = 0; at < words.length; at += 3) {
    const [start, length, step] = [end + words[at], words[at + 1], words[at + 2] & 1 ? -1 : 1];
    const source = start - (words[at + 2] >>> 1);
    end = start + length;
    if (length === 0 || end > count || source >= start || source < (step < 0 ? length - 1 : 0))
      throw corrupt('a tile copies from outside itself');
    visit(start, length, source, step);
  }
}

function uncopied(stack: Stack, list: Stack): Stack {
  const count = sampleCount(stack);
  const valid = allocate(count);
  const flags = bytesAt(valid, count).fill(1);
  eachCopy(list, count, (start, length) => flags.fill(0, start, start + length));
  return { ...stack, valid };
}

/** `share` is how much of what is new in the stack the copies spare. */
export function copiesStep(stack: Stack, minShare: number): (Step & { share: number }) | undefined {
  const kernel = stackKernel();
  const { at, wide, width } = stack;
  const count = sampleCount(stack);
  const list = newIntegers({ width: 3, height: Math.ceil(count / MIN_LENGTH), bands: 1 });
  const share = withScratch(() => {
    const keys = keysOf(stack).at;
    list.height = kernel.findCopies(at, wide, keys, count, width, allocate(SLOT_BYTES), list.at);
    let spared = 0;
    eachCopy(list, count, (start, length) => {
      spared += kernel.countNew(keys, start, start + length, width, count);
    });
    return spared && spared / kernel.countNew(keys, 1, count, width, count);
  });
  if (share < minShare) return undefined;
  const coded = encodeMatching(list, { guide: Guide.north, digits: 1, followsBands: false });
  return { head: record(Tool.copies, list.height, coded), inner: uncopied(stack, list), share };
}

export function decodeCopies(fields: FieldReader, stack: Stack, decodeInner: (inner: Stack) => void): void {
  const count = sampleCount(stack);
  const height = fields.varint('count of copies', 1, count / 8);
  const list = decodeMatching(fields, newIntegers({ width: 3, height, bands: 1 }));
  decodeInner(uncopied(stack, list));
  eachCopy(list, count, (...copy) => stackKernel().applyCopy(stack.at, stack.wide, ...copy));
}
