// The command's definition, from which its help, completion and manual page are all made.

import { Argument, Command } from 'commander';
import { defineCompress } from './compress.js';
import { defineDecompress } from './decompress.js';
import { defineEvaluate } from './evaluate.js';
import { addExamples } from './examples.js';
import { defineInfo } from './info.js';
import { print, writeText } from './messages.js';
import { definePreview } from './preview.js';
import { plain } from './terminal.js';
import { defineVerify } from './verify.js';
import { defineView } from './view.js';

const EXAMPLES = `
  ricelet scene.tif                                 writes scene.tif.rlt
  ricelet -d scene.tif.rlt -o again.tif             gives the file back
  ricelet -t scene.tif.rlt --against scene.tif      proves that it is the same
  ricelet -l scene.tif.rlt                          says what it holds
  ricelet < scene.pgm > scene.rlt                   with no file, a filter
  ricelet compress --help                           each command has its own options`;

export function defineProgram(version: string): Command {
  const program = new Command('ricelet')
    .usage('[command] [options] [files...]')
    .summary('lossless compression of instrument imagery')
    .description(
      'Lossless compression of instrument imagery, to .rlt files and CCSDS streams. As with gzip, files ' +
        'without a command are compressed, and -d, -t and -l stand for decompress, verify and info. ' +
        'The exit status is 0 for success, 1 if any input failed, and 2 for a mistake in the command line.',
    )
    .version(version)
    .configureOutput({
      writeOut: (text) => writeText('stdout', text),
      writeErr: (text) => writeText('stderr', text),
      outputError: (text, write) => write(text.split('\n').map(plain).join('\n')),
    })
    .showHelpAfterError('Add --help for the options and examples.')
    .exitOverride();
  addExamples(program, EXAMPLES);

  defineCompress(program.command('compress'));
  defineDecompress(program.command('decompress'));
  defineVerify(program.command('verify'));
  defineInfo(program.command('info'));
  definePreview(program.command('preview'));
  defineView(program.command('view'));
  defineEvaluate(program.command('evaluate'));

  const completion = program
    .command('completion')
    .description('print a script that makes a shell complete commands and options')
    .addArgument(new Argument('<shell>', 'the shell').choices(['bash', 'zsh']))
    .action(async (shell: 'bash' | 'zsh') =>
      print((await import('./completion.js')).completionScript(program, shell)),
    );
  addExamples(
    completion,
    '\n  source <(ricelet completion bash)                 in ~/.bashrc; likewise zsh, after compinit',
  );
  const manual = program
    .command('man')
    .description('print the manual page')
    .action(async () => print((await import('./manual.js')).manualPage(program)));
  addExamples(manual, '\n  ricelet man | man -l -');
  return program;
}
