import type { Command } from 'commander';
import { decodingCost, runBatch } from './batch/run.js';
import {
  addBatchOptions,
  addOutputOptions,
  addWindowOptions,
  namedOutput,
  type OutputFlags,
  outputFlags,
  outputStem,
  type WindowFlags,
  windowOptions,
} from './common-options.js';
import { addExamples } from './examples.js';
import { addReadingOptions, type FormatFlags, readingOptions } from './format-options.js';
import { addInputOptions, type InputOptions, openOptionsBesideStreams } from './input-options.js';
import { findInputs, type ListedInput } from './inputs.js';
import { UsageError } from './messages.js';
import { wholeNumber } from './option-values.js';

interface PreviewFlags extends OutputFlags, WindowFlags, FormatFlags, Omit<InputOptions, 'bands'> {
  size: number;
  rawBands?: number;
}

const EXAMPLES = `
  ricelet preview scene.rlt -o look.png
  ricelet preview landsat.tif --bands 4,3,2 -o colour.png
  ricelet preview scene.rlt --region 4096,0,512,512 -o detail.png
  ricelet preview -r packed --out-dir looks --size 256`;

async function preview(paths: string[], flags: PreviewFlags): Promise<void> {
  const { bands, size, force } = flags;
  if (bands && bands.length !== 1 && bands.length !== 3)
    throw new UsageError(
      'A preview shows one band in grey, or three in colour. Give one or three with --bands.',
    );
  if (/\.(?!png$)\w+$/i.test(flags.output ?? ''))
    throw new UsageError('A preview is a PNG file. Name the output *.png.');
  const open = openOptionsBesideStreams({ ...flags, bands: flags.rawBands });
  const inputs = await findInputs(paths, {
    recursive: flags.recursive,
    raw: open.raw !== undefined,
    wanted: 'any',
  });
  const output = namedOutput(inputs, flags);
  const outputOf = (input: ListedInput): string => output ?? `${outputStem(input, flags)}.preview.png`;
  const read = readingOptions({ ...flags, bands: flags.rawBands });
  await runBatch(inputs, outputFlags(flags, paths, output), {
    name: 'preview',
    settingsOf: (input) => ({
      output: outputOf(input),
      overwrite: force,
      size,
      window: windowOptions(flags),
      open,
      read,
    }),
    costOf: (input) => ({ ...decodingCost(input), splits: false }),
    outputOf,
  });
}

export function definePreview(command: Command): void {
  command
    .description('write a contrast-stretched 8-bit PNG to look at')
    .argument('[inputs...]', 'compressed files or images; - or none for standard input');
  addOutputOptions(command, 'the picture (default: INPUT.preview.png)');
  addWindowOptions(command, 'one band for grey or three for colour').option(
    '--size <pixels>',
    'without --reduce, halve until the longer side fits this',
    wholeNumber(1),
    2048,
  );
  addReadingOptions(addInputOptions(addBatchOptions(command), '--raw-bands'));
  addExamples(command, EXAMPLES).action(preview);
}
