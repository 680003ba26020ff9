import { type Command, Option } from 'commander';
import type { Ccsds122Parameters } from '../src/formats/ccsds122/options.js';
import { FORMATS, type Format } from '../src/formats/options.js';
import { compressedInputs, runBatch } from './batch/run.js';
import { addAssumedParameters, readOptions } from './ccsds122-options.js';
import { addBatchOptions, type CommonFlags, findInputs } from './common-options.js';
import { addInputOptions, type InputOptions, openOptionsBesideStreams } from './input-options.js';
import { UsageError } from './messages.js';
import type { VerifySettings } from './tasks/verify.js';

interface VerifyFlags extends CommonFlags, InputOptions, Ccsds122Parameters {
  against?: string;
  format?: Format;
}

const EXAMPLES = `
Examples:
  ricelet verify scene.pgm                          round-trip it under every rule
  ricelet verify scene.pgm.rlt                      check every checksum
  ricelet verify scene.pgm.rlt --against scene.pgm  compare every sample
  ricelet verify lossy.c122 --against scene.pgm     PSNR and the largest error
  ricelet verify -r packed -q                       name only the bad files`;

async function verify(paths: string[], flags: VerifyFlags): Promise<void> {
  const { against, format = 'rlt' } = flags;
  const settings: VerifySettings = {
    against,
    format,
    open: openOptionsBesideStreams(flags),
    read: readOptions(flags),
  };
  if (against === '-' && (paths.length > 1 || paths[0] === '-' || flags.recursive))
    throw new UsageError('Standard input (-) can be read only once.');
  const inputs = await findInputs(paths, {
    recursive: flags.recursive,
    raw: settings.open.raw !== undefined,
    wanted: 'any',
  });
  await runBatch(
    inputs.map((input) => ({ command: 'verify', input, settings })),
    flags,
    compressedInputs,
  );
}

export function defineVerify(command: Command): void {
  command
    .description('prove that an image round-trips exactly, or that a compressed file is intact')
    .argument('<inputs...>', 'images or compressed files, or - for standard input')
    .option('--against <original>', 'compare every sample with this image')
    .addOption(
      new Option('--format <name>', 'the format to round-trip an image through (default: rlt)').choices(
        FORMATS,
      ),
    );
  addAssumedParameters(addInputOptions(addBatchOptions(command)))
    .addHelpText('after', EXAMPLES)
    .action(verify);
}
