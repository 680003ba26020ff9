// The main thread's register of outputs. It is why two inputs never write one file, why no input is
// overwritten, and how an interrupted run finds its temporary files.
import { lstatSync, mkdirSync, realpathSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { RiceletError } from '../../src/core/errors.js';
import { outputExists, temporaryPathFor } from '../../src/core/io/pending-file.js';
import { attempt, systemError } from '../../src/core/io/system-error.js';
import { type Input, inputGuard, statOf } from '../inputs.js';
import { displayName, failureOf } from '../messages.js';
import type { Claim } from './task.js';

export interface OutputPolicy {
  force?: boolean;
  skipExisting?: boolean;
  outDir?: string;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGXCPU', 'SIGUSR2', 'SIGALRM'] as const;

export class Claims {
  readonly #policy: OutputPolicy;
  readonly #inputs: readonly Input[];
  readonly #owners = new Map<string, Input>();
  readonly #temporaryPaths = new Map<Input, string[]>();
  #refuseInput: ((output: string) => void) | undefined;

  constructor(inputs: readonly Input[], policy: OutputPolicy) {
    this.#inputs = inputs;
    this.#policy = policy;
    process.on('exit', () => this.#removeAll());
    // Past a file size limit, a write should fail like any other instead of killing the process.
    if (process.platform !== 'win32') process.on('SIGXFSZ', () => {});
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        this.#removeAll();
        // Only now, or a second Ctrl-C would cut the clean-up short.
        process.removeAllListeners(signal);
        process.kill(process.pid, signal);
      });
    }
  }

  /** Gives an input first call on some names, whichever task comes to claim them first. */
  reserve(input: Input, paths: string[]): void {
    for (const path of paths) if (!this.#owners.has(resolve(path))) this.#owners.set(resolve(path), input);
  }

  claim(input: Input, paths: string[]): Claim {
    try {
      const files = paths.filter((path) => path !== '-');
      for (const path of files) this.#takeName(input, path);
      const taken = files.filter((path) => this.#isTaken(path));
      if (this.#policy.skipExisting && taken.length === paths.length) return { skip: true };
      if (taken.length > 0) {
        this.#refuseInput ??= inputGuard(this.#inputs);
        taken.forEach(this.#refuseInput);
        if (!this.#policy.force) throw outputExists(taken[0]);
      }
      const temporaryPaths = paths.map((path) =>
        path === '-' || isDevice(path) ? undefined : temporaryPathFor(path),
      );
      this.#temporaryPaths.set(
        input,
        temporaryPaths.filter((path) => path !== undefined),
      );
      return { temporaryPaths };
    } catch (error) {
      return { refusal: failureOf(error) };
    }
  }

  /** Call when a task has ended, however it did. */
  release(input: Input): void {
    for (const path of this.#temporaryPaths.get(input) ?? []) rmSync(path, { force: true });
    this.#temporaryPaths.delete(input);
  }

  #removeAll(): void {
    for (const input of [...this.#temporaryPaths.keys()]) this.release(input);
  }

  #takeName(input: Input, path: string): void {
    const folder = dirname(path);
    if (this.#policy.outDir !== undefined)
      attempt(`make the folder ${folder}`, () => mkdirSync(folder, { recursive: true }));
    const key = join(
      attempt(`write ${path}`, () => realpathSync.native(folder)),
      basename(path),
    );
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
    if (statOf(path)?.isDirectory() || path.endsWith('/')) {
      throw new RiceletError(
        'IO',
        `${path} is a folder. Name a file, or write into the folder with --out-dir.`,
      );
    }
    try {
      return !isDevice(path) && lstatSync(path, { throwIfNoEntry: false }) !== undefined;
    } catch (error) {
      throw systemError(`write ${path}`, error);
    }
  }
}

/** /dev/null, a named pipe and the like are written to, never replaced. */
function isDevice(path: string): boolean {
  const status = statOf(path);
  return status !== undefined && (status.isCharacterDevice() || status.isFIFO() || status.isSocket());
}
