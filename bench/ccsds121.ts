// The speed of CCSDS 121 and 122 beside the native codecs, in memory and on one thread.
import type { Image } from '../src/index.js';
import { riceletCodec } from './codecs.js';
import { geometricMean, measureAll } from './in-memory.js';
import { nativeCodecs } from './native.js';
import { printTable, type Target } from './print.js';

/** libaec is driven with the defaults of CCSDS 121 here: blocks of 16, and a reference every 128. */
export async function benchCcsds(images: { image: Image }[], scratch: string): Promise<Target[]> {
  const codecs = [
    riceletCodec('CCSDS 121', { format: 'ccsds121' }),
    riceletCodec('CCSDS 122', { format: 'ccsds122' }),
    riceletCodec('CCSDS 122, float, 1 bit', { format: 'ccsds122', dwt: 'float', rate: 1 }),
    ...nativeCodecs(scratch).filter(({ name }) => name !== 'OpenJPH'),
  ];
  const results = [];
  for (const { image } of images) {
    const count = image.samples.length;
    results.push(
      (await measureAll(codecs, image)).map(({ bytes, encodeMs, decodeMs }) => ({
        bits: (8 * bytes) / count,
        encoding: count / encodeMs / 1e3,
        decoding: count / decodeMs / 1e3,
      })),
    );
  }
  return report(codecs, results);
}

type Figures = Record<'bits' | 'encoding' | 'decoding', number>;

function report(codecs: { name: string }[], results: Figures[][]): Target[] {
  const mean = (name: string, key: keyof Figures): number =>
    geometricMean(results.map((row) => row[codecs.findIndex((codec) => codec.name === name)][key]));
  printTable(`CCSDS 121 and 122: geometric means over ${results.length} images (speeds in Msamples/s)`, [
    ['Codec', 'Bits/sample', 'Encode', 'Decode'],
    ...codecs.map(({ name }) => [
      name,
      mean(name, 'bits').toFixed(3),
      mean(name, 'encoding').toFixed(0),
      mean(name, 'decoding').toFixed(0),
    ]),
  ]);
  const targets = [
    ['CCSDS 121', 'encoding', 'libaec', 2],
    ['CCSDS 121', 'decoding', 'libaec', 2],
    ['CCSDS 122', 'encoding', 'CharLS', 1],
    ['CCSDS 122', 'decoding', 'CharLS', 2],
  ] as const;
  return targets
    .filter(([, , peer]) => codecs.some(({ name }) => name === peer))
    .map(([ours, way, peer, atLeast]) => ({
      what: `${ours} ${way} ÷ ${peer}`,
      measured: mean(ours, way) / mean(peer, way),
      atLeast,
    }));
}
