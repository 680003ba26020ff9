// The worker pool, which takes either whole tasks or the strips of one large image.

import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import type { Tinypool } from 'tinypool';
import { type ErrorCode, RiceletError } from '../../src/errors.js';
import type { TileRunner } from '../../src/rlt/strips.js';
import { type Failure, failureOf } from '../messages.js';
import type { Outcome, Task, TaskContext } from './task.js';

/** From a worker that runs a task, to the main thread. */
export type TaskMessage = { claim: string[] } | { progress: number };

export class Threads implements TileRunner {
  readonly lanes: number;
  readonly #pool: Tinypool;

  private constructor(pool: Tinypool, workers: number) {
    this.#pool = pool;
    this.lanes = workers;
  }

  static async start(workers: number, tasksEach: number): Promise<Threads> {
    const { Tinypool } = await import('tinypool');
    // The bundle that this runs in lies beside the worker's.
    const filename = join(__dirname, 'worker.js');
    const pool = new Tinypool({
      filename,
      minThreads: workers,
      maxThreads: workers,
      concurrentTasksPerWorker: tasksEach,
      useAtomics: false,
    });
    return new Threads(pool, workers);
  }

  encode: TileRunner['encode'] = (job) => this.#runStrip('encode', job, [job.samples, job.output]);

  decode: TileRunner['decode'] = (job) => this.#runStrip('decode', job, [job.target, job.arena]);

  async runTask(task: Task, context: Omit<TaskContext, 'notify'>): Promise<Outcome> {
    const { port1, port2 } = new MessageChannel();
    port1.on('message', async (message: TaskMessage) => {
      if ('claim' in message) port1.postMessage(await context.claim(message.claim));
      else void context.progress(message.progress);
    });
    try {
      return await this.#pool.run({ task, port: port2 }, { name: 'task', transferList: [port2] as never });
    } catch (error) {
      return { lines: [], facts: {}, notices: [], failure: failureOf(error) };
    } finally {
      port1.close();
    }
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }

  async #runStrip<T extends object>(name: string, job: object, moved: ArrayBufferView[]): Promise<T> {
    const result: T | { failure: Failure } = await this.#pool.run(job, {
      name,
      transferList: moved.map(({ buffer }) => buffer) as never,
    });
    if ('failure' in result) throw new RiceletError(result.failure.code as ErrorCode, result.failure.message);
    return result;
  }
}
