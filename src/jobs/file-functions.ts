// The jobs as functions of `ricelet/files`. They take the command's options under the library's names.

import { describeValue, RiceletError, requireChoice, requireInteger } from '../core/errors.js';
import { checkSignal } from '../core/io/pull.js';
import type { Notify } from '../core/notices.js';
import type { WindowOptions } from '../core/window.js';
import { FILE_TYPES, type FileType } from '../files/file-types.js';
import type { TiffCompression } from '../files/format.js';
import type { OpenOptions } from '../files/open.js';
import type { ReadOptions } from '../formats/decoding.js';
import { type FormatOptions, requireOptions } from '../formats/table.js';
import { Claims } from './claims.js';
import type { CompressFacts } from './compress.js';
import type { DecompressFacts } from './decompress.js';
import { errorOf, type Failure } from './job.js';
import { inputAt, notingSharedHeader } from './recognise.js';
import { chooseEncoding, requireImageName, stemOf } from './settings.js';
import { type Job, type JobName, resultOf, runJob } from './table.js';
import { MAX_THREADS } from './threads/plan.js';
import type { VerifyFacts } from './verify.js';

interface RunOptions {
  /** Stops the work, and leaves no output. */
  signal?: AbortSignal;
  /** Told the share that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
  /** For the strips of a large image. By default up to four, where that gains. */
  threads?: number;
  /** Hears each of the result's `notices` as it comes. */
  notify?: Notify;
}

interface OutputOptions {
  /** Replace an output that exists. An input is never replaced. */
  overwrite?: boolean;
  /** Do nothing if the output exists. The result then has `skipped`, and no figures. */
  skipExisting?: boolean;
  /** Remove the input once the output is on the disk and reads back equal, unless anything would be lost. */
  removeSource?: boolean;
}

export type CompressFileOptions = FormatOptions &
  OpenOptions &
  RunOptions &
  OutputOptions & {
    /** Refuse an input that would not come back byte for byte. */
    exact?: boolean;
    /** The path of a CCSDS stream, whose header gives every parameter that is not given here. */
    like?: string;
  };

export interface DecompressFileOptions extends ReadOptions, WindowOptions, RunOptions, OutputOptions {
  /** By default the type that the extension names, or else the source's. */
  type?: FileType;
  /** By default the source's where a whole TIFF file is given back, and otherwise none. */
  tiffCompression?: TiffCompression;
  /** Write what is intact in a damaged input. The result then lists what is lost, and `ok` is false. */
  salvage?: boolean;
}

export type VerifyFileOptions = FormatOptions &
  OpenOptions &
  Omit<ReadOptions, 'format'> &
  RunOptions & {
    /** The path of the original to compare with. */
    against?: string;
  };

/** What the command prints with `--json`, where bands and images count from 1. */
export type FileResult<Facts> = {
  input: string;
  ok: boolean;
  skipped?: string;
  notices: string[];
  error?: Failure;
} & Facts;

function requirePath(name: string, path: unknown): string {
  if (typeof path === 'string' && path !== '') return path;
  throw new RiceletError('INVALID_ARGUMENT', `${name} must be a path, but is ${describeValue(path)}.`);
}

function checkRunOptions(options: RunOptions & OutputOptions): void {
  const { signal, threads, onProgress, notify } = requireOptions(options);
  checkSignal(signal);
  signal?.throwIfAborted();
  if (threads !== undefined) requireInteger('threads', threads, 0, MAX_THREADS);
  for (const name of ['overwrite', 'skipExisting', 'removeSource'] as const)
    requireChoice(name, options[name] ?? false, [true, false]);
  for (const [name, value] of Object.entries({ onProgress, notify })) {
    if (value === undefined || typeof value === 'function') continue;
    throw new RiceletError('INVALID_ARGUMENT', `${name} must be a function, but is ${describeValue(value)}.`);
  }
}

async function run<Name extends JobName, Facts>(
  job: Job<Name>,
  options: RunOptions & OutputOptions,
): Promise<FileResult<Facts>> {
  const { signal, threads, notify, onProgress } = options;
  const claims = new Claims([job.input], options);
  let done = 0;
  const progress = (share: number): void => {
    if (share <= done) return;
    done = share;
    onProgress?.(share);
  };
  const outcome = await runJob(job, {
    signal,
    threads,
    notify,
    // Only the end itself is all of the work.
    progress: (share) => progress(Math.min(share, 0.999)),
    claim: async (paths) => claims.claim(job.input, paths),
  });
  progress(1);
  const result = resultOf(job.input, outcome);
  return Object.fromEntries(
    Object.entries(result).filter(([, value]) => value !== undefined),
  ) as FileResult<Facts>;
}

/** Compresses an image file a strip at a time, with all that it holds besides its samples. */
export async function compressFile(
  input: string,
  output: string,
  options: CompressFileOptions = {},
): Promise<FileResult<CompressFacts>> {
  checkRunOptions(options);
  const { overwrite, removeSource, exact, like } = options;
  const encoding = await chooseEncoding(
    options,
    requirePath('output', output),
    like === undefined ? like : requirePath('like', like),
  );
  const settings = {
    output,
    overwrite,
    removeSource,
    exact,
    open: options,
    options: encoding.options,
    shapeIfRaw: encoding.shape,
  };
  const pair = await inputAt(requirePath('input', input), options);
  return run(
    { name: 'compress', input: removeSource ? await notingSharedHeader(pair) : pair, settings },
    options,
  );
}

/** Gives back the file that was compressed, or writes a part of it or another type. */
export async function decompressFile(
  input: string,
  output: string,
  options: DecompressFileOptions = {},
): Promise<FileResult<DecompressFacts>> {
  checkRunOptions(options);
  const { overwrite, removeSource, salvage, type, image, region, bands, reduce } = options;
  requireImageName(requirePath('output', output));
  if (type !== undefined) requireChoice('type', type, FILE_TYPES);
  if (image !== undefined) requireInteger('image', image, 0, Number.MAX_SAFE_INTEGER);
  const window = { image, region, bands, reduce };
  const settings = {
    output,
    stem: stemOf(requirePath('input', input)),
    type,
    overwrite,
    removeSource,
    salvage,
    window,
    create: { tiffCompression: options.tiffCompression },
    read: options,
  };
  return run({ name: 'decompress', input: await inputAt(input, {}), settings }, options);
}

/**
 * Proves that an image round-trips, that a compressed file is intact, or that it equals `against`.
 * Where it does not, the error has the findings as its `result`.
 */
export async function verifyFile(
  input: string,
  options: VerifyFileOptions = {},
): Promise<FileResult<VerifyFacts>> {
  checkRunOptions(options);
  const against = options.against === undefined ? undefined : requirePath('against', options.against);
  const settings = { against, options, open: options, read: options };
  const job = {
    name: 'verify' as const,
    input: await inputAt(requirePath('input', input), options),
    settings,
  };
  const result = await run<'verify', VerifyFacts>(job, options);
  if (result.error) throw Object.assign(errorOf(result.error), { result });
  return result;
}
