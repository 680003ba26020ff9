import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readImage } from '../../src/files.js';
import { compress, decompress } from '../../src/index.js';
import { SELECTION_RULES } from '../../src/stages/selection.js';
import { corpusPath, corpusTable, hasCorpus } from '../support/corpus.js';
import { arbitraryImage, crop, fingerprint, sameBytes, TEXTURES } from '../support/images.js';
import { makeImage, syntheticImage } from '../support/random.js';

const HEADER_BYTES = 160;

function expectRoundTrip(image, options = {}) {
  const bytes = compress(image, options);
  expect(fingerprint(decompress(bytes))).toEqual(fingerprint(image));
  return bytes.length;
}

function separately(image) {
  const whole = { x: 0, y: 0, width: image.width, height: image.height };
  return Array.from({ length: image.bands }, (_, band) => compress(crop(image, whole, [band])).length).reduce(
    (a, b) => a + b,
  );
}

test('any size, depth, sign and band count round-trips under every rule', () => {
  const property = fc.property(
    arbitraryImage({ maxSide: 70, maxBands: 5 }),
    fc.constantFrom(...SELECTION_RULES),
    (image, select) => {
      expectRoundTrip(image, { select });
    },
  );
  fc.assert(property, { seed: 5, numRuns: 400 });
});

test.each([
  [1, 1, 1],
  [1, 1_500_000, 1],
  [200_000, 1, 1],
  [7, 70_001, 1],
  [2700, 650, 1],
  [1, 1, 5000],
  [3, 2, 50_000],
  [150, 130, 35],
])(
  '%i×%i×%i round-trips, and as noise grows by under a hundredth plus the header',
  (width, height, bands) => {
    expectRoundTrip(syntheticImage({ width, height, bands }));
    for (const bitDepth of [1, 10, 32]) {
      const size = expectRoundTrip(TEXTURES.noise({ width, height, bands, bitDepth }, 1));
      expect(size).toBeLessThan((1.01 * width * height * bands * bitDepth) / 8 + HEADER_BYTES);
    }
  },
);

test.each([
  ['shifted', (v) => v << 6],
  ['shifted, with ones below', (v) => (v << 6) | 63],
  ['replicated', (v) => (v << 6) | (v >> 4)],
  ['rounded', (v) => Math.round((v * 65535) / 1023)],
  ['truncated', (v) => Math.floor((v * 65535) / 1023)],
  ['merely stored', (v) => v],
])('10-bit samples %s in 16 bits cost within a hundredth of the plain ones', (_, widen) => {
  const plain = syntheticImage({ width: 300, height: 200 });
  const wide = makeImage({ ...plain, bitDepth: 16 }, (x, y) => widen(plain.samples[y * 300 + x]));
  expect(expectRoundTrip(wide)).toBeLessThan(1.01 * compress(plain).length);
  wide.samples[59_999] ^= 1;
  expectRoundTrip(wide);
});

test('unrelated bands cost no more together than apart', () => {
  const bands = [1, 2, 3, 4].map(
    (seed) => syntheticImage({ width: 200, height: 300 }, seed, seed === 3 ? 1 : 0.05).samples,
  );
  const image = makeImage({ width: 200, height: 300, bands: 4 }, (x, y, band) => bands[band][y * 200 + x]);
  expect(expectRoundTrip(image)).toBeLessThanOrEqual(separately(image));
});

describe.skipIf(!hasCorpus)('on the reference imagery', () => {
  test('every PGM round-trips, and together they are smaller than JPEG-LS', async () => {
    const logRatios = [];
    for (const { file, jpegls_charls } of corpusTable('imagery', 'peer-sizes.tsv')) {
      const image = await readImage(corpusPath('imagery', file));
      const [exhaustive, geometric, simple] = SELECTION_RULES.map((select) => compress(image, { select }));
      for (const bytes of [exhaustive, geometric, simple])
        expect(sameBytes(decompress(bytes).samples, image.samples)).toBe(true);
      logRatios.push(Math.log(simple.length / Number(jpegls_charls)));
    }
    expect(logRatios).toHaveLength(15);
    expect(Math.exp(logRatios.reduce((a, b) => a + b) / 15)).toBeLessThan(1);
  });

  test.each(['elkton-7band', 'guangdong-3band'])('predicting bands saves a twentieth on %s', async (name) => {
    const image = await readImage(corpusPath('imagery', `landsat8-${name}-16bit.tif`));
    expect(expectRoundTrip(image)).toBeLessThan(0.95 * separately(image));
  });
});
