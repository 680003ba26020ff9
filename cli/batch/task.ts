// What a command does for one input. A task is plain data, so that any thread can run it.
import type { Notify } from '../../src/files/contract.js';
import type { TileRunner } from '../../src/formats/rlt/strips.js';
import type { Progress } from '../../src/jobs/scene.js';
import type { Input } from '../inputs.js';
import { type Failure, failureOf } from '../messages.js';

const COMMANDS = {
  compress: () => import('../tasks/compress.js'),
  decompress: () => import('../tasks/decompress.js'),
  verify: () => import('../tasks/verify.js'),
  info: () => import('../tasks/info.js'),
  preview: () => import('../tasks/preview.js'),
};

export interface Task<Settings = unknown> {
  command: keyof typeof COMMANDS;
  input: Input;
  settings: Settings;
}

/** Leave to write some files: each goes to its temporary path first, or straight out if it has none. */
export type Claim = { skip: true } | { refusal: Failure } | { temporaryPaths: (string | undefined)[] };

export interface TaskContext {
  claim(paths: string[]): Promise<Claim>;
  progress: Progress;
  notify: Notify;
  runner?: TileRunner;
}

export interface Report {
  /** For people, not yet made safe for a terminal. */
  lines: string[];
  /** For --json. */
  facts: Record<string, unknown>;
  /** For the summary of a batch. */
  bytes?: { read: number; written: number };
  skipped?: boolean;
  /** The task has something to report, and failed all the same. */
  failure?: Failure;
}

export interface Outcome extends Report {
  notices: string[];
}

export function skipped(reason: string, facts: Report['facts'] = {}): Report {
  return { lines: [`skipped: ${reason}`], facts: { ...facts, skipped: reason }, skipped: true };
}

export function failed(error: unknown): Outcome {
  return { lines: [], facts: {}, failure: failureOf(error), notices: [] };
}

/** Never rejects: a failure is an outcome too. */
export async function runTask(task: Task, context: Omit<TaskContext, 'notify'>): Promise<Outcome> {
  const notices = new Set<string>();
  try {
    const { run } = await COMMANDS[task.command]();
    const report = await run(task as Task<never>, { ...context, notify: (notice) => notices.add(notice) });
    return { ...report, notices: [...notices] };
  } catch (error) {
    return failed(error);
  }
}
