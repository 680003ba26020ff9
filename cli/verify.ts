import type { Command } from 'commander';
import { resolveOptions } from '../src/formats/table.js';
import { decodingCost, runBatch } from './batch/run.js';
import { addBatchOptions, addIdleOptions, asUsage, type CommonFlags } from './common-options.js';
import { addExamples } from './examples.js';
import {
  addEffortOptions,
  addFormatParameters,
  type FormatFlags,
  formatOption,
  readingOptions,
  roundTripOptions,
} from './format-options.js';
import { addInputOptions, type InputOptions, openOptionsBesideStreams } from './input-options.js';
import { findInputs } from './inputs.js';
import { UsageError } from './messages.js';

interface VerifyFlags extends CommonFlags, InputOptions, FormatFlags {
  against?: string;
}

const EXAMPLES = `
  ricelet verify scene.pgm                          round-trip it under every rule
  ricelet verify scene.pgm.rlt                      check every checksum
  ricelet verify scene.pgm.rlt --against scene.pgm  compare with the original
  ricelet verify lossy.c122 --against scene.pgm     PSNR and the largest error
  ricelet verify cube.img --format ccsds123 --max-error 2
  ricelet verify -r packed -q                       name only the bad files`;

async function verify(paths: string[], flags: VerifyFlags): Promise<void> {
  const { against } = flags;
  const settings = {
    against,
    options: roundTripOptions(flags),
    open: openOptionsBesideStreams(flags),
    read: readingOptions(flags),
  };
  if (!flags.format) await asUsage(() => resolveOptions(settings.options));
  if (against === '-' && (paths.length !== 1 || paths[0] === '-' || flags.recursive))
    throw new UsageError('Standard input (-) can be read only once.');
  const inputs = await findInputs(paths, {
    recursive: flags.recursive,
    raw: settings.open.raw !== undefined,
    wanted: 'any',
  });
  await runBatch(inputs, flags, { name: 'verify', settingsOf: () => settings, costOf: decodingCost });
}

export function defineVerify(command: Command): void {
  command
    .description('prove that an image round-trips exactly, or that a compressed file is intact')
    .argument('[inputs...]', 'images or compressed files; - or none for standard input')
    .option(
      '--against <original>',
      'compare with this file: every byte where that can be, or else every sample',
    )
    .addOption(
      formatOption(
        'the format to round-trip an image through (default: rlt), or that of a stream without a header',
      ),
    );
  addFormatParameters(addInputOptions(addIdleOptions(addBatchOptions(addEffortOptions(command)))), 'either');
  addExamples(command, EXAMPLES).action(verify);
}
