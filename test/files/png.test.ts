import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { restoredType } from '../../src/files/file-types.js';
import { joinChunks, splitChunks } from '../../src/files/png/chunks.js';
import { failureOf, syntheticImage } from '../support/random.js';
import { hasNetpbm, run } from './outside.js';
import { bytes, excerptOf, load, samplesOf, save } from './support.js';

const header = (bitDepth, colourType, width = 2) => [
  'IHDR',
  [0, 0, 0, width, 0, 0, 0, 1, bitDepth, colourType, 0, 0, 0],
];
const imageData = (...filtered) => ['IDAT', deflateSync(bytes(filtered))];
const png = (...chunks) =>
  joinChunks([...chunks, ['IEND', []]].map(([type, data]) => ({ type, data: bytes(data) })));
const GREY = png(header(8, 0), ['tRNS', [0, 5]], imageData(1, 5, 2));
const typesIn = (data) => splitChunks(data).chunks.map(({ type }) => type);

describe('PNG', () => {
  it('keeps transparent samples, animation frames and bytes after the end', async () => {
    const data = bytes(
      png(header(8, 0), ['tRNS', [0, 5]], ['acTL', 'ab'], imageData(1, 5, 2), ['fdAT', 'cd']),
      'more',
    );
    const file = await load(data);
    expect([samplesOf(file), file.notices]).toEqual([[[5, 7]], [expect.stringContaining('animated')]]);
    const saved = (await save('png', file)).data;
    expect([typesIn(saved), `${saved.subarray(-4)}`]).toEqual([typesIn(data), 'more']);
    expect((await save('pgm', file)).notices).toEqual([
      'Left out of the Netpbm file: transparency, animation frames, 4 bytes after the end.',
    ]);
  });

  it('keeps the palette of a region and of a reduction', async () => {
    const { images } = await load(
      png(header(2, 3), ['PLTE', 'abcdef'], ['hIST', 'abcd'], ['tEXt', 'a\0b'], imageData(0, 0x40)),
    );
    const partOf = async (options) =>
      typesIn((await save('png', { images: [excerptOf(images[0], options)] })).data);
    expect(await partOf({ region: { x: 1, y: 0, width: 1, height: 1 } })).toEqual([
      'IHDR',
      'PLTE',
      'tEXt',
      'IDAT',
    ]);
    expect(await partOf({ reduce: 2 })).toEqual(['IHDR', 'PLTE', 'tEXt', 'IDAT']);
  });

  it.each([
    ['a line end changed in transfer', GREY.with(4, 10), 'CORRUPT'],
    ['a wrong header checksum', GREY.with(30, 0), 'CORRUPT'],
    ['a wrong data checksum', GREY.with(-13, 0), 'CORRUPT'],
    ['colour type 1', png(header(8, 1), imageData(0, 1, 2)), 'CORRUPT'],
    ['depth 3', png(header(3, 2), imageData(0, 1, 2)), 'CORRUPT'],
    ['width 0', png(header(8, 0, 0), imageData(0)), 'CORRUPT'],
    ['no image data', png(header(8, 0)), 'CORRUPT'],
    ['too little image data', png(header(8, 0), imageData(0, 1)), 'CORRUPT'],
    ['filter 5', png(header(8, 0), imageData(5, 1, 2)), 'CORRUPT'],
    ['no palette', png(header(8, 3), imageData(0, 1, 2)), 'CORRUPT'],
    ['an unknown critical chunk', png(header(8, 0), ['ABCD', []], imageData(0, 1, 2)), 'UNSUPPORTED'],
    ['no end', GREY.subarray(0, -12), 'TRUNCATED'],
    ['a huge size', png(['IHDR', [0, 1, 0, 0, 0, 1, 0, 0, 8, 0, 0, 0, 0]]), 'LIMIT_EXCEEDED'],
  ])('refuses %s', async (_, data, code) => {
    expect((await failureOf(() => load(data))).code).toBe(code);
  });

  it('refuses what it cannot hold, and names a type that can', async () => {
    const image = syntheticImage({ width: 2, height: 2 });
    for (const images of [[{ ...image, signed: true }], [{ ...image, bands: 5 }], [image, image]]) {
      expect(await failureOf(() => save('png', { images }))).toMatchObject({
        code: 'CANNOT_HOLD',
        message: expect.stringContaining('TIFF'),
      });
    }
  });

  it.skipIf(!hasNetpbm)('writes samples of any depth unscaled, as pngtopam reads them', async () => {
    for (const [bitDepth, bands] of [
      [1, 1],
      [3, 1],
      [10, 1],
      [5, 2],
      [10, 3],
      [16, 4],
    ]) {
      const image = syntheticImage({ width: 37, height: 11, bitDepth, bands });
      const { data } = await save('png', { images: [image] });
      const [judged] = samplesOf(await load(run('pngtopam', ['-alphapam'], data)));
      expect(judged.slice(0, image.samples.length)).toEqual([...image.samples]);
    }
  });
});

describe('other pictures', () => {
  const pixels = Buffer.from([255, 0, 0, 0, 0, 255, 0, 255, 0, 255, 255, 255]);
  const picture = (raw) => sharp(pixels, { raw: { width: 2, height: 2, channels: 3, ...raw } });

  it('are read as decoded, with a notice, and come back as PNG', async () => {
    const file = await load(await picture().webp({ lossless: true }).toBuffer());
    expect([file.type, samplesOf(file), file.notices]).toEqual([
      'webp',
      [[255, 0, 0, 255, 0, 0, 255, 255, 0, 255, 0, 255]],
      [expect.stringContaining('decoded pixels')],
    ]);
    expect(restoredType(file.images[0].metadata, file.images[0]).type).toBe('png');
    expect((await load(await picture().toColourspace('b-w').jpeg().toBuffer())).images[0].bands).toBe(1);
    expect((await failureOf(() => save('jpeg', file))).code).toBe('CANNOT_HOLD');
  });

  it('keep every frame of an animation', async () => {
    const file = await load(await picture({ pageHeight: 1 }).gif().toBuffer());
    expect(samplesOf(file).map((samples) => samples.slice(0, 6))).toEqual([
      [255, 0, 0, 0, 0, 255],
      [0, 255, 255, 255, 0, 255],
    ]);
    expect(restoredType(file.images[0].metadata, file.images[0]).type).toBe('tiff');
  });

  it.each(['jpeg', 'gif', 'webp'])('are refused when cut short: %s', async (format) => {
    const { samples } = syntheticImage({ width: 64, height: 192, bitDepth: 8 }, 1, 0.5);
    const data = await sharp(samples, { raw: { width: 64, height: 64, channels: 3, pageHeight: 16 } })
      [format]()
      .toBuffer();
    expect((await failureOf(() => load(data.subarray(0, -200)))).code).toMatch(/CORRUPT|TRUNCATED/);
  });
});
