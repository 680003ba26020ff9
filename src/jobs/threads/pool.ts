// This process's worker threads. They never keep it alive while idle, and end after a while of that.
import { Worker } from 'node:worker_threads';
import { isSpeakingOfFlags } from '../../core/wording.js';
import { errorOf, type Failure } from '../job.js';

/** To a worker: a call, or the answer to its question. */
export type Request = { id: number } & ({ name: string; payload: unknown } | { answer: unknown });
/** From a worker. A question wants an answer, and news does not. */
export type Reply = { id: number } & (
  | { result: unknown }
  | { failure: Failure }
  | { question: unknown }
  | { news: unknown }
);

export interface Listener {
  answer?(question: never): unknown;
  hear?(news: never): void;
}

interface Call extends Listener {
  resolve(result: never): void;
  reject(error: unknown): void;
}

const IDLE_MS = 2000;

/** Set in the command's bundle, which the library's workers run too: it starts far sooner than its modules. */
declare const RICELET_FOLDER: string | undefined;

function workerEntry(): string | URL {
  return typeof RICELET_FOLDER === 'string'
    ? `${RICELET_FOLDER}/worker.js`
    : new URL('../../../bin/worker.js', import.meta.url);
}

export class PoolWorker {
  /** False if it could not start, which leaves the work to the other threads. */
  readonly ready: Promise<boolean>;
  readonly #thread: Worker | undefined;
  readonly #calls = new Map<number, Call>();
  #nextId = 0;
  #ended: unknown;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor() {
    try {
      this.#thread = new Worker(workerEntry(), {
        workerData: { speaksOfFlags: isSpeakingOfFlags() },
        execArgv: [],
      })
        .on('message', (reply: Reply) => this.#receive(reply))
        .on('error', (error) => this.#end(error))
        .on('exit', () => this.#end(new Error('a worker thread ended')));
    } catch (error) {
      this.#ended = error;
    }
    this.ready = this.call('ready', undefined).then(
      () => true,
      () => false,
    );
    // Nobody waits for a start, so the process may end before it.
    this.#thread?.unref();
  }

  get hasEnded(): boolean {
    return this.#ended !== undefined;
  }

  call<Result>(name: string, payload: unknown, listener: Listener = {}): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#ended) return reject(this.#ended);
      const id = this.#nextId++;
      this.#calls.set(id, { ...listener, resolve, reject });
      clearTimeout(this.#idleTimer);
      this.#thread?.ref();
      this.#thread?.postMessage({ id, name, payload } satisfies Request);
    });
  }

  /** Keeps it from ending as idle. */
  touch(): void {
    this.#idleTimer?.refresh();
  }

  #receive(reply: Reply): void {
    const { id } = reply;
    const call = this.#calls.get(id);
    if ('question' in reply) {
      this.#thread?.postMessage({ id, answer: call?.answer?.(reply.question as never) } satisfies Request);
    } else if ('news' in reply) {
      call?.hear?.(reply.news as never);
    } else {
      this.#calls.delete(id);
      if (this.#calls.size === 0) this.#rest();
      if ('failure' in reply) call?.reject(errorOf(reply.failure));
      else call?.resolve(reply.result as never);
    }
  }

  #rest(): void {
    this.#thread?.unref();
    this.#idleTimer = setTimeout(() => {
      if (this.#calls.size > 0) return;
      this.#end(new Error('a worker thread was idle'));
      void this.#thread?.terminate();
    }, IDLE_MS).unref();
  }

  #end(error: unknown): void {
    this.#ended ??= error;
    for (const call of this.#calls.values()) call.reject(error);
    this.#calls.clear();
  }
}

let pool: PoolWorker[] = [];

/** Starts as many as are missing. */
export function workers(count: number): PoolWorker[] {
  pool = pool.filter((worker) => !worker.hasEnded);
  while (pool.length < count) pool.push(new PoolWorker());
  for (const worker of pool) worker.touch();
  return pool.slice(0, count);
}
