import { join } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../src/core/image.js';
import { evaluate } from '../../src/evaluate.js';
import { readImage } from '../../src/files.js';
import { nameCoders } from '../../src/formats/rlt/content/names.js';
import { compressWithWavelet } from '../../src/formats/rlt/survey.js';
import { compress, decompress, RiceletError } from '../../src/index.js';
import { projectRoot } from '../support/corpus.js';
import { failureOf, makeImage, seededRandom, syntheticImage } from '../support/random.js';
import { decode } from './spec/decode.js';
import { bitsOf, floats, gauss, patch, SPECIMENS, terrain, withSpecials } from './specimens.js';
import { assemble, chunksOf, randomBytes, tilesOf } from './support.js';

const KINDS = Object.keys(SPECIMENS);
const made = new Map();
const specimen = (kind) => made.get(kind) ?? made.set(kind, SPECIMENS[kind][0]()).get(kind);
const codersOf = (file) => tilesOf(file).flatMap(({ content }) => nameCoders(content));
const sameBytes = (a, b) => Buffer.from(bytesOf(a)).equals(bytesOf(b));
const range = (count) => [...Array(count).keys()];

/** Both the library and the plain decoder give the image back. */
function expectReadable(file, image, seen) {
  expect(sameBytes(decompress(file).samples, image.samples)).toBe(true);
  const { samples } = decode(file, seen).images[0];
  const expected = image.float
    ? BigUint64Array.from(bitsOf(image), BigInt)
    : Float64Array.from(image.samples);
  expect(sameBytes(samples, expected)).toBe(true);
}

function randomFloats(bitDepth, count, seed) {
  const image = floats(bitDepth, () => 0, { width: count, height: 3 });
  bytesOf(image.samples).set(randomBytes(image.samples.byteLength, seed));
  return image;
}

