// Tables of the values in use, so that a stack can be coded as their ranks.

import type { FieldReader } from '../../../core/bits/field-reader.js';
import { bitLength } from '../../../core/bits/integers.js';
import { sampleCount } from '../../../core/image.js';
import { Tool } from '../content/names.js';
import { corrupt } from '../fields.js';
import { type Part, stackKernel } from './kernel.js';
import { decodeMatching, encodeMatching, FOR_CLASSES, Guide } from './matching.js';
import {
  allocate,
  bytesAt,
  type Coded,
  keysOf,
  newIntegers,
  record,
  type Stack,
  type Step,
  shortest,
  validBytes,
  withScratch,
  wordSize,
  wordsAt,
} from './stack.js';

/** What has a table of its own. Rows and columns do where each had its own gain. */
export const Scope = { stack: 0, band: 1, row: 2, column: 3 } as const;

/** A hash table starts small, to stay in the cache, and grows by a factor. */
const FIRST_ENTRIES = 2 ** 11;
const GROWTH = 16;

function countParts({ width, height, bands }: Stack, scope: number): number {
  return [1, bands, bands * height, bands * width][scope];
}

function partOf(stack: Stack, scope: number, part: number): Part {
  const { width, height } = stack;
  const length = sampleCount(stack) / countParts(stack, scope);
  if (scope !== Scope.column) return [part * length, (part + 1) * length, 1];
  const band = Math.floor(part / width);
  return [band * width * height + (part % width), (band + 1) * width * height, width];
}

/** Puts a part's ranks in `ranks`, and its steps at `lows` and `highs`. Gives up when over `share` of the words are new. */
function rank(
  stack: Stack,
  part: Part,
  share: number,
  ranks: number,
  lows: number,
  highs: number,
): number | undefined {
  const kernel = stackKernel();
  const { at, wide, float, valid } = stack;
  const count = Math.ceil((part[1] - part[0]) / part[2]);
  for (let most = Math.min(count, FIRST_ENTRIES); ; most = Math.min(count, most * GROWTH)) {
    const slotBits = bitLength(most < 2 ** 16 ? 3 * most : most + (most >> 1));
    const values = allocate(8 * most);
    const slots = withScratch(() => allocate(4 * 2 ** slotBits));
    const entries = kernel.collectValues(at, wide, valid, ...part, slots, slotBits, values, most, ranks);
    if (entries > share * count || (most > FIRST_ENTRIES && entries < 0 && most > share * -entries))
      return undefined;
    if (entries < 0) continue;
    const order = allocate(4 * entries);
    kernel.rankValues(values, entries, wide, float, allocate(8 * entries), order, lows, highs);
    kernel.lookUp(ranks, 0, ...part, order, entries, false, ranks);
    return entries;
  }
}

/** Steps are noise, or a few sizes throughout, or a size that drifts. The first of them tell which. */
function encodeSteps(steps: Stack): Coded {
  const ways = [FOR_CLASSES, { ...FOR_CLASSES, digits: 1 }, { guide: Guide.west, digits: 1 }].map((way) => ({
    ...way,
    followsBands: true,
  }));
  const width = Math.min(steps.width, Math.max(512, steps.width >> 4));
  const sample =
    width === steps.width
      ? steps
      : { ...steps, at: steps.at + 4 * ((steps.width - width) >> 1), width, bands: 1 };
  const tried = ways.map((way) => encodeMatching(sample, way));
  const best = shortest(tried[0], ...tried);
  return sample === steps ? best : encodeMatching(steps, ways[tried.indexOf(best)]);
}

/** Rows, or columns, if the values of one recur within it but seldom in one that is near. */
export function linesWithOwnValues(stack: Stack): number[] {
  return withScratch(() => {
    const keys = wordsAt(keysOf(stack).at, sampleCount(stack));
    const valid = validBytes(stack);
    return [Scope.row, Scope.column].filter((scope) => {
      const middle = Math.floor(countParts(stack, scope) * 0.45);
      if (middle < 3) return false;
      const [line, near] = [middle, middle - 3].map((part) => {
        const [start, end, stride] = partOf(stack, scope, part);
        const values: number[] = [];
        for (let at = start; at < end && values.length < 512; at += stride)
          if (valid?.[at] !== 0 && keys[at] !== values.at(-1)) values.push(keys[at]);
        return values;
      });
      const own = new Set(line);
      return (
        own.size < 0.75 * line.length && near.filter((value) => own.has(value)).length < 0.1 * near.length
      );
    });
  });
}

export function tableStep(stack: Stack, scope: number, share: number): Step | undefined {
  const inner = newIntegers(stack, stack.valid);
  const parts = countParts(stack, scope);
  return withScratch(() => {
    const sizes = newIntegers({ width: parts, height: 1, bands: 1 });
    const [lows, highs] = [allocate(8 * sampleCount(stack)), allocate(4 * sampleCount(stack))];
    let total = 0;
    for (let part = 0; part < parts; part++) {
      const places = partOf(stack, scope, part);
      const entries = withScratch(() =>
        rank(stack, places, scope < Scope.row ? share : 1, inner.at, lows + 4 * total, highs + 4 * total),
      );
      if (entries === undefined) return undefined;
      wordsAt(sizes.at, parts)[part] = entries;
      total += entries;
    }
    if (total === 0) return undefined;
    bytesAt(lows + 4 * total, 4 * total).set(bytesAt(highs, 4 * total));
    const steps = encodeSteps({ ...sizes, at: lows, width: total, bands: stack.wide ? 2 : 1 });
    const counts =
      parts > 1 ? [encodeMatching(sizes, { guide: Guide.west, digits: 1, followsBands: false })] : [];
    return { head: record(Tool.table, scope, total, ...counts, steps), inner };
  });
}

/** Returns the mean count of entries for a band. */
export function decodeTable(fields: FieldReader, stack: Stack, decodeInner: (inner: Stack) => void): number {
  const kernel = stackKernel();
  const { at, wide, float, valid } = stack;
  const scope = fields.varint('scope of tables', 0, Scope.column);
  const total = fields.varint('count of values', 1, sampleCount(stack));
  const parts = countParts(stack, scope);
  const sizes = newIntegers({ width: parts, height: 1, bands: 1 });
  if (parts > 1) decodeMatching(fields, sizes);
  else wordsAt(sizes.at, 1)[0] = total;
  const eachTable = (
    visit: (part: number, first: number, entries: number) => unknown,
    problem: string,
  ): void => {
    let first = 0;
    for (const [part, entries] of wordsAt(sizes.at, parts).entries()) {
      if (first + entries > total || !visit(part, first, entries)) throw corrupt(problem);
      first += entries;
    }
    if (first < total) throw corrupt(problem);
  };
  const values = allocate(total * wordSize(stack));
  withScratch(() => {
    const steps = decodeMatching(fields, newIntegers({ width: total, height: 1, bands: wide ? 2 : 1 })).at;
    eachTable(
      (_, first, entries) =>
        kernel.sumSteps(
          steps + 4 * first,
          steps + 4 * (total + first),
          entries,
          wide,
          float,
          values + first * wordSize(stack),
        ),
      "a tile's table of values is not a rising list",
    );
  });
  const inner = wide ? newIntegers(stack, valid) : { ...stack, float: false };
  decodeInner(inner);
  eachTable(
    (part, first, entries) =>
      kernel.lookUp(
        inner.at,
        valid,
        ...partOf(stack, scope, part),
        values + first * wordSize(stack),
        entries,
        wide,
        at,
      ),
    'a tile names a value that its table lacks',
  );
  return scope === Scope.stack ? total : total / stack.bands;
}
