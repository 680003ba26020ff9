import { CommanderError } from 'commander';
import { speakOfFlags } from '../src/core/wording.js';
import { exactArguments, withCommand } from './arguments.js';
import { reportFailure, UsageError, writeText } from './messages.js';
import { defineProgram } from './program.js';
import { isTerminal, plain } from './terminal.js';

/** From package.json, at build time. */
declare const RICELET_VERSION: string;

async function main(): Promise<void> {
  speakOfFlags();
  // Past a file size limit, a write should fail like any other instead of killing the process.
  if (process.platform !== 'win32') process.on('SIGXFSZ', () => {});
  const program = defineProgram(RICELET_VERSION);
  const words = exactArguments();
  if (words.length === 0 && isTerminal('stdin')) program.help({ error: true });
  await program.parseAsync(withCommand(words, program), { from: 'user' });
}

/**
 * As it exits, Node 20 waits for its compiler's threads, and hangs if one of them is waiting for a garbage
 * collection. A long symbol goes straight to the old generation, so it sets off any collection that is due.
 * That costs far less than forcing one.
 */
function collectDueGarbage(): void {
  Symbol.for(' '.repeat(2 ** 19));
}

main()
  .catch((error) => {
    if (error instanceof CommanderError) {
      if (error.exitCode !== 0) process.exitCode = 2;
    } else if (error instanceof UsageError) {
      writeText('stderr', `ricelet: ${plain(error.message)}\n`);
      process.exitCode = 2;
    } else {
      reportFailure(undefined, error);
    }
  })
  .finally(collectDueGarbage);
