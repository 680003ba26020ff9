import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { describeMetadata } from '../../src/files/describe.js';
import { packMetadata, unpackMetadata } from '../../src/files/metadata.js';
import { seededRandom } from '../support/random.js';
import { mutated, ROUNDS, unlessRefused } from './mutating.js';
import { bytes, greyPage, load, samplesOf, save, tiffFile } from './support.js';

const limit = { maxSamples: 2 ** 16 };
const counting = Array.from({ length: 64 }, (_, index) => 3 * index);
const strip = deflateSync(bytes(counting.slice(0, 16)), { level: 0 });
const deflated = (index, more = {}) =>
  greyPage(4, 4, { 259: 8, 273: 8 + index * (strip.length + 3), 279: strip.length, ...more });
const overview = greyPage(2, 2, { 254: 1, 273: 20 });

const SPECIMENS = {
  tiles: tiffFile(counting, {
    256: 7,
    257: 5,
    258: 12,
    262: 1,
    322: 4,
    323: 3,
    324: [50, 0, 8, 30],
    325: [18, 0, 18, 18],
    330: overview,
  }),
  frames: tiffFile(counting, greyPage(4, 3, { 270: 'ImageJ=1\nimages=5\n', 34665: { 37500: [9, 40] } })),
  recoded: tiffFile(
    bytes(strip, 'gap', strip, 'gap', strip),
    deflated(0, { 317: 2, 330: overview, 34665: { 37500: [36, 90, 200] } }),
    deflated(1, { 259: 34712 }),
    deflated(2, { 278: 2, 273: [8, 0], 279: [strip.length, 0], 42113: '7' }),
  ),
};

/** By samples that may be NaN, and without the order of the overviews. */
const contentsOf = (file) => samplesOf(file).map(String).sort();

describe.each(Object.entries(SPECIMENS))('a mutated TIFF with %s', (name, original) => {
  it('is refused, or comes back as promised', async () => {
    const random = seededRandom(name.length);
    let accepted = 0;
    for (let round = 0; round < 2 * ROUNDS; round++) {
      const data = mutated(original, random);
      const file = await unlessRefused(load(data, limit));
      if (!file) continue;
      accepted++;
      const { differences } = await describeMetadata(file.images[0].metadata);
      const saved = await save('tiff', { ...file, restores: true });
      if (differences.length === 0) expect(saved.data.toString('hex')).toBe(data.toString('hex'));
      else expect(contentsOf(await load(saved.data, limit)), data.toString('hex')).toEqual(contentsOf(file));
    }
    expect([accepted > ROUNDS / 2, accepted < 2 * ROUNDS]).toEqual([true, true]);
  });

  it('in its stored metadata is refused, or gives a file of a modest size', async () => {
    const random = seededRandom(name.length);
    const file = await load(original);
    for (let round = 0; round < ROUNDS; round++) {
      const images = file.images.map((image) => ({ ...image }));
      const image = images[round % images.length];
      const metadata = await unpackMetadata(image.metadata);
      const [fields, kept] = [[...metadata.fields], metadata.kept?.map((stretch) => ({ ...stretch }))];
      const at = Math.floor(random() * fields.length);
      if (round % 3 === 0 && at < fields.length) fields[at] = mutated(fields[at], random);
      else for (const stretch of kept ?? []) stretch.bytes = mutated(stretch.bytes, random);
      image.metadata = await packMetadata(metadata.code, { ...metadata, fields, kept });
      const saved = await unlessRefused(save('tiff', { ...file, images, restores: true }));
      expect(saved?.data.length ?? 0).toBeLessThan(2 ** 25);
    }
  });
});
