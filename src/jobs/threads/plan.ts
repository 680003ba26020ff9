// Decides when threads pay. It loads none of their code, which would slow the start of a small job.
import { availableParallelism } from 'node:os';
import { bytesPerSample, sampleCount } from '../../core/image.js';
import type { Strips } from '../../core/strips.js';
import type { JobContext } from '../job.js';

export const MAX_THREADS = 256;
/** Starting a worker and warming it up takes about half of this. */
export const MIN_THREADED_NANOSECONDS = 200e6;
/** Each thread holds a strip and an engine of its own, so more have to be asked for. */
const DEFAULT_STRIP_THREADS = 4;

function threadsFor(nanoseconds: number, { threads }: Pick<JobContext, 'threads'>): number {
  return (
    threads ||
    (nanoseconds < MIN_THREADED_NANOSECONDS ? 1 : Math.min(availableParallelism(), DEFAULT_STRIP_THREADS))
  );
}

/** The count includes this thread. */
export function threadsForImage(
  { shape, count }: Strips,
  nanosecondsPerByte: number,
  context: JobContext,
): number {
  const bytes = sampleCount(shape) * bytesPerSample(shape.bitDepth);
  return Math.min(count, threadsFor(bytes * nanosecondsPerByte, context));
}

/** Starts the workers of a job that looks long, so that they come up while it reads its headers. */
export async function warmUpThreads(nanoseconds: number, context: JobContext): Promise<void> {
  const threads = nanoseconds < MIN_THREADED_NANOSECONDS ? 1 : threadsFor(nanoseconds, context);
  if (threads > 1) (await import('./pool.js')).workers(threads - 1);
}
