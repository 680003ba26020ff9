import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sampleRange } from '../../src/core/image.js';
import { compressWithWavelet } from '../../src/formats/rlt/survey.js';
import { compress, decompress, decompressFrom } from '../../src/index.js';
import { forwardWavelet, inverseWavelet, padPlane } from '../../src/stages.js';
import { tilesOf } from '../rlt/support.js';
import { arbitraryImage, codeOf, crop, fingerprint } from '../support/images.js';
import { makeImage, seededRandom, syntheticImage } from '../support/random.js';

function lowPassOf(image, reduce) {
  const { width, height } = image;
  const planes = Array.from({ length: image.bands }, (_, band) =>
    inverseWavelet(
      forwardWavelet(
        padPlane(image.samples.subarray(band * width * height, (band + 1) * width * height), width, height),
      ),
      Math.log2(reduce),
    ),
  );
  const shape = { ...image, width: Math.ceil(width / reduce), height: Math.ceil(height / reduce) };
  return makeImage(shape, (x, y, band) => planes[band].values[y * planes[band].width + x]);
}

describe.each(['rlt', 'ccsds122'])('%s', (format) => {
  const image = syntheticImage({ width: 2650, height: 420, bands: 3 });
  const bytes = compress(image, { format });

  test('a region of some bands equals that part of the image', () => {
    const random = seededRandom(6);
    for (const bands of [[1], [2, 0], [0, 0, 1], undefined]) {
      const [x, y] = [1100 + Math.floor(random() * 200), Math.floor(random() * 200)];
      const region = { x, y, width: 1 + Math.floor(random() * 400), height: 420 - y };
      expect(fingerprint(decompress(bytes, { region, bands }))).toEqual(
        fingerprint(crop(image, region, bands)),
      );
    }
  });

  test('a reduced region is that part of the reduced image', () => {
    const part = decompress(bytes, {
      reduce: 4,
      region: { x: 1301, y: 203, width: 100, height: 50 },
      bands: [2],
    });
    expect(fingerprint(part)).toEqual(
      fingerprint(crop(decompress(bytes, { reduce: 4 }), { x: 325, y: 50, width: 26, height: 14 }, [2])),
    );
  });

  test("a reduction is the wavelet's low-pass band", () => {
    const images = arbitraryImage({ minSide: 17, maxDepth: 25 }).filter(
      ({ samples }) => new Set(samples).size > 40,
    );
    const property = fc.property(images, fc.constantFrom(2, 4, 8), (small, reduce) => {
      const coded = format === 'rlt' ? compressWithWavelet(small, 'simple') : compress(small, { format });
      expect(fingerprint(decompress(coded, { reduce }))).toEqual(fingerprint(lowPassOf(small, reduce)));
    });
    fc.assert(property, { seed: 7, numRuns: 60 });
  });

  test.each([
    { region: { x: 2600, y: 0, width: 51, height: 1 } },
    { region: { x: -1, y: 0, width: 5, height: 1 } },
    { bands: [3] },
    { bands: [] },
    { bands: new Array(1) },
    { reduce: 3 },
  ])('%j is refused', (options) => {
    expect(codeOf(() => decompress(bytes, options))).toBe('INVALID_ARGUMENT');
  });
});

test('a reduction of 32-bit samples does not wrap', () => {
  const image = syntheticImage({ width: 64, height: 64, bitDepth: 32, bands: 2 }, 1, 0);
  const { samples } = decompress(compress(image), { reduce: 2 });
  const errors = Array.from(samples, (sample, index) =>
    Math.abs(sample - image.samples[128 * (index >> 5) + 2 * (index & 31)]),
  );
  expect(Math.max(...errors)).toBeLessThan(0.01 * sampleRange(image).max);
});

test('a region fetches only its tile and the index, and damage elsewhere does not matter', async () => {
  const image = syntheticImage({ width: 2700, height: 700 });
  const bytes = compress(image);
  const tiles = tilesOf(bytes);
  bytes[tiles[0].offset + 100] ^= 1;
  const region = { x: 2000, y: 600, width: 64, height: 64 };
  let fetched = 0;
  const read = (offset, length) => {
    fetched += length;
    return bytes.subarray(offset, offset + length);
  };
  expect(fingerprint(await decompressFrom({ size: bytes.length, read }, { region }))).toEqual(
    fingerprint(crop(image, region)),
  );
  expect(fetched - tiles[5].length).toBeLessThan(200);
  expect(fingerprint(await decompressFrom(new Blob([bytes]), { region }))).toEqual(
    fingerprint(crop(image, region)),
  );
  expect(codeOf(() => decompress(bytes, { region: { ...region, x: 0, y: 0 } }))).toBe('CORRUPT');
  expect(codeOf(() => decompress(bytes.subarray(0, -1), { region }))).toBe('CORRUPT');
});

test('a reduction of small values in a 32-bit type keeps them exact', () => {
  const small = syntheticImage({ width: 40, height: 40, bands: 2 });
  const deep = makeImage(
    { ...small, bitDepth: 32 },
    (x, y, band) => 5000 + small.samples[1600 * band + 40 * y + x],
  );
  expect(fingerprint(decompress(compress(deep), { reduce: 2 }))).toEqual(fingerprint(lowPassOf(deep, 2)));
});
