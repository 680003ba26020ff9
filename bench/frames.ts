// Every codec on single frames: one band, unsigned, of at most 16 bits, which is what all the peers take.
import { join } from 'node:path';
import { pngCodec, riceletCodec } from './codecs.js';
import { isInstalled } from './command.js';
import { jpegXlCodec } from './jpeg-xl.js';
import { nativeCodecs } from './native.js';
import { printTable, readTable, type Target } from './print.js';
import { cellsOf, type Figures, meanOf, type NamedImage, type Results, race } from './race.js';

export const FAST = 'ricelet';
export const BEST = 'ricelet --best';

const OURS = [
  riceletCodec(FAST, {}),
  riceletCodec(BEST, { effort: 'best' }),
  riceletCodec('ricelet --select geometric', { select: 'geometric' }),
  riceletCodec('ricelet --select exhaustive', { select: 'exhaustive' }),
  riceletCodec('ricelet, CCSDS 121', { format: 'ccsds121' }),
  riceletCodec('ricelet, CCSDS 122', { format: 'ccsds122' }),
  riceletCodec('ricelet, CCSDS 122, lossy float', { format: 'ccsds122', dwt: 'float', rate: 1 }),
  riceletCodec('ricelet, CCSDS 123', { format: 'ccsds123' }),
];

export async function benchFrames(frames: NamedImage[], scratch: string, slow: boolean): Promise<Results> {
  const jpegXl = isInstalled('cjxl')
    ? (slow ? [7, 9] : [7]).map((effort) => jpegXlCodec(effort, scratch))
    : [];
  if (jpegXl.length === 0) console.log('JPEG XL is left out: it needs libjxl-tools.');
  const results = await race([...OURS, ...nativeCodecs(scratch), ...jpegXl, pngCodec], frames);
  const jpegLs = results.get('CharLS');
  const cells = (name: string, index: number): string[] =>
    cellsOf((results.get(name) as Figures[])[index], jpegLs?.[index].bits ?? 0);
  printTable('Each frame, by default and with --best (in memory, speeds in Msamples/s)', [
    ['Image', 'Bits/sample', 'Size ÷ JPEG-LS', 'Encode', 'Decode', 'Best: size', 'Encode', 'Decode'],
    ...frames.map(({ name }, index) => [name, ...cells(FAST, index), ...cells(BEST, index).slice(1)]),
  ]);
  printTable(`Geometric means over ${frames.length} frames`, [
    ['Codec', 'Bits/sample', 'Size ÷ JPEG-LS', 'Encode', 'Decode'],
    ...[...results].map(([name, figures]) => [name, ...cellsOf(meanOf(figures), meanOf(jpegLs).bits)]),
  ]);
  return results;
}

export function frameTargets(results: Results, frames: NamedImage[], folder: string): Target[] {
  const mean = (name: string): Figures => meanOf(results.get(name));
  const [fast, best, charLs] = [FAST, BEST, 'CharLS'].map(mean);
  // JPEG XL's slowest effort takes minutes, so the corpus has its sizes on record.
  const recorded = new Map(
    readTable(join(folder, 'peer-sizes.tsv')).map((row) => [Object.values(row)[0], Number(row.jpegxl_e9)]),
  );
  const wins = frames.filter(
    ({ name, image }, index) =>
      (results.get(BEST) as Figures[])[index].bits * image.samples.length < 8 * (recorded.get(name) ?? 0),
  );
  const speeds = (
    what: string,
    ours: Figures,
    peer: Omit<Figures, 'bits'>,
    atLeast: number[],
    aims: number[] = [],
  ): Target[] =>
    (['encode', 'decode'] as const).map((way, index) => ({
      what: `${what}, ${way}`,
      measured: ours[way] / peer[way],
      atLeast: atLeast[index],
      aim: aims[index],
    }));
  const natives = ['CharLS', 'libaec', 'OpenJPH'].map(mean);
  const fastest = {
    encode: Math.max(...natives.map(({ encode }) => encode)),
    decode: Math.max(...natives.map(({ decode }) => decode)),
  };
  return [
    ...speeds('Default ÷ the fastest native codec', fast, fastest, [3, 1.75]),
    { what: 'Default size ÷ JPEG-LS', measured: fast.bits / charLs.bits, atMost: 1.01 },
    {
      what: 'Exhaustive ÷ simple, encode',
      measured: mean('ricelet --select exhaustive').encode / fast.encode,
      atLeast: 0.5,
    },
    { what: 'Best size ÷ JPEG-LS', measured: best.bits / charLs.bits, atMost: 0.925, aim: 0.915 },
    { what: 'Frames on which best is under JPEG XL 9', measured: wins.length, atLeast: 12 },
    ...speeds('Best ÷ CharLS', best, charLs, [1.5, 2.5], [2, 4]),
    ...speeds('CCSDS 121 ÷ libaec', mean('ricelet, CCSDS 121'), mean('libaec'), [1, 1], [2, 2]),
    ...speeds('CCSDS 122 ÷ CharLS', mean('ricelet, CCSDS 122'), charLs, [1, 2]),
  ];
}
