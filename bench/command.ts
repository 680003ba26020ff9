// Times the built command as a process, on synthetic scenes made from a sample image.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { allocateSamples, shapeOf } from '../src/core/image.js';
import { PendingFile } from '../src/core/io/pending-file.js';
import { createImageFile } from '../src/files/create.js';
import type { FileType } from '../src/files/file-types.js';
import type { Image } from '../src/index.js';
import type { Target } from './print.js';

export const COMMAND = 'dist/bin/main.js';

/** The pattern is repeated, with the lowest bit of each sample drawn anew, so that no run of bytes comes twice. */
export async function writeScene(
  path: string,
  type: FileType,
  pattern: Image,
  width: number,
  height: number,
): Promise<void> {
  const shape = { ...shapeOf(pattern), width, height };
  const file = new PendingFile(path, { overwrite: true });
  const writer = await createImageFile(type, file);
  const image = await writer.beginImage(shape);
  const row = allocateSamples(shape, width);
  let random = 1;
  for (let y = 0; y < height; y++) {
    const start = (y % pattern.height) * pattern.width;
    for (let x = 0; x < width; x += pattern.width)
      row.set(pattern.samples.subarray(start, start + Math.min(pattern.width, width - x)), x);
    for (let x = 0; x < width; x++) {
      random = Math.imul(random, 1664525) + 1013904223;
      row[x] ^= random >>> 31;
    }
    await image.writeRows(1, row);
  }
  await writer.finish();
  file.commit();
}

export interface Run {
  seconds: number;
  megabytes: number;
}

/** The kernel's own count where there is one: `maxRSS` starts at the size of the parent process. */
const REPORT_PEAK = `process.on('exit', () => {
  const { existsSync, readFileSync, writeSync } = require('node:fs');
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  if (require('node:worker_threads').isMainThread) writeSync(3, /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
});`;

/** Node would spend tens of milliseconds of every start on these certificates, which ricelet never uses. */
delete process.env.NODE_EXTRA_CA_CERTS;

/** Returns a function that runs Node with some arguments, after removing `output`. */
export function nodeRunner(scratch: string): (args: string[], output?: string) => Run {
  const preload = join(scratch, 'report-peak.cjs');
  writeFileSync(preload, REPORT_PEAK);
  return (args, output) => {
    if (output) rmSync(output, { force: true, recursive: true });
    const start = performance.now();
    const run = spawnSync(process.execPath, ['--require', preload, ...args], {
      stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
    });
    if (run.status !== 0) throw new Error(`node ${args.join(' ')} failed.`);
    return { seconds: (performance.now() - start) / 1000, megabytes: (Number(run.output[3]) * 1024) / 1e6 };
  };
}

/** Runs a line of the shell after removing `output`. Its memory is not measured. */
export function shellRun(line: string, output: string, cwd: string): Run {
  rmSync(join(cwd, output), { force: true });
  const start = performance.now();
  if (spawnSync('sh', ['-c', line], { cwd, stdio: 'inherit' }).status !== 0)
    throw new Error(`${line} failed.`);
  return { seconds: (performance.now() - start) / 1000, megabytes: 0 };
}

export function isInstalled(program: string): boolean {
  return spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
}

/** Runs the actions in turn, `rounds` times, and gives each one's median time and highest peak. */
export function inTurns(rounds: number, actions: (() => Run)[]): Run[] {
  const runs = Array.from({ length: rounds }, () => actions.map((action) => action()));
  return actions.map((_, index) => ({
    seconds: runs.map((round) => round[index].seconds).sort((a, b) => a - b)[rounds >> 1],
    megabytes: Math.max(...runs.map((round) => round[index].megabytes)),
  }));
}

export async function benchStartUp(pattern: Image, scratch: string): Promise<Target> {
  const [input, output] = [join(scratch, 'two-megasamples.pgm'), join(scratch, 'two-megasamples.rlt')];
  await writeScene(input, 'pgm', pattern, 2048, 1024);
  const node = nodeRunner(scratch);
  const [bare, command] = inTurns(21, [
    () => node(['-e', '']),
    () => node([COMMAND, 'compress', input, '-o', output], output),
  ]);
  console.log(
    `\n\`compress\` on 2 megasamples takes ${(1000 * command.seconds).toFixed(0)} ms, and a bare \`node\` ${(1000 * bare.seconds).toFixed(0)}.`,
  );
  return {
    what: '`compress` on 2 megasamples, ms over bare `node`',
    measured: 1000 * (command.seconds - bare.seconds),
    atMost: 100,
  };
}
