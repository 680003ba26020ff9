// Every FITS, ENVI and Netpbm file of the corpus, through the functions that the command calls.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/core/image.js';
import { locateInput } from '../../src/files/open.js';
import { compressFile, decompressFile, readImages } from '../../src/files.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { hasGdal, hasNetpbm, python, run } from './outside.js';
import { scratchFolder } from './support.js';

const scratch = scratchFolder();
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const contentsOf = (path) =>
  sha256(path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path));

const filesNamed = (pattern) =>
  ['field', 'formats'].flatMap((folder) =>
    readdirSync(corpusPath(folder), { recursive: true })
      .filter((name) => pattern.test(`${name}`))
      .map((name) => corpusPath(folder, `${name}`)),
  );

/** The files that come back, each with the digests of its images. Only those with nothing to code may be refused. */
async function roundTrips(paths) {
  const files = [];
  for (const path of paths) {
    const { data, header } = await locateInput(path);
    const compressed = scratch(`${basename(data)}.rlt`);
    const result = await compressFile(path, compressed, { overwrite: true }).catch((error) => {
      expect(`${path}: ${error.message}`).toMatch(/tile-compressed|only tables or headers/);
    });
    if (!result) continue;
    const restored = await decompressFile(compressed, scratch(basename(data)), { overwrite: true });
    expect([path, result.exact, restored.exact]).toEqual([path, ...Array(2).fill(!path.endsWith('.gz'))]);
    const [ours, theirs] = [
      [restored.output, restored.header],
      [data, header],
    ].map((pair) => pair.map((each) => each && contentsOf(each)));
    expect([path, ...ours]).toEqual([path, ...theirs]);
    files.push({ data, type: restored.type, images: await readImages(path) });
  }
  return files;
}

describe.skipIf(!hasCorpus)('the files of the corpus come back byte for byte', () => {
  it.skipIf(!hasGdal)(
    'FITS and ENVI, with the samples that astropy and GDAL read',
    { timeout: 120_000 },
    async () => {
      const files = await roundTrips(filesNamed(/\.(fits?(\.gz)?|hdr)$/i));
      const script = fileURLToPath(new URL('digests.py', import.meta.url));
      const judged = JSON.parse(python(script, JSON.stringify(files.map(({ data, type }) => [data, type]))));
      expect(files.length).toBeGreaterThan(40);
      expect(
        files.map(({ data, images }) => [data, images.map(({ samples }) => sha256(bytesOf(samples)))]),
      ).toEqual(files.map(({ data }, index) => [data, judged[index]]));
    },
  );

  it.skipIf(!hasNetpbm)('Netpbm, with the samples that pamtable prints', async () => {
    const files = await roundTrips(filesNamed(/\.p[bgpan]m$/i));
    expect(files.length).toBeGreaterThan(10);
    for (const {
      data,
      images: [{ samples, bands }],
    } of files) {
      const printed = run('pamtable', [data]).toString().match(/\d+/g);
      const inBands = Array.from({ length: bands }, (_, band) =>
        printed.filter((_, index) => index % bands === band),
      );
      expect([data, samples.join()]).toEqual([data, inBands.flat().join()]);
    }
  });
});
