// The options that say how to read an image file.
import { type Command, Option } from 'commander';
import { type ImageShape, MAX_DIMENSION } from '../src/core/image.js';
import { INTERLEAVES } from '../src/files/file-types.js';
import type { OpenOptions } from '../src/files/open.js';
import { UsageError } from './messages.js';
import { wholeNumber } from './option-values.js';

export interface InputOptions {
  width?: number;
  height?: number;
  depth?: number;
  bands?: number;
  signed?: boolean;
  float?: boolean;
  bigEndian?: boolean;
  offset?: number;
  interleave?: 'bsq' | 'bil' | 'bip';
  maxSamples?: number;
}

const dimension = wholeNumber(1, MAX_DIMENSION);

export function addLimitOption(command: Command): Command {
  return command.option(
    '--max-samples <count>',
    'refuse larger images (default: 2^30 in memory, 2^40 streamed)',
    wholeNumber(1),
  );
}

/** What raw files and streams without a header both leave unsaid. */
export function addSampleOptions(command: Command, depthHelp: string, bandsFlag: string): Command {
  return command
    .option('--width <pixels>', 'columns', dimension)
    .option('--height <pixels>', 'rows', dimension)
    .option('--depth <bits>', depthHelp, wholeNumber(1, 64))
    .option('--signed', "samples are two's complement")
    .option(`${bandsFlag} <count>`, 'bands (default: 1)', dimension);
}

export function addInputOptions(command: Command, bandsFlag = '--bands'): Command {
  addLimitOption(command).optionsGroup('Raw input (needs --width, --height and --depth):');
  return addSampleOptions(command, 'bits per sample; for other files, the bits really in use', bandsFlag)
    .option('--float', 'samples are IEEE 754 floats of 32 or 64 bits')
    .option('--big-endian', 'most significant byte first')
    .option('--offset <bytes>', 'header bytes before the samples', wholeNumber(0))
    .addOption(new Option('--interleave <order>', 'order of the bands (default: bsq)').choices(INTERLEAVES))
    .optionsGroup('Options:');
}

/** `like` completes a raw layout of which the flags give a part. */
export function openOptions(options: InputOptions, like: Partial<ImageShape> = {}): OpenOptions {
  const { bigEndian, offset, interleave, maxSamples } = options;
  const layoutFlags = [
    options.width,
    options.height,
    options.bands,
    options.signed,
    options.float,
    bigEndian,
    offset,
    interleave,
  ];
  if (layoutFlags.every((value) => value === undefined)) return { maxSamples, bitDepth: options.depth };
  const {
    width = like.width,
    height = like.height,
    depth: bitDepth = like.bitDepth,
    bands = like.bands,
    signed = like.signed,
    float = like.float,
  } = options;
  if (width !== undefined && height !== undefined && bitDepth !== undefined) {
    return {
      maxSamples,
      raw: { width, height, bitDepth, bands, signed, float, bigEndian, offset, interleave },
    };
  }
  const missing = Object.entries({ width, height, depth: bitDepth }).filter(
    ([, value]) => value === undefined,
  );
  throw new UsageError(`Raw input also needs ${missing.map(([name]) => `--${name}`).join(' and ')}.`);
}

/** Where the input may be a CCSDS 122 stream, --width describes that if it comes with S or without --height. */
export function openOptionsBesideStreams(options: InputOptions & { segmentBlocks?: unknown }): OpenOptions {
  const { height, depth, bands, float, bigEndian, offset, interleave, maxSamples } = options;
  const describesRaw =
    [bands, float, bigEndian, offset, interleave].some((value) => value !== undefined) ||
    (height !== undefined && options.width !== undefined && options.segmentBlocks === undefined);
  return describesRaw ? openOptions(options) : { maxSamples, bitDepth: depth };
}