describe('rasters that are not sensor frames', () => {
  const seen = new Set();

  it.each(KINDS)('codes %s smaller than the wavelet, and no worse than Brotli', (kind) => {
    const image = specimen(kind);
    const file = compress(image);
    expect(codersOf(file)).toEqual(expect.arrayContaining(SPECIMENS[kind][1]));
    const rival = brotliCompressSync(bytesOf(image.samples), {
      params: { [constants.BROTLI_PARAM_QUALITY]: 9 },
    });
    // The container's frame is left out, as it is of the rival.
    expect(tilesOf(file)[0].content.length).toBeLessThan(1.1 * rival.length);
    if (!image.float) expect(file.length).toBeLessThan(compressWithWavelet(image, 'simple').length);
    expectReadable(file, image, seen);

    const best = compress(image, { effort: 'best' });
    expect(best.length).toBeLessThanOrEqual(file.length);
    expect(sameBytes(decompress(best).samples, image.samples)).toBe(true);
  });

  it('meets every feature of the format in those kinds', () => {
    for (const image of [randomFloats(32, 50, 1), specimen('no-data')])
      expectReadable(compress(image), image, seen);
    const features = {
      coder: ['2', '2 of floats', '0 of floats', 'with no-data'],
      tool: range(8),
      stack: ['bands as rows'],
      table: [...range(4).map((scope) => `scope ${scope}`), 'of integers', 'of 32', 'of 64'],
      mask: ['one value', 'several values', 'shared', 'for each band'],
      copy: ['apart', 'overlapping', 'mirrored'],
      floats: [
        '32 bits',
        '64 bits',
        'tails',
        'no tails',
        'below the knee',
        'above the knee',
        'low bits',
        'no low bits',
        'level 0 is 0',
        'level 0 is -0',
        'level 0 is tiny',
      ],
      matching: [
        ...range(13).map((symbol) => `symbol ${symbol}`),
        ...range(4).flatMap((each) => [`guide ${each}`, `run of kind ${each}`]),
        ...['1 digits', '8 digits', 'direct', 'follows bands', 'not valid', 'shift', 'row repeats'],
      ],
    };
    const names = Object.entries(features).flatMap(([part, each]) => each.map((name) => `${part}: ${name}`));
    expect(names.filter((name) => !seen.has(name))).toEqual([]);
  });

  it('writes the same bytes whatever was coded before', () => {
    const first = KINDS.map((kind) => compress(specimen(kind)));
    compress(randomFloats(64, 20_000, 3));
    expect(
      KINDS.toReversed()
        .map((kind) => compress(specimen(kind)))
        .reverse(),
    ).toEqual(first);
  });

  it('codes a Bayer mosaic within 5% of its four planes apart', () => {
    const mosaic = makeImage(
      { width: 256, height: 256, bitDepth: 14 },
      (x, y) =>
        terrain(x / 4, y / 4, 0) * [3, 7, 7, 2][(x % 2) + 2 * (y % 2)] + terrain(x, y, 30) - terrain(x, y, 0),
    );
    const planes = range(4).map((plane) =>
      makeImage(
        { width: 128, height: 128, bitDepth: 14 },
        (x, y) => mosaic.samples[(2 * y + (plane >> 1)) * 256 + 2 * x + (plane & 1)],
      ),
    );
    expect(compress(mosaic).length).toBeLessThan(
      1.05 * planes.reduce((sum, plane) => sum + compress(plane).length, 0),
    );
  });

  it('spends next to nothing on the width that integers and singles are stored in', () => {
    const integers = makeImage({ width: 96, height: 72, bitDepth: 10 }, (x, y) => terrain(x, y));
    const sizeOf = (bitDepth, { samples }) =>
      compress(floats(bitDepth, (x, y) => samples[96 * y + x])).length;
    for (const bitDepth of [32, 64])
      expect(sizeOf(bitDepth, integers)).toBeLessThan(compress(integers).length * 1.02);
    expect(sizeOf(64, specimen('singles'))).toBeLessThan(compress(specimen('singles')).length + 16);
  });

  it('keeps the wavelet for imagery, and for the evaluation whatever the image', async () => {
    const frame = makeImage({ width: 300, height: 200, bitDepth: 10 }, (x, y) => terrain(x, y));
    expect(compress(frame)).toEqual(compressWithWavelet(frame, 'simple'));
    expect(codersOf(compressWithWavelet(specimen('mask'), 'simple'))).toEqual(['wavelet']);
    expect(await failureOf(() => evaluate([specimen('singles')]))).toMatchObject({
      code: 'FLOATING_POINT',
    });
  });

  it('gives back random mixtures of every size, type and effort', () => {
    for (let seed = 0; seed < 150; seed++) {
      const random = seededRandom(seed);
      const pick = (...choices) => choices[Math.floor(random() * choices.length)];
      const shape = { width: pick(1, 2, 7, 33, 70), height: pick(1, 3, 19, 40), bands: pick(1, 1, 2, 5) };
      const [step, period, size, hole] = [pick(1, 1, 2, 3), pick(29, 1e6), pick(2, 9), pick(0, 1, 2)];
      const valueAt = pick(
        (x, y, band) => terrain(x, y, 30, band) / 1000,
        (x, y) => patch(x, y, 20, size) / 20,
        random,
        () => 0.3,
      );
      const at = (x, y, band) =>
        hole && patch(x, y, 4, size, band * (hole - 1)) === 0
          ? 1
          : valueAt(Math.floor(x / step) % period, Math.floor(y / step), band);
      const [bitDepth, signed, scale] = [
        pick(1, 8, 13, 16, 27, 32),
        random() < 0.5,
        pick(1e-42, 1e-310, 1, 1e39),
      ];
      const image =
        seed % 3 === 0
          ? floats(pick(32, 64), (x, y, band) => scale * (at(x, y, band) - 0.4), shape)
          : makeImage(
              { ...shape, bitDepth, signed },
              (x, y, band) => 2 ** bitDepth * (at(x, y, band) - signed / 2),
            );
      const file = compress(image, { effort: pick('fast', 'best') });
      if (image.samples.length < 1500) expectReadable(file, image);
      else expect(sameBytes(decompress(file).samples, image.samples), `seed ${seed}`).toBe(true);
    }
  });

  it('codes runs that are longer than a span', () => {
    const image = makeImage({ width: 40_000, height: 3, bitDepth: 8 }, (x, y) =>
      x === 17_000 * y + 5 || x % 9973 === y ? 200 + y : 3,
    );
    const file = compress(image);
    expect(codersOf(file)).toContain('matching');
    expectReadable(file, image);
  });

  it('refuses a changed tile with valid checksums, or gives the same samples', () => {
    const random = seededRandom(11);
    for (const kind of KINDS) {
      const file = compress(specimen(kind));
      for (let trial = 0; trial < 40; trial++) {
        const chunks = chunksOf(file);
        const content = chunks
          .flatMap(({ records }) => records)
          .find((record) => record.kind === 'tile').bytes;
        const at = Math.floor(random() * Math.min(content.length, [12, 40, 400, 1e9][trial % 4]));
        content[at] =
          trial % 2 ? content[at] ^ (1 << (8 * random())) : [0, 1, 127, 255][Math.floor(4 * random())];
        try {
          expect(sameBytes(decompress(assemble(chunks)).samples, specimen(kind).samples)).toBe(true);
        } catch (error) {
          if (!(error instanceof RiceletError)) throw error;
          expect(['CORRUPT', 'UNSUPPORTED']).toContain(error.code);
        }
      }
    }
  });
});

