import type { Command } from 'commander';
import { addExamples } from './examples.js';
import { addReadingOptions } from './format-options.js';
import { addInputOptions } from './input-options.js';
import { wholeNumber } from './option-values.js';

const EXAMPLES = `
  ricelet view scene.tif.rlt                        prints an address for your browser
  ricelet view frame.fits --port 8123               for a forwarded port: ssh -L 8123:127.0.0.1:8123
  ricelet view                                      where the page is, to open offline or to send along`;

export function defineView(command: Command): void {
  command
    .description('look at a compressed file or an image in a browser, until Ctrl-C')
    .argument('[input]', 'a file, or - for standard input')
    .option(
      '--port <number>',
      'listen on this port of 127.0.0.1 (default: any free one)',
      wholeNumber(0, 65535),
    );
  addExamples(addReadingOptions(addInputOptions(command)), EXAMPLES).action(async (input, flags) => {
    await (await import('./view/run.js')).runView(input, flags);
  });
}
