// Images of several bands, and all others that the peers do not take.
import { riceletCodec } from './codecs.js';
import { BEST, FAST } from './frames.js';
import { printTable, type Target } from './print.js';
import { cellsOf, type Figures, meanOf, type NamedImage, type Results, race } from './race.js';

const STANDARD = 'ricelet, CCSDS 123';
/** Bits a sample that CCSDS 123.0-B-2 needs with three earlier bands and its usual parameters. */
const REFERENCE_BITS: Record<string, number> = {
  'aviris-jasper.raw': 6.489,
  'landsat7-olinda.raw': 4.101,
  'plantcv-corn.raw': 6.072,
  'vims-titan.raw': 4.515,
};

export async function benchCubes(title: string, cubes: NamedImage[]): Promise<Results> {
  const standard = cubes.some(({ image }) => image.float)
    ? []
    : [riceletCodec(STANDARD, { format: 'ccsds123' })];
  const results = await race(
    [riceletCodec(FAST, {}), riceletCodec(BEST, { effort: 'best' }), ...standard],
    cubes,
  );
  printTable(`${title} (in memory, speeds in Msamples/s)`, [
    ['Image and codec', 'Bits/sample', 'Encode', 'Decode'],
    ...cubes.flatMap(({ name }, index) =>
      [...results].map(([codec, figures]) => [
        `${name}: ${codec}`,
        ...cellsOf(figures[index], 0).toSpliced(1, 1),
      ]),
    ),
  ]);
  return results;
}

/** `charLs` is its speed on the frames. */
export function cubeTargets(results: Results, cubes: NamedImage[], charLs: Figures): Target[] {
  const best = results.get(BEST) as Figures[];
  const sizes = cubes.map(({ name }, index) => best[index].bits / REFERENCE_BITS[name]);
  return [
    { what: 'Best size ÷ CCSDS 123, worst cube', measured: Math.max(...sizes), atMost: 0.97 },
    ...(['encode', 'decode'] as const).flatMap((way) => [
      {
        what: `Best ÷ CharLS, slowest cube, ${way}`,
        measured: Math.min(...best.map((each) => each[way])) / charLs[way],
        atLeast: 1,
      },
      {
        what: `CCSDS 123 ÷ CharLS, cubes, ${way}`,
        measured: meanOf(results.get(STANDARD))[way] / charLs[way],
        atLeast: 0.75,
        aim: 1.5,
      },
    ]),
  ];
}
