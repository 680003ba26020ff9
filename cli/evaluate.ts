import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  CSV_TABLES,
  type CsvTable,
  MAX_BLOCK_SIZE,
  MAX_DENOMINATOR,
  MAX_DEPTH,
  MAX_FRACTIONS,
  MIN_DEPTH,
} from '../src/evaluate/settings.js';
import type { Fraction } from '../src/stages/selection.js';
import { FORCE_HELP } from './common-options.js';
import { addExamples } from './examples.js';
import { addInputOptions } from './input-options.js';
import { wholeNumber, wholeNumberList } from './option-values.js';

function fraction(text: string): Fraction {
  const ratio = /^(\d+)\/(\d+)$/.exec(text);
  const [numerator, denominator] = ratio
    ? [Number(ratio[1]), Number(ratio[2])]
    : [Math.round(Number(text) * MAX_DENOMINATOR), MAX_DENOMINATOR];
  const wellFormed = ratio !== null || /^(\d+|\d*\.\d{1,6})$/.test(text);
  if (wellFormed && denominator >= Math.max(numerator, 1) && denominator <= MAX_DENOMINATOR) {
    return { numerator, denominator };
  }
  throw new InvalidArgumentError('Give a fraction from 0 to 1, such as 3/8 or 0.375, of at most six places.');
}

function fractions(text: string, earlier: Fraction[] = []): Fraction[] {
  const all = [...earlier, ...text.split(',').map((item) => fraction(item.trim()))];
  if (all.length > MAX_FRACTIONS) throw new InvalidArgumentError(`Give at most ${MAX_FRACTIONS} fractions.`);
  return all;
}

function csvTables(text: string): CsvTable[] {
  const names = text.split(',') as CsvTable[];
  if (names.every((name) => CSV_TABLES.includes(name))) return names;
  throw new InvalidArgumentError(`Choose from ${CSV_TABLES.join(', ')}.`);
}

const EXAMPLES = `
  ricelet evaluate scene.pgm                      what each rule costs on one image
  ricelet evaluate scenes/ --report cost.html     a whole folder, with charts and maps of k
  ricelet evaluate scenes/ --csv > cost.csv       bit counts for each image and N
  ricelet evaluate scene.tif --depth 10           10-bit samples in a 16-bit file
  ricelet evaluate scene.pgm --f 1/3,3/8 --block-size 32 --depths 4-12
  ricelet evaluate scene.pgm --codes              would another code do better?`;

export function defineEvaluate(command: Command): void {
  command
    .description('measure what cheap code-selection rules cost against exhaustive Rice coding')
    .argument('[inputs...]', 'images, compressed files or folders; - or none for standard input')
    .option('--f <fractions>', 'more values of f for the simple rule, such as 1/3,0.4', fractions)
    .option('--block-size <n>', 'values in a block (default: 16)', wholeNumber(1, MAX_BLOCK_SIZE))
    .option(
      '--depths <list>',
      'the widths N that LL3 is quantized to (default: 2-10)',
      wholeNumberList(MIN_DEPTH, MAX_DEPTH),
    )
    .option('--codes', 'also rank other integer codes on the wavelet coefficients')
    .option('--per-image', 'print the full tables for every image, not only for all pooled')
    .addOption(new Option('--json', 'print all results as JSON').conflicts(['csv', 'csvTables']))
    .option('--csv', 'print the results as CSV')
    .option('--csv-tables <list>', `print these tables as CSV: ${CSV_TABLES.join(', ')}`, csvTables)
    .option('--report <file.html>', 'also write a self-contained page with charts and maps of k')
    .option('--chart <file.svg>', 'also write the chart of relative inefficiency')
    .option('-f, --force', FORCE_HELP)
    .addOption(new Option('-k, --keep').hideHelp());
  addInputOptions(command);
  addExamples(command, EXAMPLES).action(async (inputs, options) => {
    await (await import('./evaluate/run.js')).runEvaluate(inputs, options);
  });
}
