import { invalidArgument, wrongValue } from '../errors.js';

export type StreamOf<T> = ReadableStream<T> | AsyncIterable<T> | Iterable<T>;

export interface Puller<T> {
  /** Undefined at the end. Rejects with the signal's reason as soon as it aborts. */
  next(): Promise<T | undefined>;
  /** Rejects if the signal has aborted. Now and then it lets timers and events run, since they may do that. */
  checkAbort(): Promise<void>;
  /** Tells the producer that no more is wanted. */
  cancel(): void;
}

const TURN_MS = 25;

function iteratorOf<T>(stream: StreamOf<T>): AsyncIterator<T> | Iterator<T> {
  if (typeof stream === 'object' && stream !== null && !ArrayBuffer.isView(stream)) {
    // Not every browser can iterate a ReadableStream, and a reader can cancel a pending read.
    if ('getReader' in stream) {
      const reader = stream.getReader();
      return {
        next: () => reader.read() as Promise<IteratorResult<T>>,
        return: async () => ({ done: true, value: await reader.cancel() }),
      };
    }
    if (Symbol.asyncIterator in stream) return stream[Symbol.asyncIterator]();
    if (Symbol.iterator in stream) return stream[Symbol.iterator]();
  }
  throw wrongValue('The input', 'a ReadableStream or an iterable of arrays', stream);
}

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal === undefined || typeof signal?.throwIfAborted === 'function') return;
  throw wrongValue('signal', 'an AbortSignal', signal);
}

/** Rejects with the signal's reason as soon as it aborts. */
export function unlessAborted<T>(work: T | Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  let abort = (): void => {};
  return new Promise<T>((resolve, reject) => {
    abort = () => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    Promise.resolve(work).then(resolve, reject);
  }).finally(() => signal?.removeEventListener('abort', abort));
}

export function pull<T>(stream: StreamOf<T>, signal: AbortSignal | undefined): Puller<T> {
  checkSignal(signal);
  const iterator = iteratorOf(stream);
  let lastTurn = performance.now();

  async function checkAbort(): Promise<void> {
    if (signal && performance.now() - lastTurn > TURN_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      lastTurn = performance.now();
    }
    signal?.throwIfAborted();
  }

  return {
    checkAbort,
    async next() {
      await checkAbort();
      const { done, value } = await unlessAborted(iterator.next(), signal);
      if (!done && value === undefined)
        throw invalidArgument('The input gave undefined in place of an array.');
      return done ? undefined : value;
    },
    cancel() {
      // Not awaited: a producer that is stuck must not hold up an abort.
      Promise.resolve(iterator.return?.()).catch(() => {});
    },
  };
}
