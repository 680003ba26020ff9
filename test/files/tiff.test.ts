import { readFileSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { createImageFile } from '../../src/files/create.js';
import { failureOf, syntheticImage } from '../support/random.js';
import { askGdal, hasGdal, hasLibtiff, run, saveAs, translate } from './outside.js';
import {
  bytes,
  digestOf,
  greyPage,
  load,
  pipeOf,
  samplesOf,
  save,
  scratchFolder,
  tiffFile,
} from './support.js';

const scratch = scratchFolder();

describe.skipIf(!hasGdal)('TIFF as GDAL writes it', () => {
  it('has the right samples in every layout, and GDAL reads them back', async () => {
    const types = [
      { bitDepth: 1 },
      { bitDepth: 5 },
      { bitDepth: 8 },
      { bitDepth: 12 },
      { bitDepth: 16, signed: true },
    ];
    types.push({ bitDepth: 19 }, { bitDepth: 24 }, { bitDepth: 32 }, { bitDepth: 32, signed: true });
    const cases = [];
    for (const [number, type] of types.entries()) {
      const image = syntheticImage({ width: 75, height: 41, bands: 5, ...type }, number);
      await saveAs(scratch(`${number}.img`), 'envi', { images: [image] });
      const isPacked = ![8, 16, 32].includes(type.bitDepth);
      for (let bits = 0; bits < 16; bits++) {
        const compression = ['NONE', 'LZW', 'DEFLATE', 'ZSTD', 'PACKBITS'][(bits + number) % 5];
        const options = [
          `COMPRESS=${compression}`,
          `ENDIANNESS=${bits & 1 ? 'BIG' : 'LITTLE'}`,
          `INTERLEAVE=${bits & 2 ? 'BAND' : 'PIXEL'}`,
          ...(bits & 4 ? ['TILED=YES', 'BLOCKXSIZE=32', 'BLOCKYSIZE=16'] : ['BLOCKYSIZE=18']),
          `BIGTIFF=${bits & 8 ? 'YES' : 'NO'}`,
          isPacked
            ? `NBITS=${type.bitDepth}`
            : `PREDICTOR=${bits % 3 && /LZW|DEFLATE|ZSTD/.test(compression) ? 2 : 1}`,
        ].flatMap((option) => ['-co', option]);
        cases.push({ image, job: [scratch(`${number}-${bits}.tif`), scratch(`${number}.img`), options] });
      }
    }
    translate(cases.map(({ job }) => job));
    const found = [];
    for (const { job } of cases) {
      const file = await load(job[0]);
      await saveAs(`${job[0]}.tif`, 'tiff', file);
      found.push([job[2].join(' '), file.images[0].bitDepth, digestOf(file.images[0])]);
    }
    expect(found).toEqual(cases.map(({ job, image }) => [job[2].join(' '), image.bitDepth, digestOf(image)]));
    const seen = askGdal(cases.map(({ job }) => `${job[0]}.tif`));
    expect(seen.map(({ digest }) => digest)).toEqual(cases.map(({ image }) => digestOf(image)));
  });

  it('streams a strip that is too large to hold, and checks its checksum', async () => {
    const image = syntheticImage({ width: 1500, height: 1500, bitDepth: 16 }, 1, 0.0002);
    await saveAs(scratch('large.tif'), 'tiff', { images: [image] });
    const options = (name) => `-co COMPRESS=${name} -co PREDICTOR=2 -co BLOCKYSIZE=1500 -co ZLEVEL=1`;
    translate(
      ['LZW', 'DEFLATE'].map((name) => [scratch(`${name}.tif`), scratch('large.tif'), options(name)]),
    );
    for (const name of ['LZW', 'DEFLATE']) {
      expect(digestOf((await load(scratch(`${name}.tif`), { strip: 256 })).images[0])).toBe(digestOf(image));
    }
    const damaged = readFileSync(scratch('DEFLATE.tif'));
    damaged[damaged.length - 1] ^= 1;
    expect((await failureOf(() => load(damaged, { strip: 256 }))).code).toBe('CORRUPT');
  });

  it('has the pixels that GDAL sees when it is sparse, JPEG or fax', async () => {
    await saveAs(scratch('rgb.tif'), 'tiff', {
      images: [syntheticImage({ width: 600, height: 48, bands: 3, bitDepth: 8 })],
    });
    await saveAs(scratch('bits.tif'), 'tiff', {
      images: [syntheticImage({ width: 61, height: 48, bitDepth: 1 })],
    });
    const cases = [
      [
        'rgb',
        '-srcwin 0 0 700 99 -a_nodata 7 -co TILED=YES -co BLOCKXSIZE=16 -co SPARSE_OK=YES',
        /sparse.* 7/,
      ],
      ['rgb', '-b 1 -b 2 -co COMPRESS=JPEG', /decoded pixels/],
      ['rgb', '-b 1 -b 2 -b 3 -b 1 -co COMPRESS=JPEG -co PHOTOMETRIC=CMYK', /decoded pixels/],
      ['rgb', '-co COMPRESS=JPEG -co INTERLEAVE=BAND -co BLOCKYSIZE=32', /decoded pixels/],
      ['bits', '-co NBITS=1 -co COMPRESS=CCITTRLE -co TILED=YES', /decoded pixels/],
      ['rgb', '-co COMPRESS=JPEG', /decoded pixels/],
      ['rgb', '-co COMPRESS=JPEG -co PHOTOMETRIC=YCBCR -co TILED=YES', /decoded pixels/],
      ['rgb', '-b 1 -co COMPRESS=JPEG', /decoded pixels/],
      ['bits', '-co NBITS=1 -co COMPRESS=CCITTFAX4 -co PHOTOMETRIC=MINISWHITE', /decoded pixels/],
      ['bits', '-co NBITS=1 -co COMPRESS=CCITTFAX3', /decoded pixels/],
    ];
    const paths = cases.map((_, index) => scratch(`special${index}.tif`));
    translate(cases.map(([source, options], index) => [paths[index], scratch(`${source}.tif`), options]));
    for (const [index, path] of paths.entries()) {
      const file = await load(path);
      expect([file.images.length, file.notices.join()]).toEqual([1, expect.stringMatching(cases[index][2])]);
      await saveAs(`${path}.tif`, 'tiff', file);
    }
    const digests = askGdal([...paths, ...paths.map((path) => `${path}.tif`)]).map(({ digest }) => digest);
    expect(digests.slice(paths.length)).toEqual(digests.slice(0, paths.length));
  });

  it('keeps a mask, EXIF and GPS', async () => {
    const exif = { 34665: { 36867: '2020:01:02 03:04:05', 40965: { 1: 'R98' } }, 34853: { 1: 'N' } };
    const mask = greyPage(2, 2, { 254: 4, 258: 1, 262: 4, 279: 2 });
    writeFileSync(scratch('exif.tif'), tiffFile([128, 64, 3, 4], greyPage(2, 2, exif), mask));
    const file = await load(scratch('exif.tif'));
    await saveAs(scratch('exif2.tif'), 'tiff', file);
    const [{ info }] = askGdal([scratch('exif2.tif')]);
    expect(info.metadata.EXIF).toMatchObject({
      EXIF_DateTimeOriginal: '2020:01:02 03:04:05',
      EXIF_GPSLatitudeRef: 'N',
    });
    expect(info.bands[0].mask.flags).toEqual(['PER_DATASET']);
    expect(samplesOf(await load(scratch('exif2.tif')))).toEqual(samplesOf(file));
  });
});

describe.skipIf(!hasLibtiff)('TIFF as libtiff writes it', () => {
  it('has the right samples in mixed pages with the lowest bit first', async () => {
    const images = [{ bitDepth: 8, bands: 3 }, { bitDepth: 16 }].map((type, index) =>
      syntheticImage({ width: 33 + index, height: 21, ...type }),
    );
    expect((await saveAs(scratch('pages.tif'), 'tiff', { images })).spooled).toBe(false);
    for (const compression of ['none', 'lzw:2', 'packbits', 'zip']) {
      run('tiffcp', [
        '-B',
        '-f',
        'lsb2msb',
        '-c',
        compression,
        scratch('pages.tif'),
        scratch('reversed.tif'),
      ]);
      const file = await load(pipeOf(readFileSync(scratch('reversed.tif')), true));
      expect(samplesOf(file)).toEqual(samplesOf({ images }));
    }
  });
});

describe('TIFF made by hand', () => {
  it('extends the sign of packed samples, and packs them again', async () => {
    const file = await load(
      tiffFile([0x80, 0x07, 0xff, 0xff, 0xf0], greyPage(3, 1, { 258: 12, 279: 5, 339: 2 })),
    );
    expect(samplesOf(file)).toEqual([[-2048, 2047, -1]]);
    expect((await save('tiff', file)).data.subarray(8, 13)).toEqual(bytes([0x80, 0x07, 0xff, 0xff, 0xf0]));
  });

  it('reads LZW with the lowest bit first, as written before TIFF 6.0', async () => {
    const codes = [256, 7, 258, 8, 257].reduce((all, code, index) => all + code * 512 ** index, 0);
    const data = Buffer.alloc(6);
    data.writeUIntLE(codes, 0, 6);
    expect(samplesOf(await load(tiffFile(data, greyPage(4, 1, { 259: 5, 279: 6 }))))).toEqual([[7, 7, 7, 8]]);
  });

  it('keeps the full image that a thumbnail holds in a SubIFD', async () => {
    const file = await load(tiffFile([1, 2, 3, 4], greyPage(1, 1, { 254: 1, 330: greyPage(2, 2) })));
    expect(samplesOf(file)).toEqual([[1], [1, 2, 3, 4]]);
  });

  const short = deflateSync(bytes([1, 2, 3]));
  it.each([
    ['a strip past the end', tiffFile([1], greyPage(90, 90)), 'TRUNCATED'],
    ['a missing strip', tiffFile([1, 2, 3, 4], greyPage(2, 2, { 278: 1 })), 'CORRUPT'],
    ['too few samples in Deflate', tiffFile(short, greyPage(2, 2, { 259: 8, 279: short.length })), 'CORRUPT'],
    ['too few samples in PackBits', tiffFile([254, 9], greyPage(2, 2, { 259: 32773, 279: 2 })), 'CORRUPT'],
    ['half floats', tiffFile([1, 2], greyPage(1, 1, { 258: 16, 339: 3 })), 'UNSUPPORTED'],
    ['LERC', tiffFile([1], greyPage(1, 1, { 259: 34887 })), 'UNSUPPORTED'],
    [
      'a huge PackBits strip',
      tiffFile([0, 0], greyPage(50_000, 50_000, { 259: 32773, 279: 2 })),
      'LIMIT_EXCEEDED',
    ],
    ['no directory', tiffFile([]), 'NO_IMAGE'],
  ])('refuses %s', async (_, data, code) => {
    expect((await failureOf(() => load(data))).code).toBe(code);
  });

  it('turns to BigTIFF at 4 GiB', async () => {
    const versionFor = async (height) => {
      const written = [];
      const file = await createImageFile('tiff', { write: async (_, data) => written.push(...data) });
      await file.beginImage({ width: 2 ** 16, height, bands: 1, bitDepth: 16, signed: false });
      return written[2];
    };
    expect([await versionFor(32_000), await versionFor(32_767)]).toEqual([42, 43]);
  });
});
