// A job is what is done to one file. Its input, settings and report are plain data, so any thread can run it.
import { type ErrorCode, RiceletError } from '../core/errors.js';
import type { Notify } from '../core/notices.js';

export interface Input {
  /** `-` is standard input. */
  path: string;
  /** The header or label that is read with it. */
  header?: string;
  /** Another data file that the header describes. It is looked for only before a removal. */
  headerAlsoOf?: string;
  /** Met while walking a folder, and not named by the user. */
  found?: boolean;
}

/** A form of an error that can cross threads and go into JSON. */
export interface Failure {
  code: string;
  message: string;
}

/** Leave to write some files: each goes to its temporary path first, or straight out if it has none. */
export type Claim = { skip: true } | { refusal: Failure } | { temporaryPaths: (string | undefined)[] };

export interface JobContext {
  notify: Notify;
  /** Told the share that is done, which never falls. */
  progress?(share: number): void;
  signal?: AbortSignal;
  /** For the strips of a large image, this one included. By default, as many as gain. */
  threads?: number;
}

export interface WritingContext extends JobContext {
  claim(paths: string[]): Promise<Claim>;
}

export interface Report<Facts = object> {
  /** What `--json` prints. */
  facts: Facts;
  /** The job has something to report, and failed all the same. */
  failure?: Failure;
  /** For people, where the facts do not say it all. Not yet made safe for a terminal. */
  lines?: string[];
}

export interface Skipped {
  /** Why nothing was done. */
  skipped: string;
  output?: string;
}

export function skipped(reason: string, output?: string): Report<Skipped> {
  return { facts: { output, skipped: reason } };
}

export function displayName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof RiceletError) return { code: error.code, message: error.message };
  const message = error instanceof Error ? error.message : String(error);
  return { code: 'INTERNAL', message: `An unexpected fault stopped ricelet (${message}). Please report it.` };
}

export function errorOf({ code, message }: Failure): RiceletError {
  return new RiceletError(code as ErrorCode, message);
}

/** Closes what was opened, however `use` ends. */
export async function closing<T extends { close(): Promise<void> }, Result>(
  opening: T | Promise<T>,
  use: (opened: T) => Promise<Result>,
): Promise<Result> {
  const opened = await opening;
  try {
    return await use(opened);
  } finally {
    await opened.close();
  }
}
