import type { Command } from 'commander';
import { type FormatName, formatOfPath } from '../src/formats/table.js';
import { notingSharedHeader } from '../src/jobs/recognise.js';
import { chooseEncoding } from '../src/jobs/settings.js';
import { runBatch } from './batch/run.js';
import {
  addBatchOptions,
  addOutputOptions,
  addRemovalOption,
  asUsage,
  namedOutput,
  type OutputFlags,
  outputFlags,
  outputStem,
} from './common-options.js';
import { addExamples } from './examples.js';
import { addEffortOptions, addFormatParameters, formatOption, writingOptions } from './format-options.js';
import { addInputOptions, type InputOptions, openOptions } from './input-options.js';
import { findInputs, type ListedInput } from './inputs.js';

interface CompressFlags extends OutputFlags, InputOptions {
  format?: FormatName;
  like?: string;
  exact?: boolean;
  dropOverviews?: boolean;
}

const EXAMPLES = `
  ricelet compress scene.tif                        writes scene.tif.rlt
  ricelet compress scene.tif --best                 smaller, and slower
  ricelet compress scene.pgm --select exhaustive    the optimum code for every block
  ricelet compress -r scenes --out-dir packed       a whole folder
  ricelet compress -r scenes --rm                   remove each source that will come back exactly
  ricelet compress frame.raw --width 2048 --height 1024 --depth 10
  ricelet compress scene.pgm -o scene.c122          a CCSDS 122.0-B-2 stream
  ricelet compress scene.pgm -o lossy.c122 --rate 1 --dwt float
  cat scene.pgm | ricelet compress > scene.rlt`;

async function compress(paths: string[], flags: CompressFlags): Promise<void> {
  const likely = flags.format ?? (formatOfPath(flags.output ?? '') ?? formatOfPath(flags.like ?? ''))?.name;
  const { format, options, shape } = await asUsage(() =>
    chooseEncoding(writingOptions(flags, likely), flags.output, flags.like),
  );
  const open = { ...openOptions(flags, shape), dropOverviews: flags.dropOverviews };
  const inputs = await findInputs(paths, {
    recursive: flags.recursive,
    raw: open.raw !== undefined,
    wanted: 'images',
  });
  const output = namedOutput(inputs, flags);
  const outputOf = (input: ListedInput): string => output ?? outputStem(input, flags) + format.extension;
  const { force: overwrite, exact } = flags;
  const shared = {
    overwrite,
    removeSource: flags.rm && !flags.keep,
    exact,
    open,
    options,
    shapeIfRaw: shape,
  };
  if (shared.removeSource)
    for (const [index, input] of inputs.entries()) inputs[index] = await notingSharedHeader(input);
  await runBatch(inputs, outputFlags(flags, paths, output), {
    name: 'compress',
    settingsOf: (input) => ({ ...shared, output: outputOf(input) }),
    costOf: () => ({ nanosecondsPerByte: format.cost(options).encode, splits: format.strips !== undefined }),
    outputOf,
  });
}

export function defineCompress(command: Command): void {
  command
    .description('compress images to .rlt files or CCSDS streams')
    .argument('[inputs...]', 'images; - or none for standard input');
  addRemovalOption(addOutputOptions(command, "the output (default: the input's name and .rlt)"))
    .option('--exact', 'refuse any input that would not come back byte for byte')
    .option('--drop-overviews', "leave out a TIFF file's overviews, which gdaladdo can make again")
    .addOption(formatOption('default: the one that the output is named for, or else rlt'))
    .option(
      '--like <stream>',
      "take the format and every parameter not given from this CCSDS stream's header",
    );
  addFormatParameters(addInputOptions(addBatchOptions(addEffortOptions(command))), 'writing');
  addExamples(command, EXAMPLES).action(compress);
}
