import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FitsHeader } from '../../src/files/fits/header.js';
import { failureOf, syntheticImage } from '../support/random.js';
import { askGdal, hasGdal, saveAs } from './outside.js';
import {
  bytes,
  digestOf,
  excerptOf,
  fitsUnit,
  load,
  pipeOf,
  samplesOf,
  save,
  scratchFolder,
} from './support.js';

const scratch = scratchFolder();
const primary = (BITPIX, NAXIS1, more = {}) => ({
  SIMPLE: 'T',
  BITPIX,
  NAXIS: 2,
  NAXIS1,
  NAXIS2: 1,
  ...more,
});
const extension = (kind, BITPIX, NAXIS1) => ({
  XTENSION: `'${kind}'`,
  BITPIX,
  NAXIS: 2,
  NAXIS1,
  NAXIS2: 1,
  PCOUNT: 0,
  GCOUNT: 1,
});
const EMPTY = fitsUnit({ SIMPLE: 'T', BITPIX: 8, NAXIS: 0 });
const MIXED = bytes(
  EMPTY,
  fitsUnit(extension('IMAGE', 16, 2), [255, 254, 0, 3], 7),
  fitsUnit(extension('IMAGE', -32, 1), [1, 2, 3, 4]),
  fitsUnit(extension('IMAGE', 64, 1), [0, 0, 0, 1, 0, 0, 0, 0]),
  fitsUnit(extension('IMAGE', 8, 3), [4, 5, 6], 9),
  fitsUnit({ ...extension('BINTABLE', 8, 2), PCOUNT: 2880 }, Buffer.alloc(2882, 1)),
  'odd bytes',
);

