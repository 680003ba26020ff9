// The command from file to file, start-up included: beside other tools, and on one thread and two.
import { linkSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Image } from '../src/index.js';
import { COMMAND, inTurns, isInstalled, nodeRunner, type Run, shellRun, writeScene } from './command.js';
import { printTable, type Target } from './print.js';

const [WIDTH, HEIGHT] = [16384, 11600];
const FOLDER_FILES = 300;
const ROUNDS = 7;

interface Contender {
  name: string;
  /** Below the scratch folder. */
  packed: string;
  compress(): Run;
  decompress(): Run;
}

function ricelet(scratch: string, input: string, threads: number, more: string[] = []): Contender {
  const node = nodeRunner(scratch);
  const isFolder = statSync(join(scratch, input)).isDirectory();
  const packed = isFolder ? 'packed' : 'packed.rlt';
  const run = (command: string[], from: string, to: string): Run => {
    const output = [...(isFolder ? ['-r', '--out-dir'] : ['-o']), join(scratch, to)];
    return node(
      [COMMAND, ...command, join(scratch, from), '-T', String(threads), ...output],
      join(scratch, to),
    );
  };
  return {
    name: `ricelet ${[...more, `-T ${threads}`].join(' ')}`,
    packed,
    compress: () => run(['compress', ...more], input, packed),
    decompress: () => run(['decompress'], packed, 'restored'),
  };
}

function peers(scratch: string): Contender[] {
  const tools = [
    ['cp', 'copy', 'cp scene.pgm copy', 'cp copy restored'],
    ['zstd -1', 'scene.zst', 'zstd -1 -q scene.pgm -o scene.zst', 'zstd -d -q scene.zst -o restored'],
    ['fpack', 'scene.fits.fz', 'fpack scene.fits', 'funpack -O restored scene.fits.fz'],
  ];
  return tools.flatMap(([name, packed, compress, decompress]) => {
    if (isInstalled(name.split(' ')[0]))
      return [
        {
          name,
          packed,
          compress: () => shellRun(compress, packed, scratch),
          decompress: () => shellRun(decompress, 'restored', scratch),
        },
      ];
    console.log(`${name} is left out: it is not installed.`);
    return [];
  });
}

/** Prints a table, and gives each contender's two runs. */
function race(
  title: string,
  scratch: string,
  contenders: Contender[],
  rounds: number,
  bytes?: number,
): Run[][] {
  const runs = inTurns(
    rounds,
    contenders.flatMap(({ compress, decompress }) => [compress, decompress]),
  );
  const pairs = contenders.map((_, index) => runs.slice(2 * index, 2 * index + 2));
  printTable(title, [
    ['Tool', 'Size', 'Compress, s', 'Decompress, s', 'Peak MB'],
    ...contenders.map(({ name, packed }, index) => [
      name,
      bytes ? `${((100 * statSync(join(scratch, packed)).size) / bytes).toFixed(1)}%` : '-',
      ...pairs[index].map(({ seconds }) => seconds.toFixed(2)),
      pairs[index][0].megabytes > 0
        ? Math.max(...pairs[index].map(({ megabytes }) => megabytes)).toFixed(0)
        : '-',
    ]),
  ]);
  for (const name of ['restored', ...contenders.map(({ packed }) => packed)])
    rmSync(join(scratch, name), { force: true, recursive: true });
  return pairs;
}

function gains(what: string, [one, two]: Run[][], atLeast: number): Target[] {
  return ['compressing', 'decompressing'].map((direction, index) => ({
    what: `Two threads ÷ one, ${direction} ${what}`,
    measured: one[index].seconds / two[index].seconds,
    atLeast,
  }));
}

/** What a second core adds with nothing shared: the most that threads could gain on this machine. */
function gainOfTwoProcesses(scratch: string): number {
  const line = `"${process.execPath}" "${resolve(COMMAND)}" compress scene.pgm -T 1 -q -o /dev/null`;
  const [one, two] = inTurns(
    ROUNDS,
    [line, `${line} & ${line}; wait`].map((each) => () => shellRun(each, 'none', scratch)),
  );
  return (2 * one.seconds) / two.seconds;
}

export async function benchFileToFile(pattern: Image, scratch: string): Promise<Target[]> {
  const onThreads = (input: string, more?: string[]): Contender[] =>
    [1, 2].map((threads) => ricelet(scratch, input, threads, more));
  for (const type of ['pgm', 'fits'] as const)
    await writeScene(join(scratch, `scene.${type}`), type, pattern, WIDTH, HEIGHT);
  const { size } = statSync(join(scratch, 'scene.pgm'));
  const title = `From file to file: a synthetic PGM of ${WIDTH}×${HEIGHT}, which fpack gets as FITS`;
  const fast = race(title, scratch, [...onThreads('scene.pgm'), ...peers(scratch)], ROUNDS, size);
  const best = race('The same with --best', scratch, onThreads('scene.pgm', ['--best']), 3, size);
  console.log(`\nTwo separate processes do ${gainOfTwoProcesses(scratch).toFixed(2)} times the work of one.`);
  for (const type of ['pgm', 'fits']) rmSync(join(scratch, `scene.${type}`));

  mkdirSync(join(scratch, 'folder'));
  await writeScene(join(scratch, 'folder/0.pgm'), 'pgm', pattern, 2048, 1024);
  for (let index = 1; index < FOLDER_FILES; index++)
    linkSync(join(scratch, 'folder/0.pgm'), join(scratch, `folder/${index}.pgm`));
  const folder = race(`A folder of ${FOLDER_FILES} PGMs of 2048×1024`, scratch, onThreads('folder'), ROUNDS);
  const peak = Math.max(...[fast, best, folder].flat(2).map(({ megabytes }) => megabytes));
  return [
    ...gains('the scene', fast, 1.5),
    ...gains('the folder', folder, 1.5),
    ...gains('the scene with --best', best, 1.7),
    { what: 'Peak MB in those runs', measured: peak, atMost: 256 },
  ];
}
