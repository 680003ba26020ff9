// npm run bench [-- [FOLDER] [options]]
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { plain } from '../cli/terminal.js';
import { readImage } from '../src/files.js';
import { type Image, RiceletError } from '../src/index.js';
import { inputAt } from '../src/jobs/recognise.js';
import { drawChart } from './chart.js';
import { benchStartUp } from './command.js';
import { benchCubes, cubeTargets } from './cubes.js';
import { benchField } from './field.js';
import { benchFileToFile } from './file-to-file.js';
import { benchFrames, frameTargets } from './frames.js';
import { benchLarge } from './large.js';
import { printTargets, type Target } from './print.js';
import { meanOf, type NamedImage } from './race.js';
import { benchWholeFiles } from './whole-files.js';

interface Flags {
  large?: boolean;
  largeOnly?: boolean;
  slow?: boolean;
  chart?: string;
}

const CORPUS = resolve(process.env.RICELET_CORPUS ?? '../shared');
const IMAGERY = join(CORPUS, 'imagery');

/** npm runs scripts from the package's folder, and the user's path is from where they stood. */
function fromUser(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

/** The first image of each file that has one, without its metadata. */
async function imagesIn(folder: string): Promise<(NamedImage & { path: string })[]> {
  const names = readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? [] : [entry.name],
  );
  const inputs = await Promise.all(names.sort().map((name) => inputAt(join(folder, name), {})));
  const images = [];
  for (const path of new Set(inputs.map((input) => input.path))) {
    try {
      const { metadata, trailer, ...image } = await readImage(path);
      images.push({ name: basename(path), path, image });
    } catch (error) {
      if (!(error instanceof RiceletError)) throw error;
      if (error.code !== 'UNKNOWN_FORMAT')
        console.log(plain(`${basename(path)} is left out. ${error.message}`));
    }
  }
  if (images.length === 0) throw new Error(`There is no image in ${folder}. Name a folder that has some.`);
  return images;
}

function isFrame({ bands, signed, bitDepth }: Image): boolean {
  return bands === 1 && !signed && bitDepth <= 16;
}

async function bench(folder: string, flags: Flags, scratch: string): Promise<void> {
  const isCorpus = folder === IMAGERY;
  const images = await imagesIn(folder);
  const frames = images.filter(({ image }) => isFrame(image));
  const others = images.filter(({ image }) => !isFrame(image));
  const pattern =
    (frames.find(({ image }) => image.bitDepth === 10) ?? frames[0])?.image ??
    (await readImage('testdata/cloud.pgm'));
  const targets: Target[] = [];
  console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}`);
  if (!flags.largeOnly) {
    await benchWholeFiles(
      images.map(({ path }) => path),
      scratch,
    );
    const results = frames.length > 0 ? await benchFrames(frames, scratch, flags.slow ?? false) : new Map();
    if (flags.chart && frames.length > 0) {
      const kind = isCorpus ? 'real sensor' : folder === resolve('testdata') ? 'synthetic' : 'single-band';
      writeFileSync(fromUser(flags.chart), drawChart(results, `${frames.length} ${kind} images`));
    }
    if (others.length > 0) await benchCubes('The other images', others);
    targets.push(await benchStartUp(pattern, scratch));
    if (isCorpus) {
      const [charLs, cubes] = [meanOf(results.get('CharLS')), await imagesIn(join(CORPUS, 'cubes'))];
      targets.push(
        ...frameTargets(results, frames, folder),
        ...cubeTargets(await benchCubes('Cubes', cubes), cubes, charLs),
      );
      targets.push(...(await benchField(join(CORPUS, 'field'), scratch, charLs)));
    }
  }
  if (flags.large || flags.largeOnly)
    targets.push(...(await benchFileToFile(pattern, scratch)), ...(await benchLarge(pattern, scratch)));
  if (isCorpus) printTargets(targets);
  else console.log('\nNo target is judged: they are set for the reference corpus.');
}

await new Command('npm run bench --')
  .argument(
    '[folder]',
    'images to measure (default: the reference corpus, or without it the synthetic scenes of testdata)',
  )
  .option('--large', 'also measure from file to file: whole scenes and threads, with 3 GB of scratch')
  .addOption(new Option('--large-only', 'measure only that').conflicts(['chart', 'slow']))
  .option('--slow', 'also run JPEG XL at effort 9, which takes about 12 s a megasample')
  .option('--chart <file.svg>', 'draw size against speed')
  .action(async (named: string | undefined, flags: Flags) => {
    const folder =
      named !== undefined ? fromUser(named) : existsSync(IMAGERY) ? IMAGERY : resolve('testdata');
    if (folder === resolve('testdata'))
      console.log(
        'These scenes are synthetic, and say little about real ones. To measure your own: npm run bench -- FOLDER',
      );
    const scratch = mkdtempSync(join(tmpdir(), 'ricelet-bench-'));
    await bench(folder, flags, scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
  })
  .parseAsync()
  .catch((error: Error) => {
    console.error(plain(error.message));
    process.exitCode = 1;
  });
