// What cannot be kept, or is no longer true of a part, has to be said.
import { writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { describeMetadata } from '../../src/files/describe.js';
import { unpackMetadata } from '../../src/files/metadata.js';
import { END, headerChunk, joinChunks, splitChunks } from '../../src/files/png/chunks.js';
import { unpackPage } from '../../src/files/tiff/page-metadata.js';
import { numbersOf, TAG } from '../../src/files/tiff/tags.js';
import { compressFile, decompressFile } from '../../src/files.js';
import { failureOf, seededRandom, syntheticImage } from '../support/random.js';
import { SPECIMENS } from './specimens.js';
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
  it('names the files beside an image that belong to it', async () => {
    const path = put('scene.tif', tiffFile(PIXELS, greyPage(2, 2)));
    put('scene.pgw', 'belongs to scene.png');
    expect((await load(path)).notices).toEqual([]);
    const names = ['tfw', 'prj', 'IMD', 'hdr', 'tif.aux.xml', 'tif.ovr', 'tif.msk'].map(
      (ending) => `scene.${ending}`,
    );
    for (const name of names) put(name, '');
    expect((await load(path)).notices).toEqual([expect.stringContaining(`not kept: ${names.join(', ')}.`)]);
  });

  it('names every segment of a JPEG that is lost, and what follows the picture', async () => {
    const jpeg = await sharp(bytes(PIXELS), { raw: { width: 2, height: 2, channels: 1 } })
      .jpeg()
      .toBuffer();
    const segment = (marker, text) => bytes([0xff, marker, 0, text.length + 2], text);
    const segments = [segment(0xe1, 'FLIR\0\xff\xd9'), segment(0xe5, 'Vendor\0'), segment(0xfe, 'note')];
    expect((await load(bytes(jpeg.subarray(0, 2), ...segments, jpeg.subarray(2), 'video'))).notices).toEqual([
      expect.stringContaining(
        'FLIR radiometric data in APP1, APP5 segment "Vendor", comment, 5 bytes after the picture.',
      ),
    ]);
  });

  it('drops a PNG chunk that is unknown and not safe to copy', async () => {
    const { chunks } = splitChunks(SPECIMENS.png.data);
    const added = ['iDOT', 'prVt', 'sBIT'].map((type) => ({ type, data: bytes([1, 1, 1]) }));
    const file = await load(joinChunks([chunks[0], ...added, ...chunks.slice(1), END]));
    expect(file.notices).toEqual([expect.stringMatching(/do not come back: iDOT\.$/)]);
    expect((await describeMetadata(file.images[0].metadata)).differences).toContain('its iDOT chunk');
    const types = splitChunks((await save('png', file)).data).chunks.map(({ type }) => type);
    expect(types).toEqual(['IHDR', 'prVt', 'sBIT', 'PLTE', 'IDAT', 'tEXt']);
  });

  it.each([
    ['NetCDF', 'CDF\x01', 'gdal_translate -sds'],
    ['HDF5', `${'\0'.repeat(512)}\x89HDF\r\n\x1a\n`, 'h5py'],
    ['HDF4', '\x0e\x03\x13\x01', 'gdal_translate -sds'],
    ['GRIB', 'HTXA50 ECMF\r\r\nGRIB\0\0\0\x02', 'GRIB_NORMALIZE_UNITS'],
    ['JPEG 2000', '\xff\x4f\xff\x51', 'gdal_translate'],
    ['NITF', 'NITF02.10', 'gdal_translate -sds'],
    ['DICOM', `${'\0'.repeat(128)}DICM`, 'pydicom'],
    ['bzip2', 'BZh91AY&SY', 'bunzip2'],
  ])('refuses %s by name, with a command', async (name, start, command) => {
    const { code, message } = await failureOf(() => load(bytes(start, Buffer.alloc(99))));
    expect([code, message.startsWith(`This is ${name},`), message]).toEqual([
      'UNSUPPORTED',
      true,
      expect.stringContaining(command),
    ]);
  });
});

describe('writing a part', () => {
  it('never blends classes, palette indices or a declared no-data value in a reduction', async () => {
    const random = seededRandom(3);
    const scene = Array.from({ length: 64 * 64 }, (_, at) => 120 + (at % 64) + Math.floor(30 * random()));
    const holed = scene.with(20 * 64 + 20, 0).with(41 * 64 + 41, 0);
    const envi = (name, line, samples) => {
      put(`${name}.hdr`, `ENVI\nsamples = 64\nlines = 64\nbands = 1\ndata type = 1\n${line}\n`);
      return put(`${name}.img`, bytes(samples));
    };
    const reduced = async (path) => {
      await compressFile(path, `${path}.rlt`);
      const output = path.replace(/\.\w+$/, '-half$&');
      await decompressFile(`${path}.rlt`, output, { reduce: 2 });
      const [{ samples, metadata }] = (await load(output)).images;
      return { samples: [...samples], contents: (await describeMetadata(metadata)).contents };
    };
    const picked = scene.filter((_, at) => at % 2 === 0 && Math.floor(at / 64) % 2 === 0);
    const palette = [
      headerChunk({
        shape: { width: 64, height: 64, bands: 1, bitDepth: 8, signed: false },
        palette: true,
        interlaced: false,
      }),
      { type: 'PLTE', data: Buffer.alloc(768) },
      {
        type: 'IDAT',
        data: deflateSync(bytes(scene.flatMap((value, at) => (at % 64 ? value : [0, value])))),
      },
    ];
    expect(await reduced(put('map.png', joinChunks([...palette, END])))).toEqual({
      samples: picked,
      contents: ['palette'],
    });
    expect(await reduced(envi('classes', 'classes = 256', scene))).toEqual({
      samples: picked,
      contents: ['classes'],
    });

    const axes = { NAXIS1: 64, NAXIS2: 64, BLANK: 0 };
    for (const path of [
      envi('holes', 'data ignore value = 0', holed),
      put('holes.fits', fitsUnit({ SIMPLE: 'T', BITPIX: 8, ...AXES, ...axes }, holed)),
      put('holes.tif', tiffFile(holed, greyPage(64, 64, { 42113: '0' }))),
    ]) {
      const { samples } = await reduced(path);
      expect(samples).not.toEqual(picked.with(10 * 32 + 10, 0));
      expect([samples[10 * 32 + 10], samples.filter((value) => value < 105).length]).toEqual([0, 1]);
    }
  });

  it('says that an uncoded FITS image stays whole', async () => {
    const errors = { XTENSION: "'IMAGE'", BITPIX: 64, ...AXES, PCOUNT: 0, GCOUNT: 1, EXTNAME: "'ERR'" };
    const file = bytes(fitsImage(), fitsUnit(errors, Buffer.alloc(32, 1)));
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
