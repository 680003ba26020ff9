// Opens the outputs that a job was given, once it has claimed their names.
import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { needsDirectWrites, writeAt } from '../core/io/descriptor.js';
import { nativePath, statOf } from '../core/io/paths.js';
import { PendingFile } from '../core/io/pending-file.js';
import { attempt, systemError } from '../core/io/system-error.js';
import { errorOf, type Input, type JobContext, type WritingContext } from './job.js';
import { fileOutput, type Output, SequentialOutput } from './output.js';

export interface OutputSettings {
  overwrite?: boolean;
  /** The input is to be removed, so the outputs must be on the disk first. */
  removeSource?: boolean;
}

function streamOutput(path: string, context: JobContext): Output {
  const action = `write ${path === '-' ? 'standard output' : path}`;
  if (path === '-' && needsDirectWrites(1))
    return new SequentialOutput(async (bytes) => attempt(action, () => writeAt(1, null, bytes)), context);
  // Each write's callback reports its error.
  const stream: Writable = path === '-' ? process.stdout : createWriteStream(nativePath(path));
  const ignore = (): void => {};
  stream.on('error', ignore);
  const send = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => {
      stream.write(bytes, (error) => (error ? reject(systemError(action, error)) : resolve()));
    });
  return new (class extends SequentialOutput {
    override async close(): Promise<void> {
      if (path !== '-') stream.destroy();
      await super.close();
    }
  })(send, context);
}

/**
 * Runs `fill` on the outputs and then commits them. Undefined if they exist and are to be passed over.
 * As with gzip, they take the input's mode and group, and with `isCopy` its time too.
 */
export async function writeOutputs<T>(
  paths: string[],
  input: Input,
  settings: OutputSettings & { isCopy: boolean },
  context: WritingContext,
  fill: (outputs: Output[]) => Promise<T>,
): Promise<T | undefined> {
  const claim = await context.claim(paths);
  if ('skip' in claim) return undefined;
  if ('refusal' in claim) throw errorOf(claim.refusal);
  const source = input.path === '-' ? undefined : statOf(input.path);
  const { mode = 0, gid = 0, mtimeMs } = source ?? {};
  const attributes = settings.isCopy ? { mode, gid, mtimeMs } : { mode: (mode & 0o666) | 0o600, gid };
  const options = {
    overwrite: settings.overwrite,
    flush: settings.removeSource,
    attributes: source?.isFile() ? attributes : undefined,
  };
  const outputs: Output[] = [];
  try {
    for (const [index, temporaryPath] of claim.temporaryPaths.entries()) {
      outputs.push(
        temporaryPath
          ? fileOutput(new PendingFile(paths[index], { ...options, temporaryPath }), paths[index], context)
          : streamOutput(paths[index], context),
      );
    }
    const result = await fill(outputs);
    context.signal?.throwIfAborted();
    // The first is the data, so once it has its name, its header has one too.
    for (const output of outputs.toReversed()) await output.commit();
    return result;
  } finally {
    for (const output of outputs) await output.close();
  }
}
