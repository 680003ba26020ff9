// What a thread of the pool can be asked to do.
import { once } from 'node:events';
import type { MessagePort } from 'node:worker_threads';

import { type TileRunner, thisThread } from '../src/formats/rlt/strips.js';
import { type Outcome, runTask, type Task } from './batch/task.js';
import type { TaskMessage } from './batch/threads.js';
import { failureOf } from './messages.js';

/** Sends a result back with its buffers moved, not copied. An error's code does not survive a throw. */
async function moved<T>(work: Promise<T>, views: (result: T) => ArrayBufferView[]): Promise<unknown> {
  try {
    const result = await work;
    const { Tinypool } = await import('tinypool');
    const buffers = views(result).map(({ buffer }) => buffer);
    return Tinypool.move({ [Tinypool.transferableSymbol]: buffers, [Tinypool.valueSymbol]: result } as never);
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

export async function load(): Promise<void> {
  await import('tinypool');
}

export function encode(job: Parameters<TileRunner['encode']>[0]): Promise<unknown> {
  return moved(thisThread.encode(job), ({ samples, output }) => [samples, output]);
}

export function decode(job: Parameters<TileRunner['decode']>[0]): Promise<unknown> {
  return moved(thisThread.decode(job), ({ target, arena }) => [target, arena]);
}

export function task({ task, port }: { task: Task; port: MessagePort }): Promise<Outcome> {
  const send = (message: TaskMessage): void => port.postMessage(message);
  return runTask(task, {
    async claim(paths) {
      send({ claim: paths });
      return (await once(port, 'message'))[0];
    },
    progress: async (share) => send({ progress: share }),
  });
}
