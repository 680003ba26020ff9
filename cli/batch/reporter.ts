import type { Input } from '../inputs.js';
import { displayName, notice, printFailure } from '../messages.js';
import { formatCount, jsonLine, type ProgressBar, plain } from '../terminal.js';
import type { Outcome } from './task.js';

export interface ReportFlags {
  json?: boolean;
  quiet?: boolean;
  /** Then reports go to standard error. */
  dataOnStdout?: boolean;
}

/** Prints outcomes in the order of the inputs, whatever order they end in. */
export class Reporter {
  readonly #inputs: readonly Input[];
  readonly #flags: ReportFlags;
  readonly #bar: ProgressBar;
  readonly #waiting = new Map<number, Outcome>();
  readonly #totals = { done: 0, skipped: 0, failed: 0, read: 0, written: 0 };
  readonly #startedAt = performance.now();
  #next = 0;

  constructor(inputs: readonly Input[], flags: ReportFlags, bar: ProgressBar) {
    this.#inputs = inputs;
    this.#flags = flags;
    this.#bar = bar;
  }

  add(index: number, outcome: Outcome): void {
    this.#waiting.set(index, outcome);
    for (let ready = this.#waiting.get(this.#next); ready; ready = this.#waiting.get(this.#next)) {
      this.#waiting.delete(this.#next);
      this.#print(this.#inputs[this.#next++].path, ready);
    }
  }

  finish(): void {
    this.#bar.clear();
    if (this.#flags.quiet || this.#flags.json || (this.#inputs.length === 1 && !this.#inputs[0].found))
      return;
    const { done, skipped, failed, read, written } = this.#totals;
    const sizes = written > 0 ? `; ${formatCount(read)} bytes in, ${formatCount(written)} out` : '';
    const seconds = ((performance.now() - this.#startedAt) / 1000).toFixed(1);
    this.#write(
      `${this.#inputs.length} ${this.#inputs.length === 1 ? 'file' : 'files'}: ${done} done, ${skipped} skipped, ${failed} failed${sizes}; ${seconds} s\n`,
    );
  }

  #print(path: string, { lines, facts, notices, failure, skipped, bytes }: Outcome): void {
    this.#totals[failure ? 'failed' : skipped ? 'skipped' : 'done']++;
    this.#totals.read += bytes?.read ?? 0;
    this.#totals.written += bytes?.written ?? 0;
    this.#bar.clear();
    for (const text of notices) notice(path, text);
    if (this.#flags.json) {
      this.#write(jsonLine({ input: path, ok: !failure, ...facts, notices, error: failure }));
    } else if (lines.length > 0 && (!this.#flags.quiet || failure)) {
      this.#write(`${plain(displayName(path))}: ${lines.map(plain).join('\n')}\n`);
    }
    if (failure) printFailure(path, failure);
  }

  #write(text: string): void {
    (this.#flags.dataOnStdout ? process.stderr : process.stdout).write(text);
  }
}
