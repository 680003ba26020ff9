// The worker pool, which takes either whole tasks or the strips of one large image. The main thread
// works too, and gives workers nothing until they are up, so their start-up delays nothing.
import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import type { Tinypool } from 'tinypool';

import { type TileRunner, thisThread } from '../../src/formats/rlt/strips.js';
import { errorOf, type Failure } from '../messages.js';
import { failed, type Outcome, type Task, type TaskContext } from './task.js';

/** From a worker that runs a task, to the main thread. */
export type TaskMessage = { claim: string[] } | { progress: number };

/** Further jobs keep a worker busy until the main thread gets round to it. */
const JOBS_PER_WORKER = 3;

export class Threads implements TileRunner {
  /** How many jobs the workers can have between them. */
  readonly capacity: number;
  readonly lanes: number;
  /** False if the workers could not start, and the main thread has to do it all. */
  readonly ready: Promise<boolean>;
  readonly #pool: Tinypool;
  #room = 0;

  private constructor(pool: Tinypool, workers: number) {
    this.#pool = pool;
    this.capacity = workers * JOBS_PER_WORKER;
    this.lanes = this.capacity + 2;
    this.ready = this.#run('load', {}, []).then(
      () => {
        this.#room = this.capacity;
        return true;
      },
      () => false,
    );
  }

  static async start(workers: number): Promise<Threads> {
    const { Tinypool } = await import('tinypool');
    const pool = new Tinypool({
      // cli/bundle.js puts this beside the bundle that is running.
      filename: join(__dirname, 'worker-entry.mjs'),
      minThreads: workers,
      maxThreads: workers,
      concurrentTasksPerWorker: JOBS_PER_WORKER,
      useAtomics: false,
    });
    return new Threads(pool, workers);
  }

  get hasRoom(): boolean {
    return this.#room > 0;
  }

  encode: TileRunner['encode'] = (job) =>
    this.hasRoom ? this.#runStrip('encode', job, [job.samples, job.output]) : thisThread.encode(job);

  decode: TileRunner['decode'] = (job) =>
    this.hasRoom ? this.#runStrip('decode', job, [job.target, job.arena]) : thisThread.decode(job);

  /** Call once `ready`. */
  async runTask(task: Task, context: Omit<TaskContext, 'notify'>): Promise<Outcome> {
    const { port1, port2 } = new MessageChannel();
    port1.on('message', async (message: TaskMessage) => {
      if ('claim' in message) port1.postMessage(await context.claim(message.claim));
      else void context.progress(message.progress);
    });
    try {
      return await this.#run('task', { task, port: port2 }, [port2]);
    } catch (error) {
      return failed(error);
    } finally {
      port1.close();
    }
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }

  #run<T>(name: string, job: object, moved: unknown[]): Promise<T> {
    return this.#pool.run(job, { name, transferList: moved as never });
  }

  async #runStrip<T extends object>(name: string, job: object, moved: ArrayBufferView[]): Promise<T> {
    this.#room--;
    const result = await this.#run<T | { failure: Failure }>(
      name,
      job,
      moved.map(({ buffer }) => buffer),
    ).finally(() => this.#room++);
    if ('failure' in result) throw errorOf(result.failure);
    return result;
  }
}
