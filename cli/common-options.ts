// The options that several commands share, and what they come to.
import { fstatSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { RiceletError } from '../src/core/errors.js';
import type { Rectangle } from '../src/core/image.js';
import { statOf } from '../src/core/io/paths.js';
import type { WindowOptions } from '../src/core/window.js';
import { MAX_THREADS } from '../src/jobs/threads/plan.js';
import type { BatchFlags } from './batch/run.js';
import type { ListedInput } from './inputs.js';
import { UsageError } from './messages.js';
import { wholeNumber, wholeNumberList } from './option-values.js';
import { isTerminal } from './terminal.js';

export interface CommonFlags extends BatchFlags {
  recursive?: boolean;
}

export interface OutputFlags extends CommonFlags {
  output?: string;
  stdout?: boolean;
  rm?: boolean;
  keep?: boolean;
}

export interface WindowFlags {
  region?: Rectangle;
  bands?: number[];
  reduce?: string;
  image?: number;
}

export function addBatchOptions(command: Command): Command {
  return command
    .option('-r, --recursive', 'walk folders')
    .option(
      '-T, --threads <count>',
      'threads to use (default or 0: all cores, where that gains)',
      wholeNumber(0, MAX_THREADS),
    )
    .option('--json', 'print a line of JSON for each input')
    .option('-q, --quiet', 'print only notices and errors')
    .addOption(
      new Option('-v, --verbose', 'also print the time and speed of each input').implies({ quiet: false }),
    );
}

export const FORCE_HELP = 'replace existing outputs (never an input)';

/** A command that writes nothing still takes these, as gzip does, so that one set of flags serves all. */
export function addIdleOptions(command: Command): Command {
  return command
    .addOption(new Option('-f, --force').hideHelp())
    .addOption(new Option('-k, --keep').hideHelp());
}

export function addRemovalOption(command: Command): Command {
  return command.option(
    '--rm',
    'remove each input once its output reads back equal, unless anything would be lost',
  );
}

export function addOutputOptions(command: Command, outputHelp: string): Command {
  return command
    .option('-o, --output <file>', `${outputHelp}; - is standard output`)
    .addOption(new Option('-c, --stdout', 'the same as -o -').conflicts('output'))
    .addOption(
      new Option('--out-dir <folder>', 'write there, mirroring the folders walked').conflicts([
        'output',
        'stdout',
      ]),
    )
    .option('-f, --force', FORCE_HELP)
    .addOption(
      new Option('--skip-existing', 'pass over inputs whose output exists, to resume a run').conflicts(
        'force',
      ),
    )
    .option('-k, --keep', 'keep the inputs, which is the default; it overrides --rm');
}

function rectangle(text: string): Rectangle {
  const [x, y, width, height, ...more] = text.split(',').map(wholeNumber(0));
  if (more.length === 0 && width > 0 && height > 0) return { x, y, width, height };
  throw new InvalidArgumentError('Give X,Y,W,H, such as 0,0,512,512.');
}

export function addWindowOptions(command: Command, bandsHelp: string): Command {
  return command
    .option('--region <x,y,w,h>', 'only this rectangle, in pixels of the full-size image', rectangle)
    .option('--bands <list>', `${bandsHelp}, counted from 1, such as 4,3,2`, wholeNumberList(1, 2 ** 20))
    .addOption(new Option('--reduce <factor>', 'divide both sides by this').choices(['1', '2', '4', '8']))
    .option('--image <number>', 'only this page, extension or frame, counted from 1', wholeNumber(1));
}

export function windowOptions({ region, bands, reduce, image }: WindowFlags): WindowOptions {
  return {
    region,
    bands: bands?.map((band) => band - 1),
    reduce: reduce === undefined ? undefined : (Number(reduce) as 1),
    image: image && image - 1,
  };
}

/** Under another name, such as /dev/fd/1. Reports must then stay out of it. */
function isStandardOutput(path: string): boolean {
  const status = statOf(path);
  if (
    !status ||
    (status.isCharacterDevice() && !isTerminal('stdout')) ||
    (status.isFile() && !path.startsWith('/dev/'))
  )
    return false;
  const own = fstatSync(1);
  return status.dev === own.dev && status.ino === own.ino;
}

/** The one output that the flags name, if any. Standard input goes to standard output by default. */
export function namedOutput(inputs: ListedInput[], flags: OutputFlags): string | undefined {
  const readsStdin = inputs.some(({ path }) => path === '-');
  const named = flags.output ?? (readsStdin ? '-' : undefined);
  const output = flags.stdout || (named && isStandardOutput(named)) ? '-' : named;
  if (output === '') throw new UsageError('The output name is empty. Name a file, or - for standard output.');
  if (readsStdin && flags.outDir !== undefined)
    throw new UsageError('Standard input has no name to mirror. Name its output with -o.');
  if (output !== undefined && inputs.length > 1) {
    throw new UsageError('Several inputs cannot share one output or stream. Leave out -o, or use --out-dir.');
  }
  if (output === '-' && isTerminal('stdout') && !flags.force) {
    throw new UsageError(
      'Binary data would go to the terminal. Redirect it, name a file with -o, or insist with --force.',
    );
  }
  return output;
}

/** As a filter it says nothing unless it is asked to, like gzip. */
export function outputFlags(flags: OutputFlags, paths: string[], output: string | undefined): BatchFlags {
  const isFilter = paths.length === 0 && output === '-';
  return { ...flags, quiet: flags.quiet || (isFilter && !flags.verbose), dataOnStdout: output === '-' };
}

/** The input's own path, or its mirror under --out-dir: what default output names start from. */
export function outputStem({ path, relative }: ListedInput, { outDir }: OutputFlags): string {
  return outDir === undefined ? path : join(outDir, relative);
}

/** What the library refuses in options alone is a mistake in the command line. */
export async function asUsage<T>(check: () => T | Promise<T>): Promise<T> {
  try {
    return await check();
  } catch (error) {
    throw error instanceof RiceletError && error.code === 'INVALID_ARGUMENT'
      ? new UsageError(error.message)
      : error;
  }
}
