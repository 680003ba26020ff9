// The matching coder, for stacks in which a word is most often one that came a little earlier.
import type { FieldReader } from '../../../core/bits/field-reader.js';
import { corrupt } from '../fields.js';
import { stackKernel } from './kernel.js';
import {
  allocate,
  bytesAt,
  type Coded,
  countOf,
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

export function encodeMatching(
  stack: Stack,
  { guide, digits, followsBands, prefersDirect = false }: MatchingSettings,
): Coded {
  return withScratch(() => {
    const kernel = stackKernel();
    const { width, height, bands, valid } = stack;
    const count = countOf(stack);
    const { least, most, shift } = measure(stack);
    const isDirect = prefersDirect && (most - least) >>> shift < MAX_DIRECT_VALUES;
    const settings =
      guide + 4 * (digits - 1) + 32 * Number(followsBands) + 64 * Number(isDirect) + 128 * shift;
    const words = valid === 0 ? stack.at : newIntegers(stack).at;
    if (valid !== 0) kernel.fillInvalid(stack.at, valid, count, least, words);
    const scratch = allocate(kernel.matchingScratch(width));
    for (let room = count + 64; ; room *= 6) {
      const at = allocate(room + MAX_WORD_BYTES);
      const end = kernel.encodeMatching(
        words,
        valid,
        width,
        height,
        bands,
        least,
        settings,
        scratch,
        at,
        at + room,
      );
      if (end !== 0) return join(least, settings, end - at, bytesAt(at, end - at).slice());
    }
  });
}

export function decodeMatching(fields: FieldReader, stack: Stack): Stack {
  const least = fields.varint('least word', 0, 2 ** 32 - 1);
  const settings = fields.varint('settings for matching', 0, 4095);
  const bytes = fields.take(fields.varint('length of matches', 1));
  return withScratch(() => {
    const kernel = stackKernel();
    const { at, valid, width, height, bands } = stack;
    const scratch = allocate(kernel.matchingScratch(width));
    const start = place(bytes);
    if (
      kernel.decodeMatching(
        at,
        valid,
        width,
        height,
        bands,
        least,
        settings,
        scratch,
        start,
        start + bytes.length,
      )
    )
      return stack;
    throw corrupt("a tile's matches do not end with its samples");
  });
}
