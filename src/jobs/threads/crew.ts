// Threads that work through one run of strips together. Each takes the next strip from a counter in
// shared memory, and reads and writes it itself, so that no thread waits on another for its bytes.
import {
  allocateSamples,
  bytesPerSample,
  type ImageShape,
  type SampleArray,
  sampleArrayClass,
} from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { readAt, writeAt } from '../../core/io/descriptor.js';
import { attempt } from '../../core/io/system-error.js';
import type { Strips } from '../../core/strips.js';
import type { Digester } from '../digest.js';
import type { Source } from '../source.js';
import { workers } from './pool.js';

/** Places in a run's `state`. `changes` is what a thread waits on. */
export const State = { nextStrip: 0, stopped: 1, changes: 2, kibibytesRead: 3, length: 4 } as const;

export interface Run {
  state: Int32Array;
  /** Strips `first` up to `end`. */
  first: number;
  end: number;
}

/** Rows that only the main thread can read or write pass through shared memory, in runs of about this size. */
const SHARED_BYTES = 2 ** 25;

export function newRun(first: number, end: number): Run {
  const state = new Int32Array(new SharedArrayBuffer(4 * State.length));
  state[State.nextStrip] = first;
  return { state, first, end };
}

/** Undefined once there is none, or another thread has failed. */
export function takeStrip({ state, end }: Run): number | undefined {
  const index = Atomics.add(state, State.nextStrip, 1);
  return index < end && !Atomics.load(state, State.stopped) ? index : undefined;
}

export function announceChange({ state }: Run): void {
  Atomics.add(state, State.changes, 1);
  Atomics.notify(state, State.changes);
}

export function stripsInSharedRun(strips: Strips, threads: number): number {
  const bytes = strips.mostSamples * bytesPerSample(strips.shape.bitDepth);
  return Math.min(strips.count, threads * Math.max(1, Math.floor(SHARED_BYTES / (bytes * threads))));
}

export function sharedMemoryFor(strips: Strips, count: number): SharedArrayBuffer {
  return new SharedArrayBuffer(count * strips.mostSamples * bytesPerSample(strips.shape.bitDepth));
}

/** The room for strip `place` of a run: in the shared memory if there is any, or else this thread's own. */
export function stripRoom(
  shape: ImageShape,
  mostSamples: number,
  memory: SharedArrayBuffer | undefined,
): (place: number, rows: number) => SampleArray {
  let own: SampleArray | undefined;
  return (place, rows) => {
    const length = rows * shape.width * shape.bands;
    if (memory)
      return new (sampleArrayClass(shape))(
        memory,
        place * mostSamples * bytesPerSample(shape.bitDepth),
        length,
      );
    own ??= allocateSamples(shape, mostSamples);
    return own.subarray(0, length);
  };
}

export interface SharedFile {
  descriptor: number;
  /** For messages. */
  name: string;
}

export function sharedSource(
  { descriptor, name }: SharedFile,
  size: number,
  run: Run,
  digester?: Digester,
): ByteSource {
  return {
    size,
    async read(offset, target) {
      const count = attempt(`read ${name}`, () => readAt(descriptor, offset, target));
      digester?.add(offset, target.subarray(0, count));
      Atomics.add(run.state, State.kibibytesRead, count >>> 10);
      return count;
    },
    makeSeekable: async () => size,
    close: async () => {},
  };
}

export function sharedSink(
  { descriptor, name }: SharedFile,
  digester?: Digester,
): ByteSink & { size: number } {
  return {
    size: 0,
    async write(offset, bytes) {
      this.size = Math.max(this.size, offset + bytes.length);
      digester?.replace(offset, bytes);
      attempt(`write ${name}`, () => writeAt(descriptor, offset, bytes));
    },
    makeSeekable: async () => {},
  };
}

/**
 * Does `work` on this thread, and the call `name` on each worker that comes up in time. It returns only
 * when all have stopped, so that the files can then be closed.
 */
export async function runTogether<Task extends Run, Result>(
  name: string,
  task: Task,
  threads: number,
  source: Source,
  work: (task: Task, betweenStrips: () => Promise<void>) => Promise<Result>,
): Promise<Result[]> {
  const shares: Promise<Result>[] = [];
  let isOpen = true;
  const join = (share: Promise<Result>): void => {
    shares.push(share);
    share.catch(() => {
      Atomics.store(task.state, State.stopped, 1);
      announceChange(task);
    });
  };
  for (const worker of workers(threads - 1))
    void worker.ready.then((isUp) => isUp && isOpen && !worker.hasEnded && join(worker.call(name, task)));
  const own = work(task, () => source.countRead(1024 * Atomics.exchange(task.state, State.kibibytesRead, 0)));
  join(own);
  await own.catch(() => {});
  isOpen = false;
  await Promise.allSettled(shares);
  await own;
  return Promise.all(shares);
}
