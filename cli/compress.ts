import { type Command, Option } from 'commander';
import { type CompressOptions, FORMATS, type Format, resolveOptions } from '../src/formats/options.js';

import { SELECTION_RULES, type SelectionRule } from '../src/stages/selection.js';
import { runBatch } from './batch/run.js';
import { addEncodingParameters, type Ccsds122Flags, encodingParameters } from './ccsds122-options.js';
import {
  addBatchOptions,
  addOutputOptions,
  asUsage,
  findInputs,
  namedOutput,
  type OutputFlags,
  outputStem,
} from './common-options.js';
import { addInputOptions, type InputOptions, openOptions } from './input-options.js';
import type { Input } from './inputs.js';
import { UsageError } from './messages.js';
import type { CompressSettings } from './tasks/compress.js';

interface CompressFlags extends OutputFlags, InputOptions, Ccsds122Flags {
  select?: SelectionRule;
  format?: Format;
}

const EXTENSIONS = { rlt: '.rlt', ccsds122: '.c122' };

const EXAMPLES = `
Examples:
  ricelet compress scene.tif                        writes scene.tif.rlt
  ricelet compress scene.pgm --select exhaustive    the optimum code for every block
  ricelet compress -r scenes --out-dir packed       a whole folder
  ricelet compress frame.raw --width 2048 --height 1024 --depth 10
  ricelet compress scene.pgm -o scene.c122          a CCSDS 122.0-B-2 stream
  ricelet compress scene.pgm -o lossy.c122 --rate 1 --dwt float
  cat scene.pgm | ricelet compress - > scene.rlt`;

async function compress(paths: string[], flags: CompressFlags): Promise<void> {
  const named = FORMATS.find((format) => flags.output?.toLowerCase().endsWith(EXTENSIONS[format]));
  const format = flags.format ?? named ?? 'rlt';
  if (named && named !== format)
    throw new UsageError(
      `${flags.output} is named for the format ${named}, not ${format}. Change one of the two.`,
    );
  const parameters = encodingParameters(flags);
  const stray = format === 'rlt' && Object.entries(parameters).find(([, value]) => value !== undefined);
  if (stray) {
    const option = stray[0].replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new UsageError(`--${option} is a parameter of CCSDS 122. Add --format ccsds122, or leave it out.`);
  }
  const options = asUsage(() =>
    resolveOptions({ format, select: flags.select, ...parameters } as CompressOptions),
  );
  const open = openOptions(flags);
  const inputs = await findInputs(paths, {
    recursive: flags.recursive,
    raw: open.raw !== undefined,
    wanted: 'images',
  });
  const output = namedOutput(inputs, flags);
  const outputOf = (input: Input): string => output ?? outputStem(input, flags) + EXTENSIONS[format];
  const settingsOf = (input: Input): CompressSettings => ({
    output: outputOf(input),
    force: flags.force,
    open,
    options,
  });
  await runBatch(
    inputs.map((input) => ({ command: 'compress', input, settings: settingsOf(input) })),
    { ...flags, dataOnStdout: output === '-' },
    {
      nanosecondsPerByte: () => (format === 'rlt' ? 1.5 : 8),
      splits: () => format === 'rlt',
      outputsOf: (input) => [outputOf(input)],
    },
  );
}

export function defineCompress(command: Command): void {
  command
    .description('compress images to .rlt or to CCSDS 122')
    .argument('<inputs...>', 'images, or - for standard input');
  addOutputOptions(command, 'the output (default: INPUT.rlt or INPUT.c122)')
    .addOption(
      new Option(
        '--select <rule>',
        "how each block's code is chosen (default: simple; exhaustive for ccsds122)",
      ).choices(SELECTION_RULES),
    )
    .addOption(
      new Option('--format <name>', 'default: rlt, or ccsds122 for an output named .c122').choices(FORMATS),
    );
  addEncodingParameters(addInputOptions(addBatchOptions(command)))
    .addHelpText('after', EXAMPLES)
    .action(compress);
}
