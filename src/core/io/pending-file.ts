import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  futimesSync,
  linkSync,
  lstatSync,
  openSync,
  renameSync,
  unlinkSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { RiceletError } from '../errors.js';
import { option } from '../wording.js';
import type { ByteSink } from './byte-sink.js';
import { readAt, writeAt } from './descriptor.js';
import { nativePath } from './paths.js';
import { attempt, systemError } from './system-error.js';

export interface PendingFileOptions {
  overwrite?: boolean;
  /** The file takes the mode, the group where that is allowed, and any time of modification. */
  attributes?: { mode: number; gid: number; mtimeMs?: number };
  /** Have the bytes and the name on the disk, and not only in its cache, when `commit` returns. */
  flush?: boolean;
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
    `${path} already exists. Choose another name, or replace it with ${option('overwrite')}.`,
  );
}

export function removeQuietly(path: string): void {
  ifAllowed(() => unlinkSync(nativePath(path)));
}

/** For what some file systems, and most users, cannot do. */
function ifAllowed(change: () => void): void {
  try {
    change();
  } catch {}
}

function takeAttributes(
  descriptor: number,
  { mode, gid, mtimeMs }: NonNullable<PendingFileOptions['attributes']>,
): void {
  ifAllowed(() => fchownSync(descriptor, -1, gid));
  // Another group than the input's gets no more than everyone does.
  const isSameGroup = fstatSync(descriptor).gid === gid;
  ifAllowed(() => fchmodSync(descriptor, mode & (isSameGroup ? 0o777 : 0o707 | ((mode & 7) << 3))));
  // Node cuts the time to microseconds, so a little is added against rounding. As text, it may be before 1970.
  if (mtimeMs !== undefined)
    ifAllowed(() => futimesSync(descriptor, new Date(), String(mtimeMs / 1000 + 4e-7)));
}

function flushFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(nativePath(folder), 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A file that takes its final name only once it is complete. End it with `commit` or `discard`. */
export class PendingFile implements ByteSink {
  readonly #path: string;
  readonly #temporaryPath: string;
  readonly #options: PendingFileOptions;
  readonly #action: string;
  #descriptor: number | undefined;
  #isGone = false;

  constructor(path: string, options: PendingFileOptions = {}) {
    this.#path = path;
    this.#temporaryPath = options.temporaryPath ?? temporaryPathFor(path);
    this.#options = options;
    this.#action = `write ${path}`;
    this.#refuseToReplace();
    // Private until it is complete, so that a private input is never readable through it.
    const mode = options.attributes && 0o600;
    this.#descriptor = attempt(this.#action, () => openSync(nativePath(this.#temporaryPath), 'wx+', mode));
  }

  get descriptor(): number | undefined {
    return this.#descriptor;
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    return attempt(this.#action, () => readAt(this.#descriptor as number, offset, target));
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    attempt(this.#action, () => writeAt(this.#descriptor as number, offset, bytes));
  }

  async makeSeekable(): Promise<void> {}

  commit(): void {
    try {
      const { attributes, flush, overwrite } = this.#options;
      if (attributes) takeAttributes(this.#descriptor as number, attributes);
      if (flush) fsyncSync(this.#descriptor as number);
      this.#close();
      if (overwrite || !this.#link()) renameSync(nativePath(this.#temporaryPath), nativePath(this.#path));
      if (flush) flushFolder(dirname(this.#path));
    } catch (cause) {
      throw systemError(this.#action, cause);
    } finally {
      this.discard();
    }
  }

  discard(): void {
    this.#close();
    if (!this.#isGone) removeQuietly(this.#temporaryPath);
    this.#isGone = true;
  }

  /** Unlike a rename, a link fails if the name was taken meanwhile. Not every file system has links. */
  #link(): boolean {
    try {
      linkSync(nativePath(this.#temporaryPath), nativePath(this.#path));
      return true;
    } catch {
      this.#refuseToReplace();
      return false;
    }
  }

  #refuseToReplace(): void {
    if (
      !this.#options.overwrite &&
      attempt(this.#action, () => lstatSync(nativePath(this.#path), { throwIfNoEntry: false }))
    ) {
      throw outputExists(this.#path);
    }
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
