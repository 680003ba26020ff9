// Real files of every kind, against the smallest that xz, zstd, GDAL and fpack make of each.
import { basename, join } from 'node:path';
import { compressFile, readImage } from '../src/files.js';
import { RiceletError } from '../src/index.js';
import { riceletCodec } from './codecs.js';
import { printTable, readTable, type Target } from './print.js';
import { type Figures, geometricMean, meanOf, race } from './race.js';

const SIZE_TARGETS = [
  { effort: 'fast', mean: 0.87, worst: 1.15 },
  { effort: 'best', mean: 0.8, worst: 1.05 },
] as const;
/** How many times as fast as CharLS on the imagery each group of files must be. */
const SPEED_TARGETS = { 'Masks and classes': 4, Floats: 1, 'Other kinds': 1 };

type Row = Record<string, string>;

function groupOf({ type, kind }: Row): string | undefined {
  if (type.startsWith('float')) return 'Floats';
  return kind === 'mask/class/QA' ? 'Masks and classes' : kind === '-' ? undefined : 'Other kinds';
}

/** The size under each effort, or nothing for a type of file that ricelet does not read. */
async function sizesOf(path: string, output: string): Promise<number[] | undefined> {
  const sizes: number[] = [];
  try {
    for (const { effort } of SIZE_TARGETS) {
      sizes.push((await compressFile(path, output, { effort, overwrite: true })).outputBytes);
    }
  } catch (error) {
    if (error instanceof RiceletError && ['UNKNOWN_FORMAT', 'UNSUPPORTED', 'NO_IMAGE'].includes(error.code))
      return undefined;
    throw error;
  }
  return sizes;
}

/** Of the file's first image. */
async function speedsOf(path: string): Promise<Figures> {
  const { metadata, trailer, ...image } = await readImage(path);
  return meanOf((await race([riceletCodec('ricelet', {})], [{ name: path, image }])).get('ricelet'));
}

/** `folder` holds rivals.tsv, and `charLs` is its speed on the frames. */
export async function benchField(folder: string, scratch: string, charLs: Figures): Promise<Target[]> {
  const results: { row: Row; sizes: number[]; ratios: number[]; speeds?: Figures }[] = [];
  const refused: string[] = [];
  for (const row of readTable(join(folder, 'rivals.tsv'))) {
    if (row.format.includes('JPEG')) continue;
    const path = join(folder, row.file);
    const sizes = await sizesOf(path, join(scratch, 'field.rlt'));
    if (!sizes) {
      refused.push(basename(path));
      continue;
    }
    const speeds = groupOf(row) ? await speedsOf(path) : undefined;
    results.push({ row, sizes, ratios: sizes.map((size) => size / Number(row.rival_bytes)), speeds });
  }
  printTable('Field files: size ÷ the smallest rival, and Msamples/s at the default effort', [
    ['File', 'Type', 'Rival', 'Fast', 'Best', 'Encode', 'Decode'],
    ...results.map(({ row, ratios, speeds }) => [
      basename(row.file).slice(-36),
      row.type,
      row.rival,
      ...ratios.map((ratio) => ratio.toFixed(3)),
      ...[speeds?.encode, speeds?.decode].map((speed) => speed?.toFixed(0) ?? '-'),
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
  const groups = Object.entries(SPEED_TARGETS).map(([group, atLeast]) => {
    const members = results.filter(({ row }) => groupOf(row) === group);
    return { group, atLeast, members, speeds: meanOf(members.flatMap(({ speeds }) => speeds ?? [])) };
  });
  const summary = (name: string, members: typeof results, speeds?: Figures): string[] => [
    name,
    String(members.length),
    ...[0, 1].map((effort) => geometricMean(members.map(({ ratios }) => ratios[effort])).toFixed(3)),
    ...[speeds?.encode, speeds?.decode].map((speed) => speed?.toFixed(0) ?? '-'),
  ];
  printTable('Their geometric means', [
    ['Kind', 'Files', 'Fast', 'Best', 'Encode', 'Decode'],
    summary(
      'Ordinary imagery',
      results.filter(({ row }) => !groupOf(row)),
    ),
    ...groups.map(({ group, members, speeds }) => summary(group, members, speeds)),
    summary('All', results),
  ]);
  for (const { group, atLeast, speeds } of groups) {
    for (const way of ['encode', 'decode'] as const)
      targets.push({ what: `${group} ÷ CharLS, ${way}`, measured: speeds[way] / charLs[way], atLeast });
  }
  return targets;
}
