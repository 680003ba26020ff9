// Runs a command's jobs, on as many threads as pay, and reports them in the order of the inputs.
import { availableParallelism } from 'node:os';
import { statOf } from '../../src/core/io/paths.js';
import { formatNamed, formatOfPath } from '../../src/formats/table.js';
import { Claims } from '../../src/jobs/claims.js';
import type { JobContext } from '../../src/jobs/job.js';
import {
  failed,
  type Job,
  type JobName,
  type Outcome,
  runJob,
  type SettingsOf,
} from '../../src/jobs/table.js';
import { MIN_THREADED_NANOSECONDS } from '../../src/jobs/threads/plan.js';
import type { ListedInput } from '../inputs.js';
import { ProgressBar } from '../progress-bar.js';
import { Reporter, type ReportFlags } from './reporter.js';

export interface BatchFlags extends ReportFlags {
  threads?: number;
  force?: boolean;
  skipExisting?: boolean;
  outDir?: string;
}

export interface Batch<Name extends JobName> {
  name: Name;
  settingsOf(input: ListedInput): SettingsOf<Name>;
  /** About how long one thread takes for a byte of an input, and whether its strips can go to several. */
  costOf(input: ListedInput): { nanosecondsPerByte: number; splits: boolean };
  /** An output that is known before any work, so that the first input to want a name gets it. */
  outputOf?(input: ListedInput): string;
}

/** For the commands that read compressed files. */
export function decodingCost({ path }: ListedInput): ReturnType<Batch<JobName>['costOf']> {
  const format = formatOfPath(path) ?? formatNamed();
  return { nanosecondsPerByte: format.cost().decode, splits: format.strips !== undefined };
}

const NANOSECONDS_PER_FILE = 1e6;
/** Further jobs keep a worker busy until the main thread gets round to it. */
const JOBS_PER_WORKER = 3;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGXCPU', 'SIGUSR2', 'SIGALRM'] as const;

type Runner = (
  job: Job,
  context: Required<Pick<JobContext, 'progress'>> & {
    claim: (paths: string[]) => ReturnType<Claims['claim']>;
  },
) => Promise<Outcome>;

function onThisThread(threads: number | undefined): Runner {
  return (job, { claim, progress }) =>
    runJob(job, { threads, progress, claim: async (paths) => claim(paths) });
}

function cleanUpOnSignals(claims: Claims): void {
  process.on('exit', () => claims.abandonAll());
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      claims.abandonAll();
      // Only now, or a second Ctrl-C would cut the clean-up short.
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    });
  }
}

export async function runBatch<Name extends JobName>(
  inputs: ListedInput[],
  flags: BatchFlags,
  batch: Batch<Name>,
): Promise<void> {
  const sizes = inputs.map(({ path }) => statOf(path === '-' ? '/dev/stdin' : path)?.size ?? 0);
  const costs = inputs.map(
    (input, index) => NANOSECONDS_PER_FILE + sizes[index] * batch.costOf(input).nanosecondsPerByte,
  );
  const totalCost = costs.reduce((sum, cost) => sum + cost, 0);
  const threads = flags.threads || (totalCost < MIN_THREADED_NANOSECONDS ? 1 : availableParallelism());
  // An input that is more than a thread's fair share has its strips spread; the rest go out whole.
  const isLarge = (index: number): boolean =>
    inputs.length === 1 ||
    (batch.costOf(inputs[index]).splits &&
      costs[index] > Math.max(totalCost / threads, MIN_THREADED_NANOSECONDS));
  const waiting = inputs.flatMap((_, index) => (isLarge(index) ? [] : [index])).reverse();
  const usesStandardStreams = flags.dataOnStdout || inputs.some(({ path }) => path === '-');
  const workerCount = usesStandardStreams ? 0 : Math.min(threads, waiting.length) - 1;
  const pool = workerCount > 0 ? await import('../../src/jobs/threads/pool.js') : undefined;
  pool?.workers(workerCount);

  const jobs = inputs.map((input): Job => ({ name: batch.name, input, settings: batch.settingsOf(input) }));
  const claims = new Claims(inputs, {
    ...flags,
    overwrite: flags.force,
    makesFolders: flags.outDir !== undefined,
  });
  cleanUpOnSignals(claims);
  for (const input of inputs) if (batch.outputOf) claims.reserve(input, batch.outputOf(input));
  const bar = new ProgressBar(sizes.reduce((sum, size) => sum + size, 0));
  const reporter = new Reporter(jobs, flags, bar);
  let costDone = 0;

  async function run(index: number, runner: Runner): Promise<void> {
    const input = inputs[index];
    const startedAt = performance.now();
    let done = 0;
    const progress = (share: number): void => {
      costDone += Math.max(0, share - done) * costs[index];
      done = Math.max(share, done);
      if (!flags.quiet) bar.update(costDone / totalCost, input.path);
    };
    const outcome = input.failure
      ? { facts: {}, failure: input.failure, notices: [] }
      : await runner(jobs[index], { progress, claim: (paths) => claims.claim(input, paths) }).catch(failed);
    claims.release(input, outcome.failure !== undefined);
    progress(1);
    reporter.add(index, { outcome, seconds: (performance.now() - startedAt) / 1000 });
  }

  async function drain(runner: Runner, hasEnded = (): boolean => false): Promise<void> {
    while (waiting.length > 0 && !hasEnded()) await run(waiting.pop() as number, runner);
  }

  for (const index of inputs.keys()) if (isLarge(index)) await run(index, onThisThread(flags.threads));
  // The main thread works too, and gives a worker nothing until it is up, so its start delays nothing.
  const onWorkers: Promise<void>[] = [];
  for (const worker of pool?.workers(workerCount) ?? []) {
    const runner: Runner = (job, { claim, progress }) =>
      worker.call('job', job, { answer: claim, hear: progress });
    void worker.ready.then(() => {
      for (let lane = 0; lane < JOBS_PER_WORKER; lane++) onWorkers.push(drain(runner, () => worker.hasEnded));
    });
  }
  await drain(onThisThread(1));
  await Promise.all(onWorkers);
  reporter.finish();
}
