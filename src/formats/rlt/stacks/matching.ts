// The matching coder, for stacks in which a word is most often one that came a little earlier.

import type { FieldReader } from '../../../core/bits/field-reader.js';
import { sampleCount } from '../../../core/image.js';
import { corrupt } from '../fields.js';
import { stackKernel } from './kernel.js';
import {
  allocate,
  bytesAt,
  type Coded,
  join,
  measure,
  newIntegers,
  place,
  type Stack,
  withScratch,
} from './stack.js';

/** What a word that matches nothing is coded as a difference from. */
export const Guide = { least: 0, west: 1, north: 2, median: 3 } as const;

export interface MatchingSettings {
  guide: number;
  /** How many hexadecimal digits of such a difference are learnt, 1 to 8. The rest count as noise. */
  digits: number;
  /** Whether the band before says where this one changes. */
  followsBands: boolean;
  /** Name the values themselves, if there are few enough. It is better where there are many edges to learn from. */
  prefersDirect?: boolean;
}

export const MAX_DIRECT_VALUES = 16;

export const FOR_CLASSES: MatchingSettings = { guide: Guide.least, digits: 8, followsBands: false };

/** No word takes more: a run, a symbol, three for a length and eight for digits, at 15 bits each. */
const MAX_WORD_BYTES = 32;

/** Returns the end of the bytes, or 0 on failure. */
function run(
  decodes: boolean,
  stack: Stack,
  least: number,
  settings: number,
  start: number,
  length: number,
): number {
  const kernel = stackKernel();
  const { at, valid, width, height, bands } = stack;
  const scratch = allocate(kernel.matchingScratch(width));
  return kernel.codeMatching(
    decodes,
    at,
    valid,
    width,
    height,
    bands,
    least,
    settings,
    scratch,
    start,
    start + length,
  );
}

export function encodeMatching(
  stack: Stack,
  { guide, digits, followsBands, prefersDirect = false }: MatchingSettings,
): Coded {
  return withScratch(() => {
    const { valid } = stack;
    const count = sampleCount(stack);
    const { least, most, shift } = measure(stack);
    const isDirect = prefersDirect && (most - least) >>> shift < MAX_DIRECT_VALUES;
    const settings =
      guide + 4 * (digits - 1) + 32 * Number(followsBands) + 64 * Number(isDirect) + 128 * shift;
    const words = valid === 0 ? stack.at : newIntegers(stack).at;
    if (valid !== 0) stackKernel().fillInvalid(stack.at, valid, count, least, words);
    for (let room = 4 * count + 64; ; room *= 2) {
      const at = allocate(room + MAX_WORD_BYTES);
      const end = run(false, { ...stack, at: words }, least, settings, at, room);
      if (end !== 0) return join(least, settings, end - at, bytesAt(at, end - at).slice());
    }
  });
}

export function decodeMatching(fields: FieldReader, stack: Stack): Stack {
  const least = fields.varint('least word', 0, 2 ** 32 - 1);
  const settings = fields.varint('settings for matching', 0, 4095);
  const bytes = fields.take(fields.varint('length of matches', 1));
  if (withScratch(() => run(true, stack, least, settings, place(bytes), bytes.length))) return stack;
  throw corrupt("a tile's matches do not end with its samples");
}
