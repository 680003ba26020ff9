import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { compressWithWavelet } from '../../src/formats/rlt/survey.js';
import { compress, decompress, inspect } from '../../src/index.js';
import { makeImage, seededRandom, syntheticImage } from '../support/random.js';
import { checksum, xxh32 } from './spec/checksum.js';
import { decode } from './spec/decode.js';

const RULES = ['simple', 'geometric', 'exhaustive'];
const GOLDEN = new URL('../../testdata/golden/v1/', import.meta.url);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const shapeOf = ({ width, height, bands, bitDepth, signed }) => ({ width, height, bands, bitDepth, signed });

function expectSameImage(actual, expected) {
  const firstDifference = expected.samples.findIndex((sample, index) => sample !== actual.samples[index]);
  expect({ ...shapeOf(actual), firstDifference }).toEqual({ ...shapeOf(expected), firstDifference: -1 });
}

/** One image for each bit depth, unsigned and signed. `levelAt` gives a fraction of the range. */
function atEveryDepth(shape, levelAt) {
  return range(1, 32).flatMap((bitDepth) =>
    [false, true].map((signed) => {
      const random = seededRandom(2 * bitDepth + signed);
      const level = (x, y, band) => 2 ** bitDepth * (levelAt(random, x, y, band) - (signed ? 0.5 : 0));
      return makeImage({ ...shape, bitDepth, signed }, level);
    }),
  );
}

const WIDENINGS = [
  (v, from, to) => v * 2 ** (to - from),
  (v, from, to) => (v + 1) * 2 ** (to - from) - 1,
  (v, from, to) => Math.min(Math.floor((v * 2 ** to) / (2 ** from - 1)), 2 ** to - 1), // Repeats the bits.
  (v, from, to) => Math.round((v * (2 ** to - 1)) / (2 ** from - 1)),
  (v, from, to) => Math.floor((v * (2 ** to - 1)) / (2 ** from - 1)),
];

function widened(from, to, signed, noise) {
  const shape = { width: 35, height: 27 };
  const { samples } = syntheticImage({ ...shape, bitDepth: from }, to, noise);
  const offset = signed ? 2 ** (to - 1) : 0;
  return WIDENINGS.map((widen) =>
    makeImage(
      { ...shape, bitDepth: to, signed },
      (x, y) => widen(samples[y * shape.width + x], from, to) - offset,
    ),
  );
}

/** Bands that share one texture, each with its own gain. A gain of 0 makes a constant band. */
function relatedBands(gains) {
  const shape = { width: 45, height: 38, bands: gains.length };
  const texture = syntheticImage({ ...shape, bands: 1, bitDepth: 32 }, 5, 0.1).samples;
  const levelAt = (_, x, y, band) => 0.5 + gains[band] * (texture[y * shape.width + x] / 2 ** 32 - 0.5);
  return atEveryDepth(shape, levelAt);
}

/** The second band is nearly 4 times the first, except at a spot where it is the opposite at full range. */
function misleadingSpot(bitDepth, period) {
  const shape = { width: 200, height: 200, bitDepth, signed: true };
  const texture = syntheticImage(shape, period, 1).samples;
  return makeImage({ ...shape, bands: 2 }, (x, y, band) => {
    const inSpot = [x, y].every((place) => place >= 64 && place < 64 + 5 * period);
    if (inSpot) return (-1) ** (Math.floor(x / period) + Math.floor(y / period) + band) * 2 ** bitDepth;
    return [0.2, 0.78][band] * texture[y * shape.width + x];
  });
}

const CASES = {
  waves: () =>
    atEveryDepth(
      { width: 43, height: 29 },
      (random, x, y) => 0.5 + 0.49 * Math.sin(x / 9 + y / 7) + random() / 200,
    ),
  noise: () => atEveryDepth({ width: 13, height: 9, bands: 2 }, (random) => random()),
  constants: () => atEveryDepth({ width: 9, height: 5, bands: 3 }, (_, _x, _y, band) => band / 2),
  spikes: () => atEveryDepth({ width: 40, height: 32 }, (random) => (random() < 0.003 ? 1 : 0)),
  'full-range steps': () => atEveryDepth({ width: 64, height: 24 }, (_, x) => (x >> 4) % 2),
  'a patch of extremes': () =>
    atEveryDepth({ width: 40, height: 32 }, (random, x, y) => (x < 12 && y < 12 ? Math.round(random()) : 0)),
  'a patch of noise': () =>
    atEveryDepth({ width: 40, height: 32 }, (random, x, y) => (x < 12 && y < 12 ? random() : 0.5)),
  'small sizes': () =>
    [1, 2, 7, 8, 9, 17, 65].flatMap((width) =>
      [1, 3, 8, 16, 33].map((height) => syntheticImage({ width, height, bitDepth: 14 }, width, 0.001)),
    ),
  'several tiles': () =>
    [
      { width: 3200, height: 400, bitDepth: 4 },
      { width: 2610, height: 650, bitDepth: 1 },
      { width: 70_000, height: 1, bands: 33 },
    ].map((shape) => syntheticImage(shape)),
  'related bands': () => relatedBands([1, 0.9, -0.8, 0, 0.3, 1]),
  'predictions that overshoot': () =>
    [12, 27].flatMap((bitDepth) => [1, 2, 4].map((period) => misleadingSpot(bitDepth, period))),
  'over 32 bands': () => [syntheticImage({ width: 128, height: 128, bands: 34, bitDepth: 12 })],
  'many tiny bands': () =>
    [1, 2, 3].map((width) => syntheticImage({ width, height: 2, bands: 300 }, width, 1)),
  'shifted and scaled-up samples': () =>
    [
      [3, 8],
      [5, 12],
      [10, 16],
      [12, 16],
      [12, 32],
    ].flatMap(([from, to]) => [...widened(from, to, false, 0.01), ...widened(from, to, true, 1)]),
};

