import type { Command } from 'commander';
import type { Ccsds122Parameters } from '../src/formats/ccsds122/options.js';
import { compressedInputs, runBatch } from './batch/run.js';
import { addAssumedParameters, readOptions } from './ccsds122-options.js';
import {
  addBatchOptions,
  addOutputOptions,
  addWindowOptions,
  findInputs,
  namedOutput,
  type OutputFlags,
  outputStem,
  type WindowFlags,
  windowOptions,
} from './common-options.js';
import { addInputOptions, type InputOptions, openOptionsBesideStreams } from './input-options.js';
import type { Input } from './inputs.js';
import { UsageError } from './messages.js';
import { wholeNumber } from './option-values.js';
import type { PreviewSettings } from './tasks/preview.js';

interface PreviewFlags extends OutputFlags, WindowFlags, Ccsds122Parameters, Omit<InputOptions, 'bands'> {
  size: number;
  rawBands?: number;
}

const EXAMPLES = `
Examples:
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
  const outputOf = (input: Input): string => output ?? `${outputStem(input, flags)}.preview.png`;
  const settingsOf = (input: Input): PreviewSettings => ({
    output: outputOf(input),
    force,
    size,
    window: windowOptions(flags),
    open,
    read: readOptions(flags),
  });
  await runBatch(
    inputs.map((input) => ({ command: 'preview', input, settings: settingsOf(input) })),
    { ...flags, dataOnStdout: output === '-' },
    { ...compressedInputs, splits: () => false, outputsOf: (input) => [outputOf(input)] },
  );
}

export function definePreview(command: Command): void {
  command
    .description('write a contrast-stretched 8-bit PNG to look at')
    .argument('<inputs...>', 'compressed files or images, or - for standard input');
  addOutputOptions(command, 'the picture (default: INPUT.preview.png)');
  addWindowOptions(command, 'one band for grey or three for colour').option(
    '--size <pixels>',
    'without --reduce, halve until the longer side fits this',
    wholeNumber(1),
    2048,
  );
  addAssumedParameters(addInputOptions(addBatchOptions(command), '--raw-bands'))
    .addHelpText('after', EXAMPLES)
    .action(preview);
}