describe('FITS', () => {
  it.each([
    [
      'unsigned words',
      fitsUnit(primary(16, 3, { BZERO: '3.2768D4' }), [128, 0, 0, 0, 127, 255]),
      [0, 32768, 65535],
    ],
    ['scaled words, unscaled', fitsUnit(primary(16, 1, { BZERO: 32768, BSCALE: 2 }), [128, 0]), [-32768]],
    ['unsigned longs', fitsUnit(primary(32, 1, { BZERO: 2 ** 31 }), [127, 255, 255, 255]), [2 ** 32 - 1]],
    ['signed bytes', fitsUnit(primary(8, 2, { BZERO: -128 }), [0, 255]), [-128, 127]],
    ['small 64-bit samples', fitsUnit(primary(64, 1), [...Array(7).fill(255), 254]), [-2]],
    ['a file without its last padding', fitsUnit(primary(8, 2), [1, 2]).subarray(0, 2885), [1, 2]],
    ['a file without any padding', fitsUnit(primary(8, 2), [1, 2]).subarray(0, 2882), [1, 2]],
    ['one axis', fitsUnit({ SIMPLE: 'T', BITPIX: 8, NAXIS: 1, NAXIS1: 2 }, [1, 2]), [1, 2]],
  ])('reads %s, and gives the file back', async (_, data, samples) => {
    const file = await load(data);
    expect(samplesOf(file)).toEqual([samples]);
    for (const restores of [false, true])
      expect((await save('fits', { ...file, restores })).data).toEqual(data);
  });

  it('codes the integer images, then the floats, and carries the rest, plain or gzipped', async () => {
    for (const input of [MIXED, pipeOf(MIXED, true), pipeOf(gzipSync(MIXED))]) {
      const file = await load(input);
      expect([samplesOf(file), file.notices]).toEqual([
        [[-2, 3], [4, 5, 6], [Buffer.of(1, 2, 3, 4).readFloatBE()]],
        [expect.stringContaining('carried')],
      ]);
      expect((await save('fits', file)).data).toEqual(MIXED);
      expect((await save('fits', { ...file, restores: true })).data).toEqual(MIXED);
      expect(gunzipSync((await save('fits.gz', file)).data)).toEqual(MIXED);
    }
  });

  it('keeps the primary header with the first integer image, where floats come before it', async () => {
    const [floats, flags] = [
      fitsUnit(extension('IMAGE', -32, 1), [0x3f, 0xc0, 0, 0]),
      fitsUnit(extension('IMAGE', 8, 1), [7]),
    ];
    const head = fitsUnit({ SIMPLE: 'T', BITPIX: 8, NAXIS: 0, OBJECT: "'M13'" });
    const data = bytes(head, floats, flags);
    const file = await load(pipeOf(data, true));
    expect(samplesOf(file)).toEqual([[7], [1.5]]);
    for (const restores of [false, true])
      expect((await save('fits', { ...file, restores })).data).toEqual(data);
    expect((await save('fits', { images: [file.images[0]] })).data).toEqual(bytes(head, flags));
    expect(samplesOf(await load(data, { carriesFloats: true }))).toEqual([[7]]);
    expect(samplesOf(await load(bytes(head, floats), { carriesFloats: true }))).toEqual([[1.5]]);
  });

  it('streams tables of many megabytes before, between and after images', async () => {
    const table = (length) => fitsUnit(extension('BINTABLE', 8, length), Buffer.alloc(length, 'table'));
    const image = fitsUnit(extension('IMAGE', 8, 1), [7], 1);
    const data = bytes(EMPTY, table(9e6), image, table(2e6), image, table(9e6));
    const file = await load(pipeOf(data, true));
    expect(file.images.map(({ metadata }) => metadata.length < 4000)).toEqual([true, true]);
    for (const restores of [false, true])
      expect((await save('fits', { ...file, restores })).data.equals(data)).toBe(true);
  });

  it('gives several integer images back without a spool', async () => {
    const data = bytes(
      fitsUnit(primary(8, 1), [7]),
      ...Array(2).fill(fitsUnit(extension('IMAGE', 8, 1), [8])),
    );
    const saved = await save('fits', { ...(await load(pipeOf(data))), restores: true });
    expect(saved).toMatchObject({ data, spooled: false });
  });

  it('streams one band through pipes, and gzips a cube', async () => {
    for (const bands of [1, 3]) {
      const image = syntheticImage({ width: 333, height: 900, bands, bitDepth: 16 });
      const { data, spooled } = await save('fits.gz', { images: [image] }, 101);
      const file = await load(pipeOf(bands > 1 ? data : gunzipSync(data)), { strip: 101 });
      expect([spooled, digestOf(file.images[0])]).toEqual([false, digestOf(image)]);
    }
  });

  it('makes a valid file of one extension, and of two primary images', async () => {
    const [first] = (await load(fitsUnit(primary(8, 1, { OBJECT: "'M13'" }), [9]))).images;
    for (const images of [[(await load(MIXED)).images[1]], [first, first]]) {
      const { data } = await save('fits', { images });
      expect([data.length % 2880, data.lastIndexOf('SIMPLE'), samplesOf(await load(data))]).toEqual([
        0,
        0,
        samplesOf({ images }),
      ]);
    }
  });

  it.each([
    ['data cut short', MIXED.subarray(0, 5762), 'TRUNCATED'],
    ['a table cut short', MIXED.subarray(0, -3000), 'TRUNCATED'],
    ['a header cut short', MIXED.subarray(0, 3 * 2880 + 4), 'TRUNCATED'],
    ['gzip cut short', gzipSync(MIXED).subarray(0, -2), 'TRUNCATED'],
    [
      'a wrong gzip checksum',
      gzipSync(MIXED).map((byte, at, all) => (at === all.length - 6 ? ~byte : byte)),
      'CORRUPT',
    ],
    ['gzip of something else', gzipSync('P5 1 1 9 1'), 'UNSUPPORTED'],
    ['a negative axis', fitsUnit(primary(8, -1)), 'CORRUPT'],
    ['large 64-bit samples', fitsUnit(primary(64, 1), [0, 0, 0, 0, 128, 0, 0, 0]), 'UNSUPPORTED'],
    ['headers alone', EMPTY, 'NO_IMAGE'],
  ])('refuses %s', async (_, data, code) => {
    for (const input of [data, pipeOf(data, true)])
      expect((await failureOf(() => load(input))).code).toBe(code);
  });

  it.skipIf(!hasGdal)('writes every sample type so that GDAL reads it', async () => {
    const types = [
      { bitDepth: 3 },
      { bitDepth: 8, signed: true },
      { bitDepth: 10 },
      { bitDepth: 32 },
      { bitDepth: 20, signed: true },
    ];
    const images = types.map((type) => syntheticImage({ width: 37, height: 1, bands: 2, ...type }));
    const paths = images.flatMap((_, index) =>
      ['fits', 'img', 'tif'].map((ending) => scratch(`${index}.${ending}`)),
    );
    for (const [index, path] of paths.entries()) {
      await saveAs(path, ['fits', 'envi', 'tiff'][index % 3], { images: [images[Math.floor(index / 3)]] });
    }
    // This GDAL reads signed bytes in TIFF as unsigned.
    const expected = images
      .flatMap((image) => Array(3).fill(digestOf(image)))
      .with(5, digestOf({ samples: Uint8Array.from(images[1].samples) }));
    expect(askGdal(paths).map(({ digest }) => digest)).toEqual(expected);
  });
});

