// The flags of the compressed formats, made from their table.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { flagOf } from '../src/core/wording.js';
import type { ReadOptions } from '../src/formats/decoding.js';
import type { Parameter } from '../src/formats/presentation.js';
import { PRESENTATIONS } from '../src/formats/presentations.js';
import {
  type AnyFormat,
  FORMAT_NAMES,
  FORMATS,
  type FormatName,
  type FormatOptions,
} from '../src/formats/table.js';
import type { InputOptions } from './input-options.js';
import { wholeNumber } from './option-values.js';

type Use = 'writing' | 'reading' | 'either';

/** A flag's value under each format that has the flag and takes that text. */
type Values = Partial<Record<FormatName, unknown>>;

export interface FormatFlags {
  format?: FormatName;
}

function parametersOf(format: AnyFormat, use: Use): Parameter[] {
  return PRESENTATIONS[format.name].parameters.filter(
    (parameter) => use === 'either' || [use, 'both'].includes(parameter.use),
  );
}

function parse({ value }: Parameter, text: string): unknown {
  if (!value) return true;
  if ('min' in value) return wholeNumber(value.min, value.max)(text);
  const parsed = 'choices' in value ? value.choices.find((choice) => choice === text) : value.parse(text);
  if (parsed !== undefined) return parsed;
  throw new InvalidArgumentError(
    'choices' in value ? `Allowed choices are ${value.choices.join(', ')}.` : `Give ${value.expects}.`,
  );
}

function optionFor(owners: { format: AnyFormat; parameter: Parameter }[]): Option {
  const { name, value, negated, help } = owners[0].parameter;
  const flag = negated ? flagOf(name).replace('--', '--no-') : flagOf(name);
  const isAlike = owners[0].format === FORMATS[0] || owners.every(({ parameter }) => parameter.help === help);
  const helps = owners.map(({ format, parameter }) => `${format.name}: ${parameter.help}`);
  const option = new Option(
    value ? `${flag} <${value.placeholder}>` : flag,
    isAlike ? help : helps.join('; '),
  );
  if (!value) return option;
  const choices = owners.map(({ parameter }) =>
    parameter.value && 'choices' in parameter.value ? parameter.value.choices : [],
  );
  if (choices.every(({ length }) => length > 0)) option.choices([...new Set(choices.flat())]);
  return option.argParser((text): Values => {
    const values: Values = {};
    let refusal: unknown;
    for (const { format, parameter } of owners) {
      try {
        values[format.name] = parse(parameter, text);
      } catch (error) {
        refusal ??= error;
        // Whichever format is chosen then refuses it in its own words.
        values[format.name] = /^\d+$/.test(text) ? Number(text) : text;
        continue;
      }
      refusal = false;
    }
    if (refusal) throw refusal;
    return values;
  });
}

/** A flag that several formats share is listed under the first. */
export function addFormatParameters(command: Command, use: Use, isHidden = false): Command {
  const all = FORMATS.flatMap((format) =>
    parametersOf(format, use).map((parameter) => ({ format, parameter })),
  );
  for (const name of new Set(all.map(({ parameter }) => parameter.name))) {
    const owners = all.filter(({ parameter }) => parameter.name === name);
    const heading = `${PRESENTATIONS[owners[0].format.name].headings[use === 'reading' ? use : 'writing'] ?? 'Options'}:`;
    command.addOption(optionFor(owners).helpGroup(heading).hideHelp(isHidden));
  }
  return command;
}

const LEVELS = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const FIRST_BEST_LEVEL = 7;

/** gzip's names for `--effort`. The last one given counts. */
export function addEffortOptions(command: Command): Command {
  const aliases = [
    { option: new Option('--best', 'smaller and slower: --effort best, and also -7 to -9'), isBest: true },
    { option: new Option('--fast', 'the default, and also -1 to -6'), isBest: false },
    ...LEVELS.map((level) => ({
      option: new Option(`-${level}`).hideHelp(),
      isBest: level >= FIRST_BEST_LEVEL,
    })),
  ];
  for (const { option, isBest } of aliases) {
    const effort: Values | undefined = isBest ? { [FORMAT_NAMES[0]]: 'best' } : undefined;
    command.addOption(option).on(`option:${option.name()}`, () => command.setOptionValue('effort', effort));
  }
  return command;
}

export function formatOption(help: string): Option {
  return new Option('--format <name>', help).choices(FORMAT_NAMES);
}

function givenValues(
  flags: object,
  formats: readonly AnyFormat[],
  use: Use,
  chosen: FormatName | undefined,
): object {
  const entries = formats.flatMap((format) =>
    parametersOf(format, use).flatMap(({ name, value, negated }) => {
      const given = (flags as Record<string, unknown>)[name];
      if (given === undefined || (negated && given)) return [];
      const values = given as Values;
      return [[name, value ? (values[chosen ?? format.name] ?? values[format.name]) : given]];
    }),
  );
  return Object.fromEntries(entries);
}

/** Those of other formats too, for the library to refuse. `likely` is the format that the output will have. */
export function writingOptions(flags: FormatFlags, likely: FormatName | undefined): FormatOptions {
  return { ...givenValues(flags, FORMATS, 'writing', likely), format: flags.format } as FormatOptions;
}

/** For a command that may also meet streams: what serves to read one must not make the images beside it fail. */
export function roundTripOptions(flags: FormatFlags): FormatOptions {
  const forReading = flags.format ? {} : givenValues(flags, FORMATS, 'reading', undefined);
  const given = Object.entries(writingOptions(flags, flags.format));
  return Object.fromEntries(given.filter(([name]) => !(name in forReading))) as FormatOptions;
}

export function readingOptions(flags: FormatFlags & InputOptions): ReadOptions {
  const { format, width, height, bands, depth: bitDepth, signed, maxSamples } = flags;
  const assumptions = FORMATS.filter(({ isContainer }) => !isContainer).map((each) => [
    each.name,
    { ...givenValues(flags, [each], 'reading', each.name), width, height, bands, bitDepth, signed },
  ]);
  return { ...Object.fromEntries(assumptions), format, maxSamples };
}

/** For the commands that read compressed files. */
export function addReadingOptions(command: Command): Command {
  command.addOption(formatOption("the input's format, if neither its content nor its name tells"));
  return addFormatParameters(command, 'reading');
}
