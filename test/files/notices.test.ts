// What cannot be kept, or is no longer true of a part, has to be said.
import { writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { unpackMetadata } from '../../src/files/metadata.js';
import { unpackPage } from '../../src/files/tiff/page-metadata.js';
import { numbersOf, TAG } from '../../src/files/tiff/tags.js';
import { failureOf, syntheticImage } from '../support/random.js';
import { bytes, excerptOf, fitsUnit, greyPage, load, save, scratchFolder, tiffFile } from './support.js';

const scratch = scratchFolder();
const PIXELS = [1, 2, 3, 4];
const AXES = { NAXIS: 2, NAXIS1: 2, NAXIS2: 2 };
const fitsImage = (cards = {}) => fitsUnit({ SIMPLE: 'T', BITPIX: 8, ...AXES, ...cards }, PIXELS);
const CORNER = { region: { x: 0, y: 0, width: 1, height: 1 } };

function put(name, contents) {
  writeFileSync(scratch(name), contents);
  return scratch(name);
}

async function noticesOfPart(input, options) {
  const { type, images, trailer } = await load(input);
  return (await save(type, { images: [excerptOf(images[0], options)], trailer })).notices;
}

describe('reading', () => {
  it('names the files beside an image that hold its georeferencing', async () => {
    const path = put('scene.tif', tiffFile(PIXELS, greyPage(2, 2)));
    put('scene.tif.aux.xml', '<PAMDataset><MDI key="STATISTICS_MEAN">2.5</MDI></PAMDataset>');
    put('scene.pgw', 'belongs to scene.png');
    expect((await load(path)).notices).toEqual([]);
    put('scene.tif.aux.xml', '<PAMDataset><SRS>EPSG:4326</SRS></PAMDataset>');
    for (const name of ['scene.tfw', 'scene.prj', 'scene.tif.msk']) put(name, '');
    expect((await load(path)).notices).toEqual([
      expect.stringContaining('not kept: scene.tfw, scene.prj, scene.tif.msk, scene.tif.aux.xml.'),
    ]);
  });
});

describe('writing a part', () => {
  it('warns that a reduction blends no-data, and a region does not', async () => {
    put('blend.hdr', 'ENVI\nsamples = 2\nlines = 2\nbands = 1\ndata type = 1\ndata ignore value = 0\n');
    const inputs = [
      tiffFile(PIXELS, greyPage(2, 2, { [TAG.noData]: '0' })),
      fitsImage({ BLANK: 0 }),
      put('blend.img', bytes(PIXELS)),
    ];
    for (const input of inputs) {
      expect(await noticesOfPart(input, { reduce: 2 })).toEqual([expect.stringContaining('blends')]);
      expect(await noticesOfPart(input, CORNER)).toEqual([]);
    }
    expect(await noticesOfPart(fitsImage(), { reduce: 2 })).toEqual([]);
  });

  it('says that an uncoded FITS image stays whole', async () => {
    const errors = { XTENSION: "'IMAGE'", BITPIX: -32, ...AXES, PCOUNT: 0, GCOUNT: 1, EXTNAME: "'ERR'" };
    const file = bytes(fitsImage(), fitsUnit(errors, Buffer.alloc(16)));
    expect(await noticesOfPart(file, CORNER)).toEqual([expect.stringMatching(/written whole.*ERR/)]);
    expect((await save('fits', await load(file))).notices).toEqual([]);
    expect((await save('tiff', await load(file))).notices).toEqual([
      'Left out of the TIFF file: 1 other FITS unit (ERR).',
    ]);
  });
});

describe('converting', () => {
  it('names the image that does not fit, where it is not the first', async () => {
    const images = [3, 1].map((bands) => syntheticImage({ width: 2, height: 2, bands }));
    expect(await failureOf(() => save('ppm', { images }))).toMatchObject({
      code: 'CANNOT_HOLD',
      message: expect.stringMatching(/^Image 2 .*; image writes one/),
    });
  });

  it.each([
    [2, 8],
    [4, 16],
  ])('keeps the alpha of a PNG with %i bands of %i bits in TIFF', async (bands, bitDepth) => {
    const png = await save('png', { images: [syntheticImage({ width: 4, height: 4, bands, bitDepth })] });
    const { data } = await save('tiff', await load(png.data));
    const { tags } = unpackPage(await unpackMetadata((await load(data)).images[0].metadata));
    expect(numbersOf(tags.get(TAG.extraSamples))).toEqual([2]);
    expect(await sharp(data).metadata()).toMatchObject({ channels: bands, hasAlpha: true });
  });
});
