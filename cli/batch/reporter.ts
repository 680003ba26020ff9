import { counted } from '../../src/core/wording.js';
import type { CompressFacts } from '../../src/jobs/compress.js';
import { displayName } from '../../src/jobs/job.js';
import { type Job, type Outcome, resultOf } from '../../src/jobs/table.js';
import { notice, printFailure, writeText } from '../messages.js';
import type { ProgressBar } from '../progress-bar.js';
import { describeTransfer, linesOf, transferOf } from '../results.js';
import { jsonLine, plain } from '../terminal.js';

export interface ReportFlags {
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
  /** Then reports go to standard error. */
  dataOnStdout?: boolean;
}

interface Ended {
  outcome: Outcome;
  seconds: number;
}

/** Prints outcomes in the order of the inputs, whatever order they end in. */
export class Reporter {
  readonly #jobs: readonly Job[];
  readonly #flags: ReportFlags;
  readonly #bar: ProgressBar;
  readonly #waiting = new Map<number, Ended>();
  readonly #counts = { done: 0, skipped: 0, failed: 0, grew: 0, 'not exact': 0, 'not removed': 0 };
  readonly #transfer = { read: 0, written: 0 };
  readonly #startedAt = performance.now();
  #next = 0;

  constructor(jobs: readonly Job[], flags: ReportFlags, bar: ProgressBar) {
    this.#jobs = jobs;
    this.#flags = flags;
    this.#bar = bar;
  }

  add(index: number, ended: Ended): void {
    this.#waiting.set(index, ended);
    for (let ready = this.#waiting.get(this.#next); ready; ready = this.#waiting.get(this.#next)) {
      this.#waiting.delete(this.#next);
      const job = this.#jobs[this.#next++];
      this.#count(job, ready.outcome);
      this.#print(job, ready);
    }
  }

  finish(): void {
    this.#bar.clear();
    const { length } = this.#jobs;
    if (this.#flags.quiet || this.#flags.json || (length === 1 && !this.#jobs[0].input.found)) return;
    const counts = Object.entries(this.#counts).flatMap(([name, count], index) =>
      index < 3 || count > 0 ? [`${count} ${name}`] : [],
    );
    const sizes = this.#transfer.written > 0 ? `; ${describeTransfer(this.#transfer)}` : '';
    const seconds = ((performance.now() - this.#startedAt) / 1000).toFixed(1);
    this.#write(`${counted(length, 'file')}: ${counts.join(', ')}${sizes}; ${seconds} s\n`);
  }

  #count({ name }: Job, { facts, failure }: Outcome<Partial<CompressFacts>>): void {
    this.#counts[failure ? 'failed' : 'skipped' in facts ? 'skipped' : 'done']++;
    if (facts.grew) this.#counts.grew++;
    if (name === 'compress' && facts.exact === false) this.#counts['not exact']++;
    if (facts.removed === false) this.#counts['not removed']++;
    const transfer = transferOf(name, facts);
    this.#transfer.read += transfer?.read ?? 0;
    this.#transfer.written += transfer?.written ?? 0;
  }

  #print({ name, input }: Job, { outcome, seconds }: Ended): void {
    const { json, quiet, verbose } = this.#flags;
    const { failure, notices, facts } = outcome;
    this.#bar.clear();
    for (const text of notices) notice(input.path, text);
    if (json) {
      this.#write(jsonLine(resultOf(input, outcome)));
    } else if (!quiet || failure) {
      const lines = linesOf(name, outcome);
      const { read = 0, written = 0 } = transferOf(name, facts) ?? {};
      const speed = read > 0 ? `, ${(Math.max(read, written) / seconds / 1e6).toFixed(1)} MB/s` : '';
      if (verbose && lines.length > 0) lines.push(`  took ${seconds.toFixed(3)} s${speed}`);
      if (lines.length > 0)
        this.#write(`${plain(displayName(input.path))}: ${lines.map(plain).join('\n')}\n`);
    }
    if (failure) printFailure(input.path, failure);
  }

  #write(text: string): void {
    writeText(this.#flags.dataOnStdout ? 'stderr' : 'stdout', text);
  }
}
