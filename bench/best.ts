// The best effort against JPEG-LS, JPEG XL and CCSDS 123: size and speed, in memory and on one thread.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readImage } from '../src/files.js';
import { compress, type Image } from '../src/index.js';
import { type Measurement, riceletCodec } from './codecs.js';
import { COMMAND, inTurns, nodeRunner, writeScene } from './command.js';
import { geometricMean, measureAll } from './in-memory.js';
import { nativeCodecs } from './native.js';
import { printTable, type Target } from './print.js';

const CUBES = ['aviris-jasper', 'vims-titan', 'plantcv-corn', 'landsat7-olinda'];
/** Bits a sample under CCSDS 123.0-B-2 with three earlier bands. */
const CCSDS_123_BITS = [6.489, 4.515, 6.072, 4.101];

/** Msamples/s, each way. */
function speedsOf({ samples }: Image, { encodeMs, decodeMs }: Measurement): number[] {
  return [encodeMs, decodeMs].map((milliseconds) => samples.length / milliseconds / 1e3);
}

/** One run at effort 9, start-up included. Nothing if cjxl is missing or its round trip is not exact. */
async function measureJpegXl(image: Image, scratch: string): Promise<Measurement | undefined> {
  const { width, height, bitDepth, samples } = image;
  const [source, coded, restored] = ['in.pgm', 'coded.jxl', 'out.pgm'].map((name) => join(scratch, name));
  // cjxl 0.7 is lossless only where maxval is 255 or 65535.
  const body =
    bitDepth > 8
      ? Buffer.from(Uint16Array.from(samples).buffer).swap16()
      : Buffer.from(Uint8Array.from(samples));
  writeFileSync(
    source,
    Buffer.concat([Buffer.from(`P5 ${width} ${height} ${bitDepth > 8 ? 65535 : 255}\n`), body]),
  );
  const timed = (program: string, ...flags: string[]): number => {
    const start = performance.now();
    return spawnSync(program, [...flags, '--num_threads=0']).status === 0 ? performance.now() - start : 0;
  };
  const encodeMs = timed('cjxl', source, coded, '-d', '0', '-e', '9');
  const decodeMs = encodeMs && timed('djxl', coded, restored);
  if (!decodeMs || !readFileSync(restored).subarray(-body.length).equals(body)) return undefined;
  return { bytes: statSync(coded).size, encodeMs, decodeMs };
}

/** JPEG XL takes five minutes over the reference corpus, which therefore has its sizes on record. */
function recordedJpegXl(folder: string): Map<string, number> {
  const path = join(folder, 'peer-sizes.tsv');
  if (!existsSync(path)) return new Map();
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return new Map(rows.map((row) => [row[0], Number(row[header.indexOf('jpegxl_e9')])]));
}

async function benchCubes(folder: string, charLs: number[]): Promise<Target[]> {
  const rows = [['Cube', 'Bits/sample', 'Size ÷ CCSDS 123', 'Encode', 'Decode']];
  const figures: number[][] = [];
  for (const [index, name] of CUBES.entries()) {
    const path = join(folder, `${name}.raw`);
    if (!existsSync(path)) return [];
    const image = await readImage(path);
    const [measured] = await measureAll([riceletCodec('best', { effort: 'best' })], image);
    const bits = (8 * measured.bytes) / image.samples.length;
    const speeds = speedsOf(image, measured);
    figures.push([bits / CCSDS_123_BITS[index], ...speeds.map((speed, way) => speed / charLs[way])]);
    rows.push([
      name,
      bits.toFixed(3),
      figures[index][0].toFixed(3),
      ...speeds.map((speed) => speed.toFixed(0)),
    ]);
  }
  printTable('The best effort on cubes (speeds in Msamples/s)', rows);
  const column = (index: number): number[] => figures.map((row) => row[index]);
  return [
    { what: 'Best: size ÷ CCSDS 123, worst cube', measured: Math.max(...column(0)), atMost: 0.97 },
    { what: 'Best: encoding ÷ CharLS, slowest cube', measured: Math.min(...column(1)), atLeast: 1 },
    { what: 'Best: decoding ÷ CharLS, slowest cube', measured: Math.min(...column(2)), atLeast: 1 },
  ];
}

