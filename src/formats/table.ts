// The compressed formats, and the one place where one of them is chosen.
import { describeValue, invalidArgument, RiceletError, requireChoice } from '../core/errors.js';
import type { Reading } from '../core/io/reading.js';
import { forAudience, listed, option } from '../core/wording.js';
import { ccsds121 } from './ccsds121/index.js';
import { ccsds122 } from './ccsds122/index.js';
import { ccsds123 } from './ccsds123/index.js';
import { type Format, SNIFF_BYTES } from './format.js';
import { rlt } from './rlt/index.js';

/** The first is the default. Where two could have written an input's start, the later is taken: it checks more. */
const TABLE = [rlt, ccsds121, ccsds122, ccsds123] as const;

type Listed = (typeof TABLE)[number];
export type FormatName = Listed['name'];
export type FormatOptions = ReturnType<Listed['resolve']>;
/** Under each format's name, what a caller can say of an input that does not describe itself. */
export type Assumptions = {
  [Each in Listed as Each['name']]?: Parameters<Each['open']>[0]['assumed'];
};

export type AnyFormat = Format<FormatName, FormatOptions, object>;
export const FORMATS = TABLE as readonly unknown[] as readonly AnyFormat[];
export const FORMAT_NAMES: readonly FormatName[] = FORMATS.map(({ name }) => name);

export function formatNamed(name: unknown = FORMAT_NAMES[0]): AnyFormat {
  return FORMATS[FORMAT_NAMES.indexOf(requireChoice(option('format'), name, FORMAT_NAMES))];
}

export function formatOfPath(path: string): AnyFormat | undefined {
  return FORMATS.find(({ extension }) => path.toLowerCase().endsWith(extension));
}

/** `likely`, such as the format that the file is named for, is tried first. */
export function* sniffFormat(likely?: AnyFormat): Reading<AnyFormat | undefined> {
  const head = yield { offset: 0, length: SNIFF_BYTES };
  const signed = FORMATS.find((format) => format.isContainer && format.sniff?.(head));
  if (signed || (likely && !likely.sniff)) return signed ?? likely;
  const sure = FORMATS.filter((format) => format.isSurely?.(head));
  return [...FORMATS, ...sure, ...(likely ? [likely] : [])].findLast((format) => format.sniff?.(head));
}

/** Salvage takes anything unknown for a file of the default format that has lost its start. */
export function* requireFormat(salvage = false): Reading<AnyFormat> {
  const format = (yield* sniffFormat()) ?? (salvage ? formatNamed() : undefined);
  if (format) return format;
  const nouns = listed(
    FORMATS.filter(({ sniff }) => sniff).map(({ noun }) => noun),
    'or',
  );
  if ((yield { offset: 0, length: 1 }).length === 0)
    throw new RiceletError('TRUNCATED', `The input is empty. Supply ${nouns}.`);
  throw new RiceletError(
    'UNKNOWN_FORMAT',
    `This does not start as ${nouns}. Check the name; if its start is damaged, try ${option('salvage')}; for a stream without a header, give ${option('format')}.`,
  );
}

export function requireOptions<T>(options: T): T {
  if (typeof options === 'object' && options !== null) return options;
  throw invalidArgument(`The options must be an object, but are ${describeValue(options)}.`);
}

/** Checks all that can be checked without an image. The options that come back are the format's own alone. */
export function resolveOptions(options: FormatOptions): { format: AnyFormat; options: FormatOptions } {
  const format = formatNamed(requireOptions(options).format);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const owners = FORMATS.filter((each) => each.optionNames.includes(name));
    if (owners.length === 0 || owners.includes(format)) continue;
    const choices = listed(
      owners.map((owner) => option('format', owner.name)),
      'or',
    );
    throw invalidArgument(
      `${option(name).replace('--', value === false ? '--no-' : '--')} is a parameter of ${listed(
        owners.map(({ noun }) => noun),
        'or',
      )}. ${forAudience('Add', 'Choose')} ${choices}, or leave it out.`,
    );
  }
  const own = Object.fromEntries(given.filter(([name]) => format.optionNames.includes(name)));
  return { format, options: format.resolve({ ...own, format: format.name } as FormatOptions) };
}