describe('effort', () => {
  const frame = syntheticImage({ width: 200, height: 150, bitDepth: 12 });

  it('predicts imagery under best', () => {
    const best = compress(frame, { effort: 'best' });
    expect(codersOf(best)).toEqual(['predictive']);
    expect(best.length).toBeLessThan(compress(frame, { effort: 'fast' }).length);
  });

  it('chooses the same coder under every selection rule', async () => {
    const { metadata, trailer, ...ice } = await readImage(join(projectRoot, 'testdata/ice.pgm'));
    for (const image of [ice, frame, specimen('no-data')]) {
      const [simple, exhaustive] = ['simple', 'exhaustive'].map((select) => compress(image, { select }));
      expect(codersOf(exhaustive)).toEqual(codersOf(simple));
      expect(exhaustive.length).toBeLessThanOrEqual(simple.length);
    }
  });

  it.each([5, 17, 32])('gives no larger a file under best with %i bands', (bands) => {
    const image = makeImage({ width: 700, height: 256, bands, bitDepth: 8 }, (_x, _y, band) => 7 * band);
    expect(compress(image, { effort: 'best' }).length).toBeLessThanOrEqual(compress(image).length);
  });

  describe("where best only guesses the wavelet's bytes", () => {
    const random = seededRandom(70);
    const cube = (valueAt) => makeImage({ width: 64, height: 64, bands: 70, bitDepth: 12 }, valueAt);

    it.each([
      ['predictive', (x, y, band) => terrain(x, y) + band],
      ['stored', () => 4096 * random()],
    ])('still finds that %s coding is smaller', (coder, valueAt) => {
      const image = cube(valueAt);
      const best = compress(image, { effort: 'best' });
      expect(codersOf(best)).toContain(coder);
      expect(best.length).toBeLessThanOrEqual(compressWithWavelet(image, 'simple').length);
      expect(sameBytes(decompress(best).samples, image.samples)).toBe(true);
    });

    it('refuses a sample outside the depth in any band', async () => {
      const image = cube(() => 5);
      image.samples[3] = 4096;
      const [fast, best] = await Promise.all(
        ['fast', 'best'].map((effort) => failureOf(() => compress(image, { effort }))),
      );
      expect(best).toBeInstanceOf(RiceletError);
      expect(best.message).toBe(fast.message);
    });
  });

  it('refuses an unknown one, and a rule together with best', async () => {
    expect(await failureOf(() => compress(frame, { effort: 9 }))).toMatchObject({ code: 'INVALID_ARGUMENT' });
    const error = await failureOf(() => compress(frame, { effort: 'best', select: 'simple' }));
    expect(error).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining('no block codes'),
    });
  });
});

describe('reduce', () => {
  const picked = ({ width, height }, values, reduce) =>
    range(Math.ceil(height / reduce)).flatMap((y) =>
      range(Math.ceil(width / reduce)).map((x) => values[reduce * (y * width + x)]),
    );

  it.each([2, 4, 8])('by %i picks the values of class maps, under both efforts', (reduce) => {
    const image = specimen('classes');
    const asFloats = floats(32, (x, y) => image.samples[96 * y + x]);
    for (const each of [image, asFloats]) {
      for (const effort of ['fast', 'best'])
        expect([...decompress(compress(each, { effort }), { reduce }).samples]).toEqual(
          picked(image, image.samples, reduce),
        );
    }
  });

  it.each([2, 4, 8])('by %i gives the same picture of imagery under both efforts', (reduce) => {
    const frame = syntheticImage({ width: 203, height: 77, bitDepth: 12, signed: true });
    const [fast, best] = ['fast', 'best'].map(
      (effort) => decompress(compress(frame, { effort }), { reduce }).samples,
    );
    expect(best).toEqual(fast);
  });

  it.each([2, 4, 8])('by %i never blends no-data into data', (reduce) => {
    const corner = makeImage({ width: 400, height: 200, bitDepth: 16 }, (x, y) =>
      x + y < 9 ? 0 : 9000 + terrain(x, y, 200),
    );
    expect(codersOf(compress(corner))).toEqual(['wavelet']);
    const cases = [
      [corner, 0, 8800, 10_200],
      [specimen('no-data'), -32768, -40, 1040],
      [specimen('NaN and fill'), -9999, -9, 160],
    ];
    for (const [image, fill, least, most] of cases) {
      const expected = picked(image, image.samples, reduce);
      const { samples } = decompress(compress(image), { reduce });
      const isRight = (value, at) =>
        expected[at] === fill || Number.isNaN(expected[at])
          ? Object.is(value, expected[at])
          : value > least && value < most;
      expect([...samples].filter((value, at) => !isRight(value, at))).toEqual([]);
    }
  });

  it('averages floats, and picks the bits of what cannot be averaged', () => {
    const slope = floats(64, (x, y) => x / 3 + y / 7 + ((x + y) % 2) + gauss(x, y) / 20);
    expect(decompress(compress(slope), { reduce: 4 }).samples[24 * 5 + 3]).toBeCloseTo(
      12 / 3 + 20 / 7 + 0.5,
      1,
    );
    const image = withSpecials(32);
    expect(bitsOf(decompress(compress(image), { reduce: 2 }))[48 + 4]).toBe(0x7f800001);
  });
});