describe('a part of a FITS image', () => {
  async function headerOfPart(cards, options) {
    const cube = { ...primary(8, 16), NAXIS: 3, NAXIS2: 8, NAXIS3: 5, ...cards };
    const part = excerptOf(
      (await load(fitsUnit(cube, syntheticImage({ width: 16, height: 40, bitDepth: 8 }).samples))).images[0],
      options,
    );
    const { data, notices } = await save('fits', { images: [part] });
    expect(samplesOf(await load(data))).toEqual([[...part.samples]]);
    const header = FitsHeader.parse(data);
    return {
      notices,
      values: Object.fromEntries(Object.keys(cards).map((key) => [key, header.number(key)])),
      header,
    };
  }
  const part = { region: { x: 4, y: 2, width: 8, height: 6 }, reduce: 2, bands: [1, 3] };

  it('keeps each pixel at its world coordinates', async () => {
    const cards = {
      CRPIX1: 9,
      CRPIX2: 3,
      CRPIX3: 1,
      CD1_1: '1E-7',
      CD1_2: 0.5,
      CD3_3: 7,
      A_2_1: 3,
      CRVAL1A: 5,
      LTV1: -10,
      LTM1_1: 1,
    };
    const { values, header, notices } = await headerOfPart(cards, part);
    // Original column 9, counted from 1, is the third of 5, 7, 9, 11; band 1 is half a step before 2, 4.
    expect(values).toEqual({
      ...cards,
      CRPIX1: 3,
      CRPIX2: 1,
      CRPIX3: 0.5,
      CD1_1: 2e-7,
      CD1_2: 1,
      CD3_3: 14,
      A_2_1: 12,
      LTV1: -6.5,
      LTM1_1: 0.5,
    });
    expect([header.number('CRPIX1A'), header.number('CDELT1A'), notices]).toEqual([-1.5, 2, []]);
  });

  // Both as wcslib reads them, through astropy.
  it('scales PC as well as CD where a header has both', async () => {
    const { header } = await headerOfPart({ PC1_1: 1, PC2_2: 1, CD1_1: 3, CD2_2: 3 }, part);
    expect(['CDELT1', 'CDELT2', 'PC1_1', 'CD1_1'].map((key) => header.number(key))).toEqual([2, 2, 1, 6]);
  });

  it('scales an axis that CD leaves out', async () => {
    const cards = { CD1_1: 3, CD2_2: 3, CRVAL3: 1 };
    expect((await headerOfPart(cards, part)).header.number('CD3_3')).toBe(2);
    const { header } = await headerOfPart({ ...cards, CDELT3: 5 }, part);
    expect([header.number('CD3_3'), header.number('CDELT3')]).toEqual([undefined, 10]);
  });

  it('drops what it cannot adjust, by name', async () => {
    const stale = { CHECKSUM: "'x'", DATAMAX: 9, BIASSEC: "'[1:2,1:8]'", CRVAL3: 1 };
    const { values, notices } = await headerOfPart(
      { ...stale, CRPIX1: 5, EXPTIME: 3 },
      { ...part, bands: [4, 0, 1] },
    );
    expect(values).toEqual({ CRPIX1: 1, EXPTIME: 3 });
    expect(notices).toEqual([expect.stringContaining(Object.keys(stale).join(', '))]);
    expect((await headerOfPart({ CRPIX1: 5, CPDIS1: "'Lookup'" }, part)).values).toEqual({});
  });
});
