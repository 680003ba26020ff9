import { type Command, Option } from 'commander';
import { FILE_TYPES, type FileType } from '../src/files/file-types.js';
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
import { addLimitOption, addSampleOptions, type InputOptions } from './input-options.js';
import { COMPRESSED_EXTENSION, type Input } from './inputs.js';
import { UsageError } from './messages.js';
import type { DecompressSettings } from './tasks/decompress.js';

interface DecompressFlags extends OutputFlags, WindowFlags, Ccsds122Parameters, Omit<InputOptions, 'bands'> {
  type?: FileType;
  salvage?: boolean;
}

const EXAMPLES = `
Examples:
  ricelet decompress scene.tif.rlt                  writes scene.tif
  ricelet decompress scene.c122 -o scene.fits       the type follows the extension
  ricelet decompress -r packed --out-dir scenes     a whole folder
  ricelet decompress scene.rlt --region 4096,0,512,512 --bands 4,3,2 -o part.tif
  ricelet decompress damaged.rlt --salvage -o rest.pgm
  cat scene.rlt | ricelet decompress - --type raw > scene.raw`;

async function decompress(paths: string[], flags: DecompressFlags): Promise<void> {
  if (COMPRESSED_EXTENSION.test(flags.output ?? '')) {
    throw new UsageError(
      'decompress writes images, not compressed files. Name an image type, and compress that.',
    );
  }
  const inputs = await findInputs(paths, { recursive: flags.recursive, raw: true, wanted: 'any' });
  const output = namedOutput(inputs, flags);
  const settingsOf = (input: Input): DecompressSettings => ({
    output,
    // An input with another extension keeps it, with an ending that no image file has.
    stem:
      outputStem(input, flags).replace(COMPRESSED_EXTENSION, '') +
      (COMPRESSED_EXTENSION.test(input.path) ? '' : '.out'),
    type: flags.type,
    force: flags.force,
    window: windowOptions(flags),
    read: { ...readOptions(flags), salvage: flags.salvage },
  });
  await runBatch(
    inputs.map((input) => ({ command: 'decompress', input, settings: settingsOf(input) })),
    {
      ...flags,
      threads: flags.threads || (flags.region && inputs.length === 1 ? 1 : 0),
      dataOnStdout: output === '-',
    },
    compressedInputs,
  );
}

export function defineDecompress(command: Command): void {
  command
    .description('restore images from .rlt files or CCSDS 122 streams')
    .argument('<inputs...>', 'compressed files, or - for standard input');
  addOutputOptions(command, "the output (default: the input's name without .rlt)")
    .addOption(
      new Option('--type <name>', "the output's type (default: by its extension, or the source's)").choices(
        FILE_TYPES,
      ),
    )
    .option('--salvage', 'write what is intact in a damaged input, list what is lost, and exit with 1');
  addLimitOption(addBatchOptions(addWindowOptions(command, 'only these bands')));
  addAssumedParameters(command, () => addSampleOptions(command, 'bits per sample'))
    .addHelpText('after', EXAMPLES)
    .action(decompress);
}
