// Results go to standard output; notices and errors go to standard error.
import { type ErrorCode, RiceletError } from '../src/core/errors.js';
import { plain } from './terminal.js';

/** A command line that makes no sense, whatever the files hold. It ends the run with status 2. */
export class UsageError extends Error {}

export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export function displayName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

export function notice(name: string, text: string): void {
  process.stderr.write(`ricelet: ${plain(displayName(name))}: note: ${plain(text)}\n`);
}

export interface Failure {
  code: string;
  message: string;
}

/** A form of an error that can cross threads and go into JSON. */
export function failureOf(error: unknown): Failure {
  if (error instanceof RiceletError) return { code: error.code, message: error.message };
  const message = error instanceof Error ? error.message : String(error);
  return { code: 'INTERNAL', message: `An unexpected fault stopped ricelet (${message}). Please report it.` };
}

export function errorOf({ code, message }: Failure): RiceletError {
  return new RiceletError(code as ErrorCode, message);
}

export function printFailure(name: string | undefined, { code, message }: Failure): void {
  const subject = name === undefined ? '' : `${plain(displayName(name))}: `;
  process.stderr.write(`ricelet: ${subject}${plain(message)} [${code}]\n`);
  process.exitCode = 1;
}

export function reportFailure(name: string | undefined, error: unknown): void {
  printFailure(name, failureOf(error));
}
