// Real files of every kind, against the smallest that xz, zstd, GDAL and fpack make of each.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compressFile, readImage } from '../src/files.js';
import { RiceletError } from '../src/index.js';
import { type Codec, riceletCodec } from './codecs.js';
import { geometricMean } from './in-memory.js';
import { nativeCodecs } from './native.js';
import { printTable, type Target } from './print.js';

const SIZE_TARGETS = [
  { effort: 'fast', mean: 0.87, worst: 1.15 },
  { effort: 'best', mean: 0.8, worst: 1.05 },
] as const;
/** How many times as fast as CharLS on the imagery each group of files must be. */
const SPEED_TARGETS = { 'Masks and classes': 4, Floats: 1, 'Other kinds': 1 };
const MILLISECONDS = 60;

type Row = Record<string, string>;

function readRivals(path: string): Row[] {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
}

function groupOf({ type, kind }: Row): string | undefined {
  if (type.startsWith('float')) return 'Floats';
  return kind === 'mask/class/QA' ? 'Masks and classes' : kind === '-' ? undefined : 'Other kinds';
}

/** The size under each effort, or nothing for a type of file that ricelet does not read. */
async function sizesOf(path: string, output: string): Promise<number[] | undefined> {
  const sizes: number[] = [];
  try {
    for (const { effort } of SIZE_TARGETS) {
      await compressFile(path, output, { effort, overwrite: true });
      sizes.push(statSync(output).size);
    }
  } catch (error) {
    if (error instanceof RiceletError && ['UNKNOWN_FORMAT', 'UNSUPPORTED', 'NO_IMAGE'].includes(error.code))
      return undefined;
    throw error;
  }
  return sizes;
}

/** Encoding and decoding the file's first image, in Msamples/s. */
async function speedsOf(codec: Codec, path: string): Promise<number[]> {
  const { metadata, trailer, ...image } = await readImage(path);
  const rounds = [await codec.measure(image, MILLISECONDS), await codec.measure(image, MILLISECONDS)];
  return (['encodeMs', 'decodeMs'] as const).map(
    (key) => image.samples.length / Math.min(...rounds.map((round) => round[key])) / 1e3,
  );
}

function meanSpeeds(speeds: number[][]): number[] {
  return [0, 1].map((way) => geometricMean(speeds.map((each) => each[way])));
}

/** `corpus` holds field/rivals.tsv and imagery/. */
export async function benchField(corpus: string, scratch: string): Promise<Target[]> {
  const ricelet = riceletCodec('ricelet', {});
  const results: { row: Row; sizes: number[]; ratios: number[]; speeds?: number[] }[] = [];
  const refused: string[] = [];
  for (const row of readRivals(join(corpus, 'field', 'rivals.tsv'))) {
    if (row.format.includes('JPEG')) continue;
    const path = join(corpus, 'field', row.file);
    const sizes = await sizesOf(path, join(scratch, 'field.rlt'));
    if (!sizes) {
      refused.push(basename(path));
      continue;
    }
    const speeds = groupOf(row) ? await speedsOf(ricelet, path) : undefined;
    results.push({ row, sizes, ratios: sizes.map((size) => size / Number(row.rival_bytes)), speeds });
  }
  printTable('Field files: size ÷ the smallest rival, and Msamples/s at the default effort', [
    ['File', 'Type', 'Rival', 'Fast', 'Best', 'Encode', 'Decode'],
    ...results.map(({ row, ratios, speeds }) => [
      basename(row.file).slice(-36),
      row.type,
      row.rival,
      ...ratios.map((ratio) => ratio.toFixed(3)),
      ...(speeds?.map((speed) => speed.toFixed(0)) ?? ['-', '-']),
    ]),
  ]);
  console.log(`\n${results.length} files. Not read: ${refused.join(', ') || 'none'}.`);

  const targets: Target[] = SIZE_TARGETS.flatMap(({ effort, mean, worst }, index) => {
    const ratios = results.map(({ ratios }) => ratios[index]);
    const growth = results.map(({ row, sizes }) => sizes[index] / Number(row.bytes));
    return [
      { what: `Field, ${effort}: size ÷ rival, mean`, measured: geometricMean(ratios), atMost: mean },
      { what: `Field, ${effort}: size ÷ rival, worst`, measured: Math.max(...ratios), atMost: worst },
      { what: `Field, ${effort}: size ÷ source, worst`, measured: Math.max(...growth), atMost: 1 },
    ];
  });
  const charLs = nativeCodecs(scratch).find(({ name }) => name === 'CharLS');
  if (!charLs) return targets;
  const imagery: number[][] = [];
  for (const name of readdirSync(join(corpus, 'imagery')).filter((each) => each.endsWith('.pgm')))
    imagery.push(await speedsOf(charLs, join(corpus, 'imagery', name)));
  const bases = meanSpeeds(imagery);
  console.log(`CharLS on the imagery: ${bases.map((speed) => speed.toFixed(0)).join(' and ')} Msamples/s.`);
  for (const [group, atLeast] of Object.entries(SPEED_TARGETS)) {
    const speeds = meanSpeeds(
      results.flatMap(({ row, speeds }) => (speeds && groupOf(row) === group ? [speeds] : [])),
    );
    for (const [way, name] of ['encoding', 'decoding'].entries())
      targets.push({ what: `${group}, ${name} ÷ CharLS`, measured: speeds[way] / bases[way], atLeast });
  }
  return targets;
}
