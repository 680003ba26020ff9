import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { corpusPath, corpusTable, hasCorpus } from '../support/corpus.js';
import { failureOf } from '../support/random.js';
import { askGdal, hasGdal, hasNetpbm, run, saveAs } from './outside.js';
import { digestOf, load, save, scratchFolder } from './support.js';

const scratch = scratchFolder();
const rows = corpusTable('formats', 'expected.tsv');
const accepted = rows.filter((row) => !row.sha256.startsWith('refuse'));
const pathsIn = (...folder) => readdirSync(corpusPath(...folder)).map((name) => corpusPath(...folder, name));

describe.skipIf(!hasCorpus)('the reference corpus', () => {
  it('has the samples of expected.tsv, read by strips and by bands', async () => {
    const found = [];
    for (const row of accepted) {
      const path = corpusPath('formats', row.file);
      const [image] = (await load(path, { strip: 100 })).images;
      const inOtherStrips = image.bands > 1 ? (await load(path, { strip: 33 })).images[0] : image;
      const { width, height, bands } = image;
      const sha256 = [...new Set([image, inOtherStrips].map(digestOf))].join();
      found.push({ ...row, width: `${width}`, height: `${height}`, bands: `${bands}`, sha256 });
    }
    expect(found).toEqual(accepted);
  });

  it('has floats, or no image, where expected.tsv says so', async () => {
    for (const { file, sha256 } of rows.filter((row) => !accepted.includes(row))) {
      const outcome = await load(corpusPath('formats', file)).then(
        ({ images }) => images[0].float,
        ({ code }) => code,
      );
      expect([file, outcome]).toEqual([file, sha256.includes('floating') || 'NO_IMAGE']);
    }
  });

  it('points to funpack for tile-compressed FITS', async () => {
    const paths = pathsIn('formats', 'fits').filter((path) => /comp|rice|gzip|plio/.test(basename(path)));
    const errors = await Promise.all(paths.map((path) => failureOf(() => load(path))));
    expect(errors.map(({ message }) => message.includes('funpack'))).toEqual(Array(9).fill(true));
  });

  it('gives FITS, ENVI and Netpbm back byte for byte', async () => {
    const paths = [
      ...accepted
        .filter(({ file }) => /^(fits|envi)/.test(file))
        .map(({ file }) => corpusPath('formats', file)),
      ...pathsIn('formats', 'pnm'),
      ...pathsIn('imagery').filter((path) => /(fits|saao.*)$/.test(path)),
    ];
    for (const path of paths) {
      const file = await load(path, { strip: 256 });
      const { data, header, notices } = await save(file.type, file, 256);
      const same = file.paths.every((each, index) => readFileSync(each).equals([data, header][index]));
      expect([path, same, notices]).toEqual([path, true, []]);
    }
  });

  it.skipIf(!hasGdal)('gives TIFF back with the same samples and the same gdalinfo', async () => {
    const originals = [
      ...accepted
        .filter(({ file }) => file.startsWith('tiff'))
        .map(({ file }) => corpusPath('formats', file)),
      ...pathsIn('imagery').filter((path) => path.endsWith('.tif')),
    ];
    const copies = originals.map((path) => scratch(basename(path)));
    const digests = [];
    for (const [index, path] of originals.entries()) {
      const file = await load(path, { strip: 256 });
      await saveAs(copies[index], 'tiff', file);
      digests.push(digestOf(file.images[0]));
    }
    const withoutStorage = (key, value) =>
      /^(files|block|overviews|IMAGE_STRUCTURE|stac)$/.test(key) || /\.tiff?$/.test(`${value}`)
        ? undefined
        : value;
    const seen = askGdal([...originals, ...copies]).map((each) =>
      JSON.parse(JSON.stringify(each, withoutStorage)),
    );
    for (const [index, path] of originals.entries()) {
      const [before, after] = [seen[index], seen[index + originals.length]];
      expect({ path, ...after }).toEqual({ path, ...before });
      // This GDAL reads signed bytes as unsigned.
      if (!/i(nt)?8/.test(path)) expect([path, after.digest]).toEqual([path, digests[index]]);
    }
  });

  it.skipIf(!hasNetpbm)('reads PngSuite as pngtopam does, and gives every chunk back', async () => {
    const chunksOf = (file) => {
      const chunks = [];
      for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
        const chunk = file.toString('latin1', at + 4, at + 12 + file.readUInt32BE(at));
        chunks.push(chunk.startsWith('IDAT') ? 'IDAT' : chunk);
      }
      return chunks.filter((chunk, index) => chunk !== chunks[index - 1]);
    };
    for (const path of pathsIn('formats', 'png')) {
      const original = readFileSync(path);
      const file = await load(original);
      const { data, notices } = await save('png', file);
      const pam = run('pngtopam', ['-alphapam'], original);
      expect([path, notices, chunksOf(data)]).toEqual([path, [], chunksOf(original)]);
      expect([path, run('pngtopam', ['-alphapam'], data).equals(pam)]).toEqual([path, true]);

      // pngtopam applies the palette, and shifts by sBIT. Its last band is alpha, which may come from tRNS.
      const [judged] = (await load(pam)).images;
      const [{ samples, bands, bitDepth, width, height }] = file.images;
      const palette = original[25] === 3 && original.subarray(original.indexOf('PLTE') + 4);
      const shift = (palette ? 8 : bitDepth) - judged.bitDepth;
      const colours = palette ? [0, 1, 2].slice(0, judged.bands - 1) : undefined;
      const values = colours?.flatMap((colour) =>
        [...samples].map((index) => palette[3 * index + colour]),
      ) ?? [...samples];
      const length = width * height * (colours?.length ?? bands);
      expect([path, values.map((value) => value >> shift).join()]).toEqual([
        path,
        judged.samples.subarray(0, length).join(),
      ]);
    }
  });
});
