// The parameters of CCSDS 122.0-B-2 as options: to write a stream, and to read one that omits them.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ReadOptions } from '../src/api/decompress.js';
import { MAX_SEGMENT_BLOCKS, MAX_SEGMENT_BYTES } from '../src/formats/ccsds122/header.js';
import {
  type Ccsds122Options,
  type Ccsds122Parameters,
  ENCODING_PARAMETERS,
  HEADER_CHOICES,
  SHARED_PARAMETERS,
} from '../src/formats/ccsds122/options.js';
import { SUBBANDS } from '../src/stages/wavelet/plane.js';
import type { InputOptions } from './input-options.js';
import { wholeNumber } from './option-values.js';

export type Ccsds122Flags = Omit<Ccsds122Options, 'format' | 'select'>;

function weights(text: string): Ccsds122Parameters['weights'] {
  return Object.fromEntries(
    text.split(',').map((item) => {
      const [, name, weight] = /^(\w+)=([0-3])$/.exec(item.trim().toUpperCase()) ?? [];
      if ((SUBBANDS as readonly string[]).includes(name)) return [name, Number(weight)];
      throw new InvalidArgumentError('Give subbands and base-2 logarithms from 0 to 3, such as LL3=2,HH1=1.');
    }),
  );
}

function rate(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number of bits per sample, such as 1.5.');
}

function addParameters(command: Command, segmentHelp: string): Command {
  return command
    .option(
      '--segment-blocks <count>',
      `S: blocks in a segment${segmentHelp}`,
      wholeNumber(1, MAX_SEGMENT_BLOCKS),
    )
    .option(
      '--seg-byte-limit <bytes>',
      'SegByteLimit: the most bytes in a segment',
      wholeNumber(1, MAX_SEGMENT_BYTES),
    )
    .option('--use-fill', 'UseFill: fill each segment up to its byte limit')
    .option('--dc-stop', 'DCStop: only the DC coefficients')
    .option('--bit-plane-stop <plane>', 'BitPlaneStop: the last bit plane (default: 0)', wholeNumber(0, 31))
    .option('--stage-stop <stage>', 'StageStop: its last stage, 1 to 4 (default: 4)', wholeNumber(1, 4))
    .addOption(new Option('--dwt <type>', 'DWTtype (default: integer)').choices(['integer', 'float']))
    .option('--weights <list>', 'custom weights as base-2 logarithms, such as LL3=2,HH1=1', weights)
    .option('--word-length <bits>', 'CodeWordLength: 8, 16, ... 64 (default: 8)', wholeNumber(8, 64))
    .option('--transpose', "TransposeImg: the stream holds the image's transpose");
}

export function addEncodingParameters(command: Command): Command {
  command.optionsGroup('CCSDS 122 (lossless, unless a rate, limit, stop or the float wavelet is given):');
  return addParameters(
    command.option('--rate <bits>', 'the most bits per sample', rate),
    ' (default: a row of blocks, at least 16)',
  )
    .addOption(
      new Option('--dc-select <rule>', 'OptDCSelect, if not as --select').choices(['exhaustive', 'simple']),
    )
    .addOption(
      new Option('--ac-select <rule>', 'OptACSelect, if not as --select').choices(['exhaustive', 'simple']),
    )
    .addOption(
      new Option('--headers <which>', 'the segments with Parts 2 to 4 (default: first)').choices(
        HEADER_CHOICES,
      ),
    )
    .optionsGroup('Options:');
}

export function addAssumedParameters(
  command: Command,
  addShape: (command: Command) => unknown = () => {},
): Command {
  command.optionsGroup(
    'CCSDS 122 streams that omit header Parts 2 to 4 (need --width, --depth and --segment-blocks):',
  );
  addShape(command);
  return addParameters(command, '').optionsGroup('Options:');
}

function pick<T, Key extends keyof T>(flags: T, keys: readonly Key[]): Pick<T, Key> {
  return Object.fromEntries(keys.map((key) => [key, flags[key]])) as Pick<T, Key>;
}

export function encodingParameters(flags: Ccsds122Flags): Ccsds122Flags {
  return pick(flags, ENCODING_PARAMETERS);
}

export function readOptions(flags: Ccsds122Parameters & Omit<InputOptions, 'bands'>): ReadOptions {
  const { width, height, depth: bitDepth, signed, maxSamples } = flags;
  return { maxSamples, ccsds122: { ...pick(flags, SHARED_PARAMETERS), width, height, bitDepth, signed } };
}