/** The command on 200 megasamples, start-up included. */
async function benchThreads(pattern: Image, scratch: string): Promise<Target[]> {
  const node = nodeRunner(scratch);
  const [input, packed, restored] = ['scene.pgm', 'scene.rlt', 'back.pgm'].map((name) => join(scratch, name));
  await writeScene(input, 'pgm', pattern, 16384, 12288);
  const gain = (output: string, ...command: string[]): number => {
    const [one, two] = inTurns(
      2,
      ['1', '2'].map((count) => () => node([COMMAND, ...command, '-T', count, '-o', output], output)),
    );
    return one.seconds / two.seconds;
  };
  const targets = [
    {
      what: 'Best: two threads ÷ one, compressing',
      measured: gain(packed, 'compress', '--best', input),
      atLeast: 1.7,
    },
    {
      what: 'Best: two threads ÷ one, decompressing',
      measured: gain(restored, 'decompress', packed),
      atLeast: 1.7,
    },
  ];
  for (const path of [input, packed, restored]) rmSync(path);
  return targets;
}

/** `images` are the PGMs of `folder`. Cubes are looked for beside it, and `large` adds the test of threads. */
export async function benchBest(
  images: { name: string; image: Image }[],
  folder: string,
  scratch: string,
  large = false,
): Promise<Target[]> {
  const jpegLs = nativeCodecs(scratch).find(({ name }) => name === 'CharLS');
  if (!jpegLs) return [];
  const recorded = recordedJpegXl(folder);
  const smallest = images.reduce((a, b) => (b.image.samples.length < a.image.samples.length ? b : a));
  const rows = [
    [
      'Image',
      'Size ÷ JPEG-LS',
      'Size ÷ JPEG XL 9',
      'Size ÷ fast',
      'Encode',
      'Decode',
      'CharLS encode',
      'Decode',
    ],
  ];
  const figures: number[][] = [];
  const cells = (row: number[]): string[] =>
    row.map((figure, column) => (Number.isNaN(figure) ? '-' : figure.toFixed(column < 3 ? 3 : 0)));
  for (const { name, image } of images) {
    const [best, peer] = await measureAll([riceletCodec('best', { effort: 'best' }), jpegLs], image);
    const jpegXl =
      image === smallest.image || !recorded.has(name) ? await measureJpegXl(image, scratch) : undefined;
    if (jpegXl) {
      const [encode, decode] = speedsOf(image, jpegXl).map((speed) => speed.toPrecision(2));
      console.log(
        `JPEG XL 9 on ${name}: ${jpegXl.bytes} bytes, encoding ${encode} and decoding ${decode} Msamples/s`,
      );
    }
    const rivals = [peer.bytes, jpegXl?.bytes ?? recorded.get(name) ?? Number.NaN, compress(image).length];
    figures.push([
      ...rivals.map((bytes) => best.bytes / bytes),
      ...speedsOf(image, best),
      ...speedsOf(image, peer),
    ]);
    rows.push([name, ...cells(figures[figures.length - 1])]);
  }
  const means = figures[0].map((_, column) => geometricMean(figures.map((row) => row[column])));
  printTable('The best effort (speeds in Msamples/s)', [...rows, ['Geometric mean', ...cells(means)]]);

  const [size, sizeOverJpegXl, , encode, decode, ...charLs] = means;
  const wins = figures.filter((row) => row[1] < 1).length / figures.length;
  return [
    { what: 'Best: size ÷ JPEG-LS', measured: size, atMost: 0.925 },
    { what: 'Best: the same, against the further aim', measured: size, atMost: 0.915 },
    ...(sizeOverJpegXl
      ? [{ what: 'Best: share of images under JPEG XL 9', measured: wins, atLeast: 0.8 }]
      : []),
    { what: 'Best: encoding ÷ CharLS', measured: encode / charLs[0], atLeast: 1.5 },
    { what: 'Best: the same, against the further aim', measured: encode / charLs[0], atLeast: 2 },
    { what: 'Best: decoding ÷ CharLS', measured: decode / charLs[1], atLeast: 2.5 },
    { what: 'Best: the same, against the further aim', measured: decode / charLs[1], atLeast: 4 },
    ...(await benchCubes(join(folder, '..', 'cubes'), charLs)),
    ...(large ? await benchThreads(images[0].image, scratch) : []),
  ];
}
