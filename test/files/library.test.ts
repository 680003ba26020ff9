import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fileTypeOfPath, outputTypeFor, restoredPath } from '../../src/files/file-types.js';
import { readImage, readImages, writeImage, writeImages } from '../../src/files.js';
import { failureOf, syntheticImage } from '../support/random.js';
import { bytes, fitsUnit, load, pipeOf, samplesOf, save, scratchFolder } from './support.js';

const scratch = scratchFolder();
const PGM = bytes('P5\n# note\n2 1\n65535\n', [0, 200, 3, 255]);

describe('readImage and writeImage', () => {
  it.each(['tif', 'btf', 'FITS', 'fits.gz', 'hdr', 'bil', 'bip', 'png', 'ppm', 'pam', 'pnm'])(
    'go through .%s',
    async (ending) => {
      const image = syntheticImage({ width: 9, height: 5, bands: 3, bitDepth: 16 });
      const wider = { ...image, samples: Int32Array.from(image.samples) };
      await writeImage(scratch(`${ending}.${ending}`), wider);
      expect([await readImage(scratch(`${ending}.${ending}`)), [...wider.samples]]).toMatchObject([
        image,
        [...image.samples],
      ]);
    },
  );

  it('carry metadata, the trailer and every image', async () => {
    const data = bytes(PGM, PGM, 'end');
    const notices = [];
    await writeImages(scratch('two'), await readImages(data));
    await readImage(data, { notify: (notice) => notices.push(notice) });
    expect([readFileSync(scratch('two')), notices]).toEqual([data, [expect.stringContaining('readImages')]]);
  });

  it('leave out metadata that no longer describes the image', async () => {
    const notices = [];
    const cropped = { ...(await readImage(PGM)), width: 1, samples: Uint16Array.of(5) };
    await writeImage(scratch('cropped.pgm'), cropped, { notify: (notice) => notices.push(notice) });
    expect([readFileSync(scratch('cropped.pgm')), notices]).toEqual([
      bytes('P5\n1 1\n65535\n', [0, 5]),
      [expect.stringContaining('2×1')],
    ]);
  });

  it('replace nothing unasked, and leave nothing after a failure', async () => {
    const image = await readImage(PGM);
    writeFileSync(scratch('taken.hdr'), 'mine');
    const before = readdirSync(scratch(''));
    const failures = [
      () => writeImage(scratch('taken.img'), image),
      () => writeImage(scratch('new.png'), { ...image, signed: true }),
      () => writeImage(scratch('new.pgm'), { ...image, bitDepth: 9 }),
      () => writeImage(scratch('new.xyz'), { ...image, metadata: undefined }),
      () => readImage(bytes('P5 1 1 3 ', [4])),
      () => readImage(PGM, { maxSamples: 1 }),
      () => readImage(bytes('hello')),
      () => readImage(7),
      () => readImage(scratch('absent')),
    ];
    expect((await Promise.all(failures.map(failureOf))).map(({ code }) => code)).toEqual([
      ...['OUTPUT_EXISTS', 'CANNOT_HOLD', 'SAMPLE_OUT_OF_RANGE', 'INVALID_ARGUMENT', 'SAMPLE_OUT_OF_RANGE'],
      ...['LIMIT_EXCEEDED', 'UNKNOWN_FORMAT', 'INVALID_ARGUMENT', 'IO'],
    ]);
    expect(readdirSync(scratch(''))).toEqual(before);
    await writeImage(scratch('taken.img'), image, { overwrite: true });
    expect(readFileSync(scratch('taken.hdr'), 'utf8')).toMatch(/^ENVI/);
  });
});

describe('a declared depth', () => {
  const signedWords = (...data) => fitsUnit({ SIMPLE: 'T', BITPIX: 16, NAXIS: 1, NAXIS1: 2 }, data);

  it.each([
    [PGM, 10, false, [200, 1023]],
    [PGM, 20, false, [200, 1023]],
    [bytes('P5 2 1 1000 ', [0, 1, 0, 255]), 8, false, [1, 255]],
    [signedWords(0, 1, 3, 255), 10, false, [1, 1023]],
    [signedWords(0, 1, 0, 2), 10, false, [1, 2]],
    [signedWords(0, 1, 255, 128), 8, true, [1, -128]],
  ])(
    'is the depth of the image, and the file still comes back: %#',
    async (data, bitDepth, signed, samples) => {
      const file = await load(pipeOf(data, true), { bitDepth });
      expect([file.images[0], samplesOf(file)]).toMatchObject([{ bitDepth, signed }, [samples]]);
      expect((await save(file.type, file)).data).toEqual(data);
    },
  );

  it('is checked before the samples are narrowed', async () => {
    const { message } = await failureOf(() =>
      load(bytes('P5 1 2 65535 ', [0, 1, 1, 0]), { bitDepth: 8, strip: 1 }),
    );
    expect(message).toContain('x=0, y=1 is 256');
  });
});

describe('output names', () => {
  const shape = { width: 1, height: 1, bands: 1, bitDepth: 8, signed: false };
  async function metadataOf(name, data, options = {}) {
    writeFileSync(scratch(name), data);
    return (await load(scratch(name), options)).images[0].metadata;
  }

  it('take their type from the extension, in any case', () => {
    const names = ['a.TIFF', 'a.b.Fits.GZ', 'a.gz', 'a.bil.hdr', 'a.dat', 'x.png/a', '.png', 'a.jpg'];
    expect(names.map(fileTypeOfPath)).toEqual([
      'tiff',
      'fits.gz',
      undefined,
      'envi',
      undefined,
      undefined,
      undefined,
      'jpeg',
    ]);
  });

  it('give a file back as it was under the name it had', async () => {
    const raw = await metadataOf('bare.bil', bytes([1]), { raw: shape });
    const pam = await metadataOf('seven.pgm', 'P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nENDHDR\nx');
    const types = (metadata, ...paths) => paths.map((path) => outputTypeFor(path, metadata, shape));
    expect(types(raw, 'y.bil', 'y.bip', 'y', 'y.png')).toEqual(['raw', 'envi-bip', 'raw', 'png']);
    expect(types(pam, 'y.pgm', 'y.ppm', 'y.dat')).toEqual(['pam', 'ppm', 'pam']);
  });

  it('keep a stem that suits the source, and extend any other', async () => {
    const paths = (metadata, ...stems) => stems.map((stem) => restoredPath(stem, metadata, shape).path);
    expect(paths(await metadataOf('a.pgm', PGM), 's.PGM', 's', 's.dat', 's.tif')).toEqual([
      's.PGM',
      's.pgm',
      's.dat.pgm',
      's.tif.pgm',
    ]);
    expect(paths(await metadataOf('a.dat', PGM), 's.dat', 's')).toEqual(['s.dat', 's.pgm']);
    expect(paths(await metadataOf('a', PGM), 's')).toEqual(['s']);
    expect(paths(undefined, 's', 's.tif', 's.jpg')).toEqual(['s.pgm', 's.tif', 's.jpg.pgm']);
    expect(restoredPath('s', undefined, { ...shape, signed: true })).toEqual({ path: 's.tif', type: 'tiff' });
  });
});
