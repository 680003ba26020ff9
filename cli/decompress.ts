import { type Command, Option } from 'commander';
import { FILE_TYPES, type FileType } from '../src/files/file-types.js';
import { TIFF_COMPRESSIONS, type TiffCompression } from '../src/files/format.js';
import { requireImageName, stemOf } from '../src/jobs/settings.js';
import { decodingCost, runBatch } from './batch/run.js';
import {
  addBatchOptions,
  addOutputOptions,
  addRemovalOption,
  addWindowOptions,
  asUsage,
  namedOutput,
  type OutputFlags,
  outputFlags,
  outputStem,
  type WindowFlags,
  windowOptions,
} from './common-options.js';
import { addExamples } from './examples.js';
import { addReadingOptions, type FormatFlags, readingOptions } from './format-options.js';
import { addLimitOption, addSampleOptions, type InputOptions } from './input-options.js';
import { findInputs } from './inputs.js';

interface DecompressFlags extends OutputFlags, WindowFlags, FormatFlags, Omit<InputOptions, 'bands'> {
  type?: FileType;
  tiffCompression?: TiffCompression;
  salvage?: boolean;
  rawBands?: number;
}

const EXAMPLES = `
  ricelet decompress scene.tif.rlt                  writes scene.tif
  ricelet decompress scene.c122 -o scene.fits       the type follows the extension
  ricelet decompress -r packed --out-dir scenes     a whole folder
  ricelet decompress scene.rlt --region 4096,0,512,512 --bands 4,3,2 -o part.tif
  ricelet decompress damaged.rlt --salvage -o rest.pgm
  cat scene.rlt | ricelet decompress - --type raw > scene.raw`;

async function decompress(paths: string[], flags: DecompressFlags): Promise<void> {
  await asUsage(() => requireImageName(flags.output));
  const inputs = await findInputs(paths, { recursive: flags.recursive, raw: true, wanted: 'any' });
  const output = namedOutput(inputs, flags);
  const shared = {
    output,
    type: flags.type,
    overwrite: flags.force,
    removeSource: flags.rm && !flags.keep,
    salvage: flags.salvage,
    create: { tiffCompression: flags.tiffCompression },
    window: windowOptions(flags),
    read: readingOptions({ ...flags, bands: flags.rawBands }),
  };
  await runBatch(inputs, outputFlags(flags, paths, output), {
    name: 'decompress',
    settingsOf: (input) => ({ ...shared, stem: stemOf(outputStem(input, flags)) }),
    costOf: decodingCost,
  });
}

export function defineDecompress(command: Command): void {
  command
    .description('restore images from .rlt files or CCSDS streams')
    .argument('[inputs...]', 'compressed files; - or none for standard input');
  addRemovalOption(addOutputOptions(command, "the output (default: the input's name without .rlt)"))
    .addOption(
      new Option('--type <name>', "the output's type (default: by its extension, or the source's)").choices(
        FILE_TYPES,
      ),
    )
    .addOption(
      new Option(
        '--tiff-compression <name>',
        "of a TIFF output (default: the source's, or none for a part)",
      ).choices(TIFF_COMPRESSIONS),
    )
    .option('--salvage', 'write what is intact in a damaged input, list what is lost, and exit with 1');
  addLimitOption(addBatchOptions(addWindowOptions(command, 'only these bands')));
  addReadingOptions(command).optionsGroup('Streams that do not give their shape:');
  addSampleOptions(command, 'bits per sample', '--raw-bands');
  addExamples(command, EXAMPLES).action(decompress);
}
