import type { JobContext } from './job.js';

/** Often enough that other threads do not wait long for an answer from this one. */
const TURN_MS = 4;

let lastTurn = 0;

/** A job's reads and writes never wait. So now and then this lets signals, timers and messages through. */
export async function letEventsRun({ signal }: Pick<JobContext, 'signal'>): Promise<void> {
  if (performance.now() - lastTurn > TURN_MS) {
    await new Promise(setImmediate);
    lastTurn = performance.now();
  }
  signal?.throwIfAborted();
}

/** The context for one of `count` equal passes of a job. */
export function passOf<Context extends JobContext>(context: Context, index: number, count: number): Context {
  return { ...context, progress: (share) => context.progress?.((index + share) / count) };
}
