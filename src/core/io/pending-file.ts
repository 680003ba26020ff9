import { closeSync, linkSync, lstatSync, openSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { RiceletError } from '../errors.js';
import type { ByteSink } from './byte-sink.js';
import { writeAt } from './descriptor.js';
import { attempt, systemError } from './system-error.js';

export interface PendingFileOptions {
  overwrite?: boolean;
  /** Permission bits, before the umask. */
  mode?: number;
  /** Where to write until `commit`, for a caller that may have to clean up from another thread. */
  temporaryPath?: string;
}

export function temporaryPathFor(path: string): string {
  const stem = [...basename(path)].slice(0, 40).join('');
  return join(dirname(path), `.${stem}.${Math.random().toString(36).slice(2, 12)}.ricelet-part`);
}

export function outputExists(path: string): RiceletError {
  return new RiceletError(
    'OUTPUT_EXISTS',
    `${path} already exists. Choose another name, or replace it with --force (overwrite in the library).`,
  );
}

/** A file that takes its final name only once it is complete. End it with `commit` or `discard`. */
export class PendingFile implements ByteSink {
  readonly #path: string;
  readonly #temporaryPath: string;
  readonly #overwrite: boolean;
  readonly #action: string;
  #descriptor: number | undefined;

  constructor(path: string, options: PendingFileOptions = {}) {
    this.#path = path;
    this.#temporaryPath = options.temporaryPath ?? temporaryPathFor(path);
    this.#overwrite = options.overwrite ?? false;
    this.#action = `write ${path}`;
    this.#refuseToReplace();
    this.#descriptor = attempt(this.#action, () => openSync(this.#temporaryPath, 'wx', options.mode));
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    attempt(this.#action, () => writeAt(this.#descriptor as number, offset, bytes));
  }

  async makeSeekable(): Promise<void> {}

  commit(): void {
    try {
      this.#close();
      if (this.#overwrite || !this.#link()) renameSync(this.#temporaryPath, this.#path);
    } catch (cause) {
      throw systemError(this.#action, cause);
    } finally {
      this.discard();
    }
  }

  discard(): void {
    this.#close();
    rmSync(this.#temporaryPath, { force: true });
  }

  /** Unlike a rename, a link fails if the name was taken meanwhile. Not every file system has links. */
  #link(): boolean {
    try {
      linkSync(this.#temporaryPath, this.#path);
      return true;
    } catch {
      this.#refuseToReplace();
      return false;
    }
  }

  #refuseToReplace(): void {
    if (!this.#overwrite && attempt(this.#action, () => lstatSync(this.#path, { throwIfNoEntry: false }))) {
      throw outputExists(this.#path);
    }
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
