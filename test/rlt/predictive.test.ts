import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RiceletError } from '../../src/core/errors.js';
import { readImage } from '../../src/files.js';
import { MAX_TILE_SAMPLES, tileBox } from '../../src/formats/rlt/layout.js';
import { decodePlanes, encodePlanes } from '../../src/formats/rlt/predictive/index.js';
import { withinLimits } from '../../src/formats/rlt/predictive/planes.js';
import { planLayout } from '../../src/formats/rlt/tiling.js';
import { corpusPath, corpusTable, hasCorpus } from '../support/corpus.js';
import { makeImage, seededRandom, syntheticImage } from '../support/random.js';
import { decodePredictive } from './spec/predictive.js';

/** The image as a stack of planes, with the samples for which `isValid(x, y, band)`. */
function planesOf({ width, height, bands, samples }, isValid = undefined) {
  const valid = isValid && makeImage({ width, height, bands, bitDepth: 8 }, isValid).samples;
  const kept = valid ? samples.filter((_, index) => valid[index]) : samples;
  const least = kept.reduce((a, b) => Math.min(a, b), kept[0] ?? 0);
  const most = kept.reduce((a, b) => Math.max(a, b), least);
  return { width, height, bands, values: samples, least, most, valid };
}

function decoded(coded, planes) {
  const values = new planes.values.constructor(planes.values.length);
  decodePlanes(coded, { ...planes, values });
  return values;
}

function firstDifference(restored, { values, valid }) {
  return values.findIndex(
    (value, index) => value !== restored[index] && (!valid || valid[index % valid.length]),
  );
}

/** Returns the coded bytes, once the kernel has restored them. */
function roundTrip(planes, effort = 'best') {
  const coded = encodePlanes(planes, effort).slice();
  expect(firstDifference(decoded(coded, planes), planes)).toBe(-1);
  return coded;
}

function bitsPerSample(planes, effort = 'best') {
  return (8 * roundTrip(planes, effort).length) / planes.values.length;
}

