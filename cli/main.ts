#!/usr/bin/env node
import { Command, CommanderError } from 'commander';

import { defineCompress } from './compress.js';
import { defineDecompress } from './decompress.js';
import { defineEvaluate } from './evaluate.js';
import { defineInfo } from './info.js';
import { reportFailure, UsageError } from './messages.js';
import { definePreview } from './preview.js';
import { plain } from './terminal.js';
import { defineVerify } from './verify.js';

/** From package.json, at build time. */
declare const RICELET_VERSION: string;

const EXAMPLES = `
Examples:
  ricelet compress scene.tif                        writes scene.tif.rlt
  ricelet decompress scene.tif.rlt -o again.tif
  ricelet verify scene.tif.rlt --against scene.tif
  ricelet compress --help                           each command has its own options

Exit status: 0 for success, 1 if any input failed, 2 for a mistake in the command line.`;

const program = new Command('ricelet')
  .description('Lossless compression of instrument imagery: .rlt files and CCSDS 122.0-B-2 streams.')
  .version(RICELET_VERSION)
  .configureOutput({ outputError: (text, write) => write(text.split('\n').map(plain).join('\n')) })
  .showHelpAfterError('Add --help for the options and examples.')
  .addHelpText('after', EXAMPLES)
  .exitOverride();

defineCompress(program.command('compress'));
defineDecompress(program.command('decompress'));
defineVerify(program.command('verify'));
defineInfo(program.command('info'));
definePreview(program.command('preview'));
defineEvaluate(program.command('evaluate'));

// A reader that has seen enough, such as `head`, must not stop the work or cause a stack trace.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', ({ code }: NodeJS.ErrnoException) => {
    if (code !== 'EPIPE') process.exitCode = 1;
  });
}

program.parseAsync().catch((error) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof UsageError) {
    process.stderr.write(`ricelet: ${plain(error.message)}\n`);
    process.exitCode = 2;
  } else {
    reportFailure(undefined, error);
  }
});
