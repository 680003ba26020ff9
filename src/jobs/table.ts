// The jobs by name, each loaded only when it is needed.
import { onceEach } from '../core/notices.js';
import { failureOf, type Input, type JobContext, type Report, type WritingContext } from './job.js';

const JOBS = {
  compress: async () => (await import('./compress.js')).compressJob,
  decompress: async () => (await import('./decompress.js')).decompressJob,
  verify: async () => (await import('./verify.js')).verifyJob,
  describe: async () => (await import('./describe.js')).describeJob,
  preview: async () => (await import('./preview.js')).previewJob,
};

export type JobName = keyof typeof JOBS;
export type SettingsOf<Name extends JobName> = Parameters<Awaited<ReturnType<(typeof JOBS)[Name]>>>[1];

export interface Job<Name extends JobName = JobName> {
  name: Name;
  input: Input;
  settings: SettingsOf<Name>;
}

export interface Outcome<Facts = object> extends Report<Facts> {
  notices: string[];
}

export function failed(error: unknown): Outcome {
  return { facts: {}, failure: failureOf(error), notices: [] };
}

/** `notify` hears each notice once, and the outcome lists them again. */
export async function runJob(
  { name, input, settings }: Job,
  context: Omit<WritingContext, 'notify'> & Partial<JobContext>,
): Promise<Outcome> {
  const notices: string[] = [];
  const notify = onceEach((notice) => {
    notices.push(notice);
    context.notify?.(notice);
  });
  const run = await JOBS[name]();
  return { ...(await run(input, settings as never, { ...context, notify })), notices };
}

/** What `--json` prints, and the functions of `ricelet/files` give. */
export function resultOf({ path }: Input, { facts, failure, notices }: Outcome): object {
  return { input: path, ok: !failure, ...facts, notices, error: failure };
}
