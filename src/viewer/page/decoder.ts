import type { Calls, Reply, Request } from '../protocol.js';

/** The worker's bundle, which the build puts here. */
declare const WORKER_SOURCE: string;

/** From a blob, since a page on file:// may load no script by address. */
const workerAddress = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

interface Waiter {
  resolve(result: never): void;
  reject(error: Error): void;
  progress?(share: number): void;
}

/** A worker, and the calls that it has yet to answer. Once it is stopped they are never answered. */
export class DecoderThread {
  readonly #worker = new Worker(workerAddress);
  readonly #waiters = new Map<number, Waiter>();
  #nextId = 0;

  constructor() {
    this.#worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      const waiter = this.#waiters.get(reply.id);
      if ('progress' in reply) return waiter?.progress?.(reply.progress);
      this.#waiters.delete(reply.id);
      if ('error' in reply) waiter?.reject(new Error(reply.error));
      else waiter?.resolve(reply.result as never);
    };
    this.#worker.onerror = () => {
      for (const { reject } of this.#waiters.values())
        reject(new Error('The decoder could not run. Use a current browser.'));
    };
  }

  call<Name extends keyof Calls>(
    name: Name,
    argument: Parameters<Calls[Name]>[0],
    progress?: Waiter['progress'],
  ): Promise<ReturnType<Calls[Name]>> {
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      this.#waiters.set(id, { resolve, reject, progress });
      this.#worker.postMessage({ id, name, argument } satisfies Request);
    });
  }

  stop(): void {
    this.#worker.terminate();
  }
}