const FEATURES = [
  ...range(0, 1).map((coder) => `coder: ${coder}`),
  ...range(0, 7).map((mode) => `mode: ${mode}`),
  ...range(0, 32).flatMap((bits) => [`N: ${bits}`, `remainder: ${bits} bits`]),
  ...range(1, 32).map((depth) => `transformed depth: ${depth}`),
  ...['x', 'y', 'band', 'x and y', 'x and band'].map((axes) => `tile: later in ${axes}`),
  ...['shift', 'lowBits', 'base', 'constant', 'packed after transformed'].map((name) => `record: ${name}`),
  ...['n = 1', 'padded'].map((name) => `wavelet: ${name}`),
  ...['LL3', ...range(1, 3).flatMap((level) => [`HL${level}`, `LH${level}`, `HH${level}`])].map(
    (subband) => `prediction: ${subband}`,
  ),
  ...['positive weight', 'negative weight', 'from a predicted subband', 'wraps', 'declined'].map(
    (name) => `prediction: ${name}`,
  ),
  ...['low bits', 'no low bits', 'folded difference', 'counted from min', 'counted from max'].map(
    (name) => `LL3: ${name}`,
  ),
  ...['GPO2', 'uncoded'].flatMap((kind) => [`option: ${kind}`, `option: ${kind} with over 8 remainder bits`]),
  'option: all zero',
  'block: overhangs',
];

describe("the format page's checksum", () => {
  const pattern = (length) => Uint8Array.from({ length }, (_, i) => i * i + 7 * i + 3 + (i >> 8));

  // From XXH32() of the reference library, libxxhash 0.8.1.
  it.each([
    [0, 0x02cc5d05, 0x36b78ae7],
    [1, 0x21ae663a, 0x99bafee8],
    [3, 0x77f318c4, 0xa7f68c2c],
    [4, 0x4d6f8dbf, 0x5c4c470f],
    [15, 0xa70d9b56, 0xc54db55e],
    [16, 0x70222ee1, 0xf338b6d3],
    [17, 0x120b64de, 0xaa12096e],
    [32, 0x6e058c50, 0x9b4e5b9c],
    [127, 0xfcdb7c24, 0x53449459],
  ])('is XXH32 for %i bytes', (length, unseeded, seeded) => {
    const bytes = pattern(length);
    expect([xxh32(bytes), checksum(bytes), checksum(bytes, 0x9e3779b1)]).toEqual([
      unseeded,
      unseeded,
      seeded,
    ]);
  });

  // From the page's lanes in Python's exact integers, finished by the same library.
  it.each([
    [128, 0xe3609770],
    [129, 0xd5ab7737],
    [255, 0xed6916ee],
    [256, 0x904e72ca],
    [1000, 0xec54ff7c],
  ])('runs on 32 lanes for %i bytes', (length, expected) => {
    expect(checksum(pattern(length), 21)).toBe(expected);
  });
});

describe('a decoder written from the format page', () => {
  const featuresByCase = new Map();

  /** Checks a case once, and gives the features that its files use. */
  function runCase(name) {
    if (featuresByCase.has(name)) return featuresByCase.get(name);
    const seen = new Set();
    for (const [index, image] of CASES[name]().entries()) {
      const { images } = decode(compressWithWavelet(image, RULES[index % RULES.length]), seen);
      expect(images).toHaveLength(1);
      expectSameImage(images[0], image);
    }
    featuresByCase.set(name, [...seen]);
    return [...seen];
  }

  it.each(Object.keys(CASES))('reads %s', (name) => {
    runCase(name);
  });

  it('meets every feature of the page in those cases', () => {
    const seen = Object.keys(CASES).flatMap(runCase);
    expect(FEATURES.filter((feature) => !seen.includes(feature))).toEqual([]);
  });

  it('refuses a file with any byte changed, or cut short', () => {
    const file = compress(syntheticImage({ width: 16, height: 16 }));
    for (const offset of file.keys()) {
      expect(() => decode(file.with(offset, file[offset] ^ 16))).toThrow('Broken rule');
      expect(() => decode(file.subarray(0, offset))).toThrow('Broken rule');
    }
  });

  const golden = readdirSync(GOLDEN);
  it('reads the golden files as the library does', () => {
    for (const name of golden) {
      const file = readFileSync(new URL(name, GOLDEN));
      const { images } = decode(file);
      expect(images, name).toHaveLength(inspect(file).images.length);
      for (const [image, decoded] of images.entries()) expectSameImage(decoded, decompress(file, { image }));
    }
  });
});
