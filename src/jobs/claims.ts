// The register of a run's outputs. It is why two inputs never write one file, why no input is
// overwritten, and how an interrupted run finds its temporary files.
import { lstatSync, mkdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { RiceletError } from '../core/errors.js';
import { nativePath, pathOfBytes, statOf } from '../core/io/paths.js';
import { outputExists, removeQuietly, temporaryPathFor } from '../core/io/pending-file.js';
import { attempt } from '../core/io/system-error.js';
import { forAudience } from '../core/wording.js';
import { type Claim, displayName, failureOf, type Input } from './job.js';

export interface OutputPolicy {
  overwrite?: boolean;
  skipExisting?: boolean;
  makesFolders?: boolean;
}

/** The same for every name of one file: links, and other spellings of its path. */
export function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(nativePath(path), { bigint: true });
    if (ino !== 0n) return `${dev}:${ino}`;
  } catch {
    // What cannot be examined is known by its path alone.
  }
  return resolve(path);
}

/** Returns a check that throws for an output that is one of the inputs. */
export function inputGuard(inputs: readonly Input[]): (output: string) => void {
  const paths = inputs.flatMap(({ path, header }) => [
    path === '-' ? '/dev/stdin' : path,
    ...(header ? [header] : []),
  ]);
  const identities = new Set(paths.map(identityOf));
  return (output) => {
    if (output === '-' || !identities.has(identityOf(output))) return;
    throw new RiceletError(
      'OUTPUT_EXISTS',
      `${output} is an input, and ricelet never overwrites one. Choose another output name.`,
    );
  };
}

/** Standard output, /dev/null, a named pipe and the like are written to, never replaced. */
export function isStream(path: string): boolean {
  const status = path === '-' ? undefined : statOf(path);
  return path === '-' || (status !== undefined && !status.isFile() && !status.isDirectory());
}

export class Claims {
  readonly #policy: OutputPolicy;
  readonly #inputs: readonly Input[];
  readonly #owners = new Map<string, Input>();
  readonly #realFolders = new Map<string, string>();
  readonly #temporaryPaths = new Map<Input, string[]>();
  #refuseInput: ((output: string) => void) | undefined;

  constructor(inputs: readonly Input[], policy: OutputPolicy) {
    this.#inputs = inputs;
    this.#policy = policy;
  }

  /** Gives an input first call on a name, whichever job comes to claim it first. */
  reserve(input: Input, path: string): void {
    if (!this.#owners.has(resolve(path))) this.#owners.set(resolve(path), input);
  }

  claim(input: Input, paths: string[]): Claim {
    try {
      for (const path of paths) if (path !== '-') this.#takeName(input, path);
      const files = paths.filter((path) => !isStream(path));
      const taken = files.filter((path) => this.#isTaken(path));
      if (this.#policy.skipExisting && taken.length === paths.length) return { skip: true };
      if (taken.length > 0) {
        this.#refuseInput ??= inputGuard(this.#inputs);
        taken.forEach(this.#refuseInput);
        if (!this.#policy.overwrite) throw outputExists(taken[0]);
      }
      const temporaryPaths = paths.map((path) => (files.includes(path) ? temporaryPathFor(path) : undefined));
      this.#temporaryPaths.set(
        input,
        temporaryPaths.filter((path) => path !== undefined),
      );
      return { temporaryPaths };
    } catch (error) {
      return { refusal: failureOf(error) };
    }
  }

  /** Call when a job has ended. One that `failed` may have left its temporary files. */
  release(input: Input, failed: boolean): void {
    if (failed) this.#temporaryPaths.get(input)?.forEach(removeQuietly);
    this.#temporaryPaths.delete(input);
  }

  abandonAll(): void {
    for (const input of [...this.#temporaryPaths.keys()]) this.release(input, true);
  }

  #realFolderOf(path: string): string {
    const folder = dirname(path);
    if (!this.#realFolders.has(folder)) {
      if (this.#policy.makesFolders)
        attempt(`make the folder ${folder}`, () => mkdirSync(nativePath(folder), { recursive: true }));
      const real = attempt(`write ${path}`, () => realpathSync.native(nativePath(folder), 'buffer'));
      this.#realFolders.set(folder, pathOfBytes(real));
    }
    return this.#realFolders.get(folder) as string;
  }

  #takeName(input: Input, path: string): void {
    const key = join(this.#realFolderOf(path), basename(path));
    const owner = [resolve(path), key]
      .map((name) => this.#owners.get(name))
      .find((other) => other && other !== input);
    if (!owner) {
      this.#owners.set(key, input);
      return;
    }
    throw new RiceletError(
      'OUTPUT_EXISTS',
      `${path} is also the output of ${displayName(owner.path)}. Run the two apart, with different outputs.`,
    );
  }

  #isTaken(path: string): boolean {
    const status = attempt(`write ${path}`, () => lstatSync(nativePath(path), { throwIfNoEntry: false }));
    if (!path.endsWith('/') && !(status && statOf(path)?.isDirectory())) return status !== undefined;
    throw new RiceletError(
      'IO',
      `${path} is a folder. Name a file${forAudience(', or write into the folder with --out-dir', '')}.`,
    );
  }
}