function gaussian(random) {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** The entropy of Gaussian noise, in bits, once rounded. */
const entropy = (deviation) => Math.log2(deviation * Math.sqrt(2 * Math.PI * Math.E));

const arbitraryPlanes = fc
  .record({
    width: fc.integer({ min: 1, max: 75 }),
    height: fc.integer({ min: 1, max: 36 }),
    bands: fc.constantFrom(1, 1, 2, 7),
    bitDepth: fc.constantFrom(1, 5, 8, 12, 16, 17, 24, 31, 32),
    signed: fc.boolean(),
    seed: fc.nat(),
    noise: fc.constantFrom(0, 0.001, 0.02, 1),
    holes: fc.constantFrom(0, 0, 0.05, 0.6),
  })
  .map(({ seed, noise, holes, ...shape }) => {
    const random = seededRandom(seed);
    return planesOf(syntheticImage(shape, seed, noise), holes ? () => Number(random() > holes) : undefined);
  });

describe('the kernel agrees with the plain decoder', () => {
  function compare(planes, effort = 'best') {
    expect(firstDifference(decodePredictive(roundTrip(planes, effort), planes), planes)).toBe(-1);
  }

  test('on arbitrary stacks', () => {
    fc.assert(fc.property(arbitraryPlanes, fc.constantFrom('fast', 'best'), compare), {
      seed: 13,
      numRuns: 40,
    });
  });

  test.each([12, 28])('on a plane of %i bits that is fitted on excerpts', (bitDepth) => {
    compare(
      planesOf(syntheticImage({ width: 3100, height: 18, bitDepth }), (x, y) =>
        Number((x + 9 * y) % 700 > 30),
      ),
    );
  });

  test('on a cube with more planes than are kept', () => {
    compare(planesOf(syntheticImage({ width: 50, height: 41, bands: 12, bitDepth: 14 })));
  });

  test('on large planes of several bands', () => {
    compare(planesOf(syntheticImage({ width: 640, height: 48, bands: 2, bitDepth: 16 })));
  });

  test('on a mask that all planes share', () => {
    const planes = planesOf(syntheticImage({ width: 40, height: 20, bands: 3 }), (x, y) => Number(x > y));
    compare({ ...planes, valid: planes.valid.subarray(0, 800) });
  });
});

describe.each(['fast', 'best'])('at the %s effort', (effort) => {
  const random = seededRandom(3);
  const patterns = {
    noise: () => random() * 2 ** 32 - 2 ** 31,
    extremes: () => (random() < 0.5 ? -Infinity : Infinity),
    constant: () => 77,
    chequerboard: (x, y) => ((x + y) % 2 ? Infinity : -Infinity),
    'a ramp, whose fit is singular': (x, y, band) => x + y + band,
    'one spike': (x, y) => (x === 7 && y === 0 ? Infinity : 0),
  };
  const shapes = [
    { width: 1, height: 1 },
    { width: 3000, height: 1 },
    { width: 1, height: 700 },
    { width: 150, height: 90, bands: 3 },
    { width: 2, height: 2, bands: 300 },
  ];

  test.each(Object.keys(patterns))('%s comes back in every shape and depth', (name) => {
    for (const shape of shapes) {
      for (const bitDepth of [8, 16, 32]) {
        roundTrip(planesOf(makeImage({ ...shape, bitDepth, signed: true }, patterns[name])), effort);
      }
    }
  });

  test.each([3, 40, 50000])('noise of deviation %i on a slope costs little over its entropy', (deviation) => {
    const image = makeImage(
      { width: 400, height: 300, bitDepth: 32 },
      (x, y) => deviation * (9 + x / 7 + y / 3 + gaussian(random)),
    );
    const excess = bitsPerSample(planesOf(image), effort) - entropy(deviation);
    expect(excess).toBeGreaterThan(0);
    expect(excess).toBeLessThan(0.16);
  });

  test('a Bayer mosaic is predicted from its own colours', () => {
    const colour = (x, y) => [900, 2500, 2300, 400][2 * (y % 2) + (x % 2)];
    const image = makeImage(
      { width: 400, height: 300, bitDepth: 12 },
      (x, y) => colour(x, y) + 8 * gaussian(random),
    );
    expect(bitsPerSample(planesOf(image), effort)).toBeLessThan(entropy(8) + 0.45);
  });

  test('a band that is a multiple of the one before costs only its own noise', () => {
    const scene = Array.from({ length: 10000 }, () => 3000 * random());
    const shape = { width: 100, height: 100, bitDepth: 16 };
    const cube = (bands) =>
      makeImage(
        { ...shape, bands },
        (x, y, band) => 50 + scene[100 * y + x] * (1 + band / 9) + 4 * gaussian(random),
      );
    const later =
      (11 * bitsPerSample(planesOf(cube(11)), effort) - bitsPerSample(planesOf(cube(1)), effort)) / 10;
    expect(later).toBeLessThan(entropy(4) + 0.6);
  });

  test('flat areas and invalid samples cost almost nothing', () => {
    const shape = { width: 512, height: 256, bitDepth: 16 };
    expect(roundTrip(planesOf(makeImage(shape, () => 9)), effort).length).toBeLessThan(90);
    const isInside = (x, y) => Number(Math.hypot(x - 256, y - 128) < 100);
    const disc = makeImage(shape, (x, y) =>
      isInside(x, y) ? 30000 + 10 * gaussian(random) : 65535 * random(),
    );
    const bits = (8 * roundTrip(planesOf(disc, isInside), effort).length) / (Math.PI * 100 ** 2);
    expect(bits).toBeLessThan(entropy(10) + 0.22);
  });
});

test('the bytes do not depend on what was coded before', () => {
  const stacks = fc.sample(arbitraryPlanes, { seed: 5, numRuns: 12 });
  stacks.push(
    planesOf(syntheticImage({ width: 700, height: 170 })),
    planesOf(syntheticImage({ width: 333, height: 400, bitDepth: 30 }, 2, 1)),
  );
  const code = (planes) => Buffer.from(encodePlanes(planes, 'best')).toString('base64').slice(0, 300);
  expect(stacks.toReversed().map(code).reverse()).toEqual(stacks.map(code));
});

test('the bytes do not depend on samples that are not valid', () => {
  const random = seededRandom(6);
  const planes = planesOf(syntheticImage({ width: 500, height: 400 }), () => Number(random() > 0.3));
  const values = planes.values.map((value, index) => (planes.valid[index] ? value : 65535 * random()));
  expect(Buffer.compare(roundTrip(planes), roundTrip({ ...planes, values }))).toBe(0);
});

describe('damaged bytes', () => {
  const stacks = [10, 32].map((bitDepth) =>
    planesOf(syntheticImage({ width: 9, height: 17, bands: 2, bitDepth }, 4, 0.001)),
  );

  /** What a decoder makes of the bytes: its samples, or nothing if it refuses them. */
  function outcome(decode, isRefusal) {
    try {
      return Array.from(decode());
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return undefined;
    }
  }
  const kernelOutcome = (bytes, planes) =>
    outcome(
      () => decoded(bytes, planes),
      (error) => error instanceof RiceletError && error.code === 'CORRUPT',
    );

  test.each(stacks)('are refused when cut short or made longer', (planes) => {
    const coded = roundTrip(planes);
    for (let length = 0; length < coded.length; length += 1 + (length >> 6)) {
      expect(kernelOutcome(coded.subarray(0, length), planes)).toBeUndefined();
    }
    expect(kernelOutcome(Uint8Array.of(...coded, 0, 0), planes)).toBeUndefined();
  });

  test.each(stacks)('are refused or read alike by both decoders', (planes) => {
    const coded = roundTrip(planes);
    const random = seededRandom(8);
    for (let trial = 0; trial < 300; trial++) {
      const bytes = coded.slice();
      bytes[Math.floor(random() ** 3 * bytes.length)] ^= 1 << (8 * random());
      const samples = kernelOutcome(bytes, planes);
      if (!samples && trial % 30 !== 0) continue;
      expect(samples).toEqual(
        outcome(
          () => decodePredictive(bytes, planes),
          (error) => /^Broken rule/.test(error.message),
        ),
      );
    }
  });

  test('cannot ask for more steps than the format allows', () => {
    const planes = { width: 1, height: 128, bands: 60000, values: new Uint8Array(0), least: 0, most: 1 };
    expect(encodePlanes(planes, 'best')).toBeUndefined();
    expect(() => decodePlanes(new Uint8Array(99), planes)).toThrow(/larger than the format allows/);
  });
});

describe('tiles for the best effort', () => {
  const plan = (width, height, bands, effort = 'best') =>
    planLayout({ width, height, bands, bitDepth: 16, signed: false }, 0, { effort });

  test('hold all the bands of a cube', () => {
    expect(plan(614, 5000, 224).tileBands).toBe(224);
    expect(plan(43, 31, 580).tileBands).toBe(580);
  });

  test('are those of the fast effort for a few bands', () => {
    expect(plan(5000, 3000, 3)).toEqual(plan(5000, 3000, 3, 'fast'));
  });

  test('are within the limits of the format and of the coder', () => {
    const side = fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 30000 }));
    const property = fc.property(side, side, fc.integer({ min: 5, max: 3000 }), (width, height, bands) => {
      const box = tileBox(plan(width, height, bands), 0);
      expect(box.width * box.height * box.bands).toBeLessThanOrEqual(MAX_TILE_SAMPLES);
      expect(withinLimits(box)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe.skipIf(!hasCorpus)('real data', () => {
  test.each(
    corpusTable('imagery', 'peer-sizes.tsv').filter(({ file }) => /abi|terrasarx|limb|pan/.test(file)),
  )('$file is smaller than JPEG XL makes it', async ({ file, jpegxl_e9 }) => {
    const image = await readImage(corpusPath('imagery', file));
    expect(roundTrip(planesOf(image)).length).toBeLessThan(Number(jpegxl_e9));
  });

  test.each([
    ['plantcv-corn', 6.072],
    ['landsat7-olinda', 4.101],
  ])('%s is 5% smaller than CCSDS 123 makes it', async (name, bits) => {
    expect(bitsPerSample(planesOf(await readImage(corpusPath('cubes', `${name}.raw`))))).toBeLessThan(
      0.95 * bits,
    );
  });
});
