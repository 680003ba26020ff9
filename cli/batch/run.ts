// Runs a command's tasks, on as many threads as pay, and reports them in the order of the inputs.
import { availableParallelism } from 'node:os';
import { type Input, statOf } from '../inputs.js';
import { ProgressBar } from '../terminal.js';
import { Claims, type OutputPolicy } from './claims.js';
import { Reporter, type ReportFlags } from './reporter.js';
import { type Claim, runTask, type Task } from './task.js';
import type { Threads } from './threads.js';

export interface BatchFlags extends OutputPolicy, ReportFlags {
  threads?: number;
}

export interface BatchPlan {
  /** About how long one thread takes for a byte of an input. */
  nanosecondsPerByte(input: Input): number;
  /** Whether the strips of this input can go to several threads. */
  splits(input: Input): boolean;
  /** Outputs that are known before any work, so that the first input to want a name gets it. */
  outputsOf?(input: Input): string[];
}

/** For the commands that read compressed files. A CCSDS 122 stream can only be decoded in order. */
export const compressedInputs: BatchPlan = {
  nanosecondsPerByte: ({ path }) => (/\.c122$/i.test(path) ? 25 : 5),
  splits: ({ path }) => !/\.c122$/i.test(path),
};

/** Starting a worker and warming it up takes about half of this. */
const MIN_THREADED_NANOSECONDS = 200e6;
const NANOSECONDS_PER_FILE = 1e6;
/** The main thread's reading and writing cannot feed more, and each costs memory. */
const MAX_STRIP_THREADS = 4;

/** `threads` counts the main thread. */
async function startThreads(threads: number): Promise<Threads | undefined> {
  return threads > 1 ? (await import('./threads.js')).Threads.start(threads - 1) : undefined;
}

export async function runBatch(tasks: Task[], flags: BatchFlags, plan: BatchPlan): Promise<void> {
  const inputs = tasks.map(({ input }) => input);
  const claims = new Claims(inputs, flags);
  for (const input of inputs) if (plan.outputsOf) claims.reserve(input, plan.outputsOf(input));
  const sizes = inputs.map(({ path }) => statOf(path === '-' ? '/dev/stdin' : path)?.size ?? 0);
  const costs = inputs.map(
    (input, index) => NANOSECONDS_PER_FILE + sizes[index] * plan.nanosecondsPerByte(input),
  );
  const totalCost = costs.reduce((sum, cost) => sum + cost, 0);
  const threads = flags.threads || (totalCost < MIN_THREADED_NANOSECONDS ? 1 : availableParallelism());
  const bar = new ProgressBar();
  const reporter = new Reporter(inputs, flags, bar);
  const shares = inputs.map(() => 0);
  let costDone = 0;

  async function run(index: number, runOn: typeof runTask, runner?: Threads): Promise<void> {
    const input = inputs[index];
    const advance = (share: number): void => {
      costDone += Math.max(0, share - shares[index]) * costs[index];
      shares[index] = Math.max(share, shares[index]);
      if (!flags.quiet) bar.update(costDone / totalCost, input.path);
    };
    const outcome = await runOn(tasks[index], {
      runner,
      claim: async (paths): Promise<Claim> => claims.claim(input, paths),
      progress(share) {
        advance(share);
        return new Promise(setImmediate);
      },
    });
    claims.release(input);
    advance(1);
    reporter.add(index, outcome);
  }

  // An input that is more than a thread's fair share has its strips spread; the rest go out whole.
  const isLarge = (index: number): boolean =>
    threads > 1 &&
    plan.splits(inputs[index]) &&
    (inputs.length === 1 || costs[index] > Math.max(totalCost / threads, MIN_THREADED_NANOSECONDS));
  const waiting = inputs.flatMap((_, index) => (isLarge(index) ? [] : [index])).reverse();
  if (waiting.length < inputs.length) {
    const pool = await startThreads(Math.min(threads, MAX_STRIP_THREADS));
    for (const index of inputs.keys()) if (isLarge(index)) await run(index, runTask, pool);
    await pool?.close();
  }

  const usesStandardStreams = flags.dataOnStdout || inputs.some(({ path }) => path === '-');
  const pool = await startThreads(usesStandardStreams ? 1 : Math.min(threads, waiting.length));
  async function drain(runOn: typeof runTask): Promise<void> {
    for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) await run(index, runOn);
  }
  const onWorkers: Promise<void>[] = [];
  pool?.ready.then((isUp) => {
    for (let lane = 0; isUp && lane < pool.capacity; lane++)
      onWorkers.push(drain((task, context) => pool.runTask(task, context)));
  });
  await drain(runTask);
  await Promise.all(onWorkers);
  await pool?.close();
  reporter.finish();
}
