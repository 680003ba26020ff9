// npm run bench [-- [FOLDER] [--large | --large-only]]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { readImage } from '../src/files.js';
import { benchStartUp } from './command.js';
import { benchInMemory } from './in-memory.js';
import { benchLarge } from './large.js';
import { printTargets } from './print.js';

async function bench(
  folder: string,
  { large, largeOnly }: { large?: boolean; largeOnly?: boolean },
): Promise<void> {
  const names = readdirSync(folder).filter((name) => /\.pgm$/i.test(name));
  if (names.length === 0) throw new Error(`There is no PGM file in ${folder}. Name a folder that has some.`);
  const images = await Promise.all(
    names.map(async (name) => ({ name, image: await readImage(join(folder, name)) })),
  );
  const pattern = (images.find(({ image }) => image.bitDepth === 10) ?? images[0]).image;
  console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}`);
  const scratch = mkdtempSync(join(tmpdir(), 'ricelet-bench-'));
  try {
    const targets = largeOnly
      ? []
      : [...(await benchInMemory(images, scratch)), await benchStartUp(pattern, scratch)];
    printTargets(large || largeOnly ? [...targets, ...(await benchLarge(pattern, scratch))] : targets);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

await new Command('npm run bench --')
  .argument('[folder]', 'the PGM files to measure (default: testdata)')
  .option('--large', 'also measure whole scenes, threads and regions: 3 GB of scratch and a few minutes')
  .option('--large-only', 'measure only those')
  // npm runs scripts from the package's folder, and the user's path is from where they stood.
  .action((folder, flags) => bench(folder ? resolve(process.env.INIT_CWD ?? '.', folder) : 'testdata', flags))
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
