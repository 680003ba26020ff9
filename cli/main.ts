#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { defineEvaluate } from './evaluate.js';
import { reportFailure, UsageError } from './messages.js';
import { plain } from './terminal.js';

const program = new Command('ricelet')
  .description('Lossless compression of instrument imagery.')
  .exitOverride();

defineEvaluate(program.command('evaluate'));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof UsageError) {
    process.stderr.write(`ricelet: ${plain(error.message)}\n`);
    process.exitCode = 2;
  } else {
    reportFailure(undefined, error);
  }
}
