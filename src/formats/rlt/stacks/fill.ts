// A mask of where a few values stand, such as no-data or NaN, so that the other words can be coded alone.

import { concatBytes } from '../../../core/bits/bytes.js';
import type { FieldReader } from '../../../core/bits/field-reader.js';
import { bytesOf, sampleCount } from '../../../core/image.js';
import { Tool } from '../content/names.js';
import { corrupt } from '../fields.js';
import { stackKernel } from './kernel.js';
import { decodeMatching, encodeMatching, FOR_CLASSES } from './matching.js';
import {
  allocate,
  bytesAt,
  measure,
  newIntegers,
  place,
  record,
  type Stack,
  type Step,
  someBands,
  withScratch,
  wordSize,
  wordsAt,
} from './stack.js';

export const MAX_FILLS = 4;

/** The stack cut into parts the size of the mask, which is one band or all. */
function partsOf(stack: Stack, mask: Stack): Stack[] {
  return Array.from({ length: stack.bands / mask.bands }, (_, part) =>
    someBands(stack, part * mask.bands, mask.bands),
  );
}

function markValid(stack: Stack, mask: Stack, kept: number, valid: number): void {
  const count = sampleCount(mask);
  partsOf(stack, mask).forEach((part, index) => {
    stackKernel().maskValid(mask.at, kept, part.valid, valid + index * count, count);
  });
}

function hasEqualBands({ at, width, height, bands }: Stack): boolean {
  const area = width * height;
  const words = wordsAt(at, area * bands);
  for (let index = area; index < words.length; index++)
    if (words[index] !== words[index - area]) return false;
  return true;
}

/** `places` are of words that hold the values. */
export function fillStep(stack: Stack, places: number[]): Step {
  const count = sampleCount(stack);
  const size = wordSize(stack);
  const valid = allocate(count);
  return withScratch(() => {
    const mask = newIntegers(stack);
    wordsAt(mask.at, count).fill(places.length);
    places.forEach((index, mark) => {
      stackKernel().markValue(stack.at, stack.wide, count, stack.at + index * size, mark, mask.at);
    });
    if (hasEqualBands(mask)) mask.bands = 1;
    markValid(stack, mask, places.length, valid);
    const values = concatBytes(places.map((index) => bytesAt(stack.at + index * size, size)));
    const marks = encodeMatching(mask, { ...FOR_CLASSES, followsBands: true });
    return {
      head: record(Tool.fill, places.length, values, Number(mask.bands > 1), marks),
      inner: { ...stack, valid },
    };
  });
}

/** Returns the values' bytes. */
export function decodeFill(
  fields: FieldReader,
  stack: Stack,
  decodeInner: (inner: Stack) => void,
): Uint8Array {
  const kept = fields.varint('count of masked values', 1, MAX_FILLS);
  const values = fields.take(kept * wordSize(stack));
  const bands = fields.varint('kind of mask', 0, 1) === 1 ? stack.bands : 1;
  const mask = decodeMatching(fields, newIntegers({ ...stack, bands }));
  if (measure(mask).most > kept) throw corrupt("a tile's mask names a value that it lacks");
  const valid = allocate(sampleCount(stack));
  markValid(stack, mask, kept, valid);
  decodeInner({ ...stack, valid });
  const kernel = stackKernel();
  const table = place(values);
  const marks = place(bytesOf(Uint32Array.of(0, 1, 2, 3)));
  // `markValue` is faster, but runs on past the mask.
  wordsAt(mask.at + 4 * sampleCount(mask), 4).fill(kept);
  for (const { at } of partsOf(stack, mask)) {
    if (stack.wide) kernel.lookUp(mask.at, 0, 0, sampleCount(mask), 1, table, kept, true, at);
    else
      for (const [mark, value] of wordsAt(table, kept).entries())
        kernel.markValue(mask.at, false, sampleCount(mask), marks + 4 * mark, value, at);
  }
  return values;
}
