// Whole scenes and archives: memory and regions. It needs about 3 GB in the temporary folder.
import { closeSync, openSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readAt } from '../src/core/io/descriptor.js';
import { compress, decompress, decompressFrom, type Image } from '../src/index.js';
import { medianMs } from './codecs.js';
import { COMMAND, inTurns, nodeRunner, type Run, writeScene } from './command.js';
import { printTable, type Target } from './print.js';

const SIDE = 20480;

/** Compresses `input` and decompresses the result, each on one thread and then on two. */
function roundTrip(
  scratch: string,
  input: string,
  extension: string,
  rounds: number,
  more: string[] = [],
): Run[] {
  const node = nodeRunner(scratch);
  const [packed, restored] = [join(scratch, `packed${extension}`), join(scratch, 'restored')];
  const threads = extension === '.c122' ? ['1'] : ['1', '2'];
  const runs = inTurns(rounds, [
    ...threads.map(
      (count) => () => node([COMMAND, 'compress', input, ...more, '-T', count, '-o', packed], packed),
    ),
    ...threads.map(
      (count) => () => node([COMMAND, 'decompress', packed, '-T', count, '-o', restored], restored),
    ),
  ]);
  rmSync(restored, { recursive: true });
  return runs;
}

async function regionMs(path: string): Promise<number> {
  const descriptor = openSync(path, 'r');
  const read = (offset: number, length: number): Uint8Array => {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, readAt(descriptor, offset, bytes));
  };
  // Across the corners of tiles, which is the worst place.
  const region = { x: SIDE / 2 - 256, y: SIDE / 2 - 100, width: 512, height: 512 };
  const milliseconds = await medianMs(
    async () => decompressFrom({ size: statSync(path).size, read }, { region }),
    300,
  );
  closeSync(descriptor);
  return milliseconds;
}

/** Megabytes gained between the first third of the calls and the last. */
function growth(image: Image, calls: number): number {
  const sizes = Array.from({ length: calls }, () => {
    decompress(compress(image));
    return process.memoryUsage.rss() / 1e6;
  });
  return Math.max(...sizes.slice(-calls / 3)) - Math.max(...sizes.slice(0, calls / 3));
}

export async function benchLarge(pattern: Image, scratch: string): Promise<Target[]> {
  const rows = [['Input', 'Compress', 'on 2 threads', 'Decompress', 'on 2 threads', 'Peak MB']];
  const note = (name: string, samples: number, runs: Run[]): Run[] => {
    const speeds = runs.map(({ seconds }) => (samples / seconds / 1e6).toFixed(0));
    rows.push([
      name,
      ...(runs.length === 4 ? speeds : [speeds[0], '-', speeds[1], '-']),
      Math.max(...runs.map(({ megabytes }) => megabytes)).toFixed(0),
    ]);
    return runs;
  };
  const input = join(scratch, 'scene');
  await writeScene(input, 'pgm', pattern, SIDE, SIDE / 10);
  const tenth = note(`${SIDE}×${SIDE / 10} PGM`, SIDE ** 2 / 10, roundTrip(scratch, input, '.rlt', 3));
  await writeScene(input, 'pgm', pattern, SIDE, SIDE);
  const large = note(`${SIDE}×${SIDE} PGM`, SIDE ** 2, roundTrip(scratch, input, '.rlt', 3));
  const region = await regionMs(join(scratch, 'packed.rlt'));
  const others = note('the same, as CCSDS 122', SIDE ** 2, roundTrip(scratch, input, '.c122', 1));
  for (const type of ['raw', 'fits', 'tiff'] as const) {
    await writeScene(input, type, pattern, SIDE, SIDE);
    const layout =
      type === 'raw' ? ['--width', SIDE, '--height', SIDE, '--depth', pattern.bitDepth].map(String) : [];
    others.push(...note(`the same, from ${type}`, SIDE ** 2, roundTrip(scratch, input, '.rlt', 1, layout)));
  }
  printTable('The command, from file to file (Msamples/s, start-up included)', rows);

  console.log(`\nA 512×512 region of the ${SIDE}×${SIDE} scene takes ${region.toFixed(0)} ms.`);

  const samples = Uint16Array.from(
    { length: 20e6 },
    (_, index) => pattern.samples[index % pattern.samples.length],
  );
  const frame = { width: 5000, height: 4000, bitDepth: 16, samples };
  printTable('Growth of resident memory', [
    ['Round trips', 'MB'],
    ['1,000 of the sample image', growth(pattern, 1000).toFixed(0)],
    ['15 of 20 megasamples', growth(frame, 15).toFixed(0)],
  ]);
  return [
    {
      what: 'Peak MB on the large image',
      measured: Math.max(...[...large, ...others].map(({ megabytes }) => megabytes)),
      atMost: 256,
    },
    {
      what: 'Its speed ÷ that of a tenth of it',
      measured: Math.min(...large.map(({ seconds }, index) => (10 * tenth[index].seconds) / seconds)),
      atLeast: 0.8,
    },
    { what: 'A 512×512 region of it, ms', measured: region, atMost: 50 },
  ];
}
