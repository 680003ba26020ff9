// Results go to standard output; notices and errors go to standard error.
import { needsDirectWrites, writeAt } from '../src/core/io/descriptor.js';
import { systemError } from '../src/core/io/system-error.js';
import { displayName, type Failure, failureOf } from '../src/jobs/job.js';
import { DESCRIPTORS, plain } from './terminal.js';

/** A command line that makes no sense, whatever the files hold. It ends the run with status 2. */
export class UsageError extends Error {}

type StreamName = 'stdout' | 'stderr';

const writers = new Map<StreamName, (text: string) => void>();

function writerFor(name: StreamName): (text: string) => void {
  const giveUp = (error: unknown): void => {
    writers.set(name, () => {});
    // A reader that has seen enough, such as `head`, must not stop the work or cause a stack trace.
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') return;
    process.exitCode ||= 1;
    if (name === 'stdout') reportFailure(undefined, systemError('write standard output', error));
  };
  if (!needsDirectWrites(DESCRIPTORS[name])) {
    const stream = process[name].on('error', giveUp);
    return (text) => stream.write(text);
  }
  return (text) => {
    try {
      writeAt(DESCRIPTORS[name], null, Buffer.from(text));
    } catch (error) {
      giveUp(error);
    }
  };
}

/** Text that cannot be written in full fails the run. */
export function writeText(name: StreamName, text: string): void {
  if (!writers.has(name)) writers.set(name, writerFor(name));
  writers.get(name)?.(text);
}

export function print(text: string): void {
  writeText('stdout', text.endsWith('\n') ? text : `${text}\n`);
}

export function notice(name: string, text: string): void {
  writeText('stderr', `ricelet: ${plain(displayName(name))}: note: ${plain(text)}\n`);
}

export function printFailure(name: string | undefined, { code, message }: Failure): void {
  const subject = name === undefined ? '' : `${plain(displayName(name))}: `;
  writeText('stderr', `ricelet: ${subject}${plain(message)} [${code}]\n`);
  process.exitCode = 1;
}

export function reportFailure(name: string | undefined, error: unknown): void {
  printFailure(name, failureOf(error));
}
