// The speed of CCSDS 123 with three prediction bands, beside that of CharLS on single frames.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readImage } from '../src/files.js';
import type { Image } from '../src/index.js';
import { type Codec, riceletCodec } from './codecs.js';
import { geometricMean } from './in-memory.js';
import { nativeCodecs } from './native.js';
import { printTable, type Target } from './print.js';

const MILLISECONDS = 200;
const CODERS = ['sample', 'hybrid', 'block'] as const;

/** Geometric means of the bits per sample, and of the Msamples/s each way. */
async function measure(codec: Codec, images: Image[]): Promise<number[]> {
  const rows: number[][] = [];
  for (const image of images) {
    const { bytes, encodeMs, decodeMs } = await codec.measure(image, MILLISECONDS);
    const count = image.samples.length;
    rows.push([(8 * bytes) / count, count / encodeMs / 1e3, count / decodeMs / 1e3]);
  }
  return rows[0].map((_, column) => geometricMean(rows.map((row) => row[column])));
}

/** `cubeFolder` holds ENVI cubes named `.raw`. Without any, only the frames are measured. */
export async function benchCcsds123(
  images: { image: Image }[],
  scratch: string,
  cubeFolder: string,
): Promise<Target[]> {
  const names = existsSync(cubeFolder) ? readdirSync(cubeFolder).filter((name) => name.endsWith('.raw')) : [];
  const cubes = await Promise.all(names.map((name) => readImage(join(cubeFolder, name))));
  const frames = images.map(({ image }) => image);
  const figures = new Map<string, number[]>();
  for (const charls of nativeCodecs(scratch).filter(({ name }) => name === 'CharLS'))
    figures.set('CharLS, frames', await measure(charls, frames));
  for (const [kind, set] of Object.entries({ frames, cubes }).filter(([, set]) => set.length > 0)) {
    for (const coder of CODERS) {
      const name = `${coder} coder, ${kind}`;
      figures.set(name, await measure(riceletCodec(name, { format: 'ccsds123', coder }), set));
    }
  }
  printTable('CCSDS 123: geometric means (speeds in Msamples/s)', [
    ['Codec', 'Bits/sample', 'Encode', 'Decode'],
    ...[...figures].map(([name, row]) => [
      name,
      ...row.map((value, column) => value.toFixed(column ? 0 : 3)),
    ]),
  ]);
  const [ours, peer] = [figures.get('sample coder, cubes'), figures.get('CharLS, frames')];
  if (!ours || !peer) return [];
  return ['encoding', 'decoding'].map((way, index) => ({
    what: `CCSDS 123 ${way} of cubes ÷ CharLS`,
    measured: ours[index + 1] / peer[index + 1],
    atLeast: 1.5,
  }));
}
