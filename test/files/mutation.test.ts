import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { describeMetadata } from '../../src/files/describe.js';
import { packMetadata, unpackMetadata } from '../../src/files/metadata.js';
import { joinChunks, splitChunks } from '../../src/files/png/chunks.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { seededRandom } from '../support/random.js';
import { mutated, ROUNDS, unlessRefused } from './mutating.js';
import { loadSpecimen, SPECIMENS } from './specimens.js';
import { bytes, excerptOf, samplesOf, save, scratchFolder } from './support.js';

const scratch = scratchFolder();

function mutatedSpecimen(specimen, random) {
  const options = { ...specimen.options, maxSamples: 2 ** 16 };
  if (specimen.header) return { ...specimen, options, header: mutated(specimen.header, random) };
  if (specimen.data[0] !== 0x89) return { options, data: mutated(specimen.data, random) };
  // The checksums are made good again, so that the change gets past them.
  const { chunks } = splitChunks(specimen.data);
  const chunk = chunks[Math.floor(random() * chunks.length)];
  chunk.data = mutated(chunk.data, random);
  return { options, data: joinChunks([...chunks, { type: 'IEND', data: bytes() }]) };
}

async function survivesMutation(specimen, exact) {
  const random = seededRandom(specimen.data.length);
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const input = mutatedSpecimen(specimen, random);
    const file = await unlessRefused(loadSpecimen(input, scratch));
    if (!file) refused++;
    const saved = file && (await save(file.type, file, 64));
    if (!saved) continue;
    if (exact) expect([saved.data, saved.header].map(String)).toEqual([input.data, input.header].map(String));
    else expect(samplesOf(await loadSpecimen(saved, scratch)).join()).toBe(samplesOf(file).join());
  }
  expect(refused).toBeGreaterThan(0);
}

describe('a mutated file is refused, or comes back as it was', () => {
  it.each(Object.keys(SPECIMENS))('%s', (name) => survivesMutation(SPECIMENS[name], !/tiff|png/.test(name)));
  it('gzip', () => survivesMutation({ data: gzipSync(SPECIMENS.fits.data) }, false));
  it('PAM', () =>
    survivesMutation({ data: bytes('P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nENDHDR\nabcd') }, true));
  it
    .skipIf(!hasCorpus)
    .each([
      'tiff/seq-1c-8b-lzw-hpredict-20f3db0c.tiff',
      'tiff/seq-1c-8b-tiled-deflate-20f3db0c.tiff',
      'tiff/seq-1c-8b-packbits-20f3db0c.tiff',
      'tiff/seq-1c-8b-tiled-bigtiff-20f3db0c.tiff',
      'tiff/seq-3c-10b-planar-c82e8ab6.tiff',
      'tiff/int16_zstd.tif',
      'png/basi3p02.png',
    ])('%s', (name) => survivesMutation({ data: readFileSync(corpusPath('formats', name)) }, false));
});

describe('a file cut short is refused, or has lost nothing but padding and trailing bytes', () => {
  it.each(Object.keys(SPECIMENS))('%s', async (name) => {
    const { data } = SPECIMENS[name];
    for (let length = 0; length < data.length; length += length < 300 ? 1 : 37) {
      const file = await unlessRefused(
        loadSpecimen({ ...SPECIMENS[name], data: data.subarray(0, length) }, scratch),
      );
      expect(file ? samplesOf(file).join() : 'refused').toMatch(/^(refused|1,2,3,4,5,6,7,8)$/);
    }
  });
});

describe('mutated metadata is refused, or leaves the samples written as they are', () => {
  it.each(Object.keys(SPECIMENS).filter((name) => name !== 'raw'))('%s', async (name) => {
    const { type, images, trailer } = await loadSpecimen(SPECIMENS[name], scratch);
    const random = seededRandom(name.length);
    const mutatedFields = async (packed) => {
      const metadata = await unpackMetadata(packed);
      const fields = metadata.fields.map((field) => (random() < 0.5 ? mutated(field, random) : field));
      const kept = metadata.kept?.map((stretch) => ({ ...stretch, bytes: mutated(stretch.bytes, random) }));
      const header = metadata.header && mutated(metadata.header, random);
      return packMetadata(metadata.code, { ...metadata, fields, kept, header }, metadata.isPiece);
    };
    for (let round = 0; round < ROUNDS; round++) {
      const metadata =
        round % 4 === 0 ? mutated(images[0].metadata, random) : await mutatedFields(images[0].metadata);
      const image = excerptOf({ ...images[0], metadata }, { reduce: round % 3 === 0 ? 2 : 1 });
      const file = {
        images: [image],
        trailer: trailer && round % 5 === 0 ? await mutatedFields(trailer) : trailer,
      };
      await unlessRefused(describeMetadata(metadata));
      await unlessRefused(save(type, { ...file, images: [{ ...images[0], metadata }], restores: true }));
      const saved = await unlessRefused(save(type, file));
      if (saved) expect(samplesOf(await loadSpecimen(saved, scratch))).toEqual([[...image.samples]]);
    }
  });
});
