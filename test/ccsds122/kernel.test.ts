import fc from 'fast-check';
import { expect, test } from 'vitest';
import { headerBytes, headerLength } from '../../src/formats/ccsds122/header.js';
import { planEncoding } from '../../src/formats/ccsds122/options.js';
import { blocksOf, segmentBits } from '../../src/formats/ccsds122/readable-segment.js';
import { compress, decompress, inspect } from '../../src/index.js';
import { forwardWavelet, padPlane, SUBBANDS } from '../../src/stages.js';
import { psnrOf } from '../support/ccsds122-cases.js';
import { arbitraryImage, crop, fingerprint } from '../support/images.js';
import { syntheticImage } from '../support/random.js';
import { bitsOf, segmentsOf } from './support.js';

const rule = fc.constantFrom('exhaustive', 'simple');
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const arbitraryOptions = fc.record({
  format: fc.constant('ccsds122'),
  segmentBlocks: fc.integer({ min: 16, max: 50 }),
  dcSelect: rule,
  acSelect: rule,
  wordLength: fc.constantFrom(8, 16, 24, 32, 40, 48, 56, 64),
  weights: sometimes(fc.record(Object.fromEntries(SUBBANDS.map((name) => [name, fc.nat(3)])))),
  headers: fc.constantFrom('first', 'every'),
});

function expectReadableBits(image, options) {
  const { part2, part3, part4 } = planEncoding(image, options);
  const blocks = blocksOf(forwardWavelet(padPlane(image.samples, image.width, image.height)), part4);
  const stream = compress(image, options);
  for (const segment of segmentsOf(stream)) {
    const { bits, ...depths } = segmentBits(blocks.splice(0, part3.segmentBlocks), part2, part3);
    expect(segment).toMatchObject(depths);
    const length = Math.ceil((8 * headerLength(segment) + bits.length) / part4.wordLength) * part4.wordLength;
    expect(bitsOf(segment.bytes)).toBe(
      (bitsOf(headerBytes(segment)) + bits).padEnd(length, '0').slice(0, 8 * part2.segByteLimit),
    );
  }
  expect(blocks).toEqual([]);
  return stream;
}

const images = arbitraryImage({ minSide: 17, maxSide: 56, maxDepth: 25, maxBands: 1 });

test('the kernel writes the bits of the readable coder, and reads them back', () => {
  const property = fc.property(images, arbitraryOptions, (image, options) => {
    expect(fingerprint(decompress(expectReadableBits(image, options)))).toEqual(fingerprint(image));
  });
  fc.assert(property, { seed: 8, numRuns: 90 });
});

test('and under every kind of limit, where it is exact unless it says that it is lossy', () => {
  const limits = fc.record({
    bitPlaneStop: sometimes(fc.nat(7)),
    stageStop: sometimes(fc.integer({ min: 1, max: 4 })),
    dcStop: fc.nat(5).map((n) => n === 0),
    segByteLimit: sometimes(fc.integer({ min: 20, max: 900 })),
  });
  const property = fc.property(images, arbitraryOptions, limits, (image, options, limit) => {
    const stream = expectReadableBits(image, { ...options, ...limit, wordLength: 8 });
    expect(inspect(stream).lossy || psnrOf(decompress(stream), image) === Infinity).toBe(true);
  });
  fc.assert(property, { seed: 9, numRuns: 90 });
});

test.each([313, 320, 321, 328, 577, 610])(
  'the strips of an image of %i rows join without a seam',
  (height) => {
    const image = syntheticImage({ width: 17, height, bitDepth: 6 }, height, 0.3);
    expect(fingerprint(decompress(expectReadableBits(image, { format: 'ccsds122' })))).toEqual(
      fingerprint(image),
    );
    expect(psnrOf(decompress(compress(image, { format: 'ccsds122', dwt: 'float' })), image)).toBeGreaterThan(
      45,
    );
  },
);

test('parameters may change from segment to segment, and a whole segment stays exact among lossy ones', () => {
  const image = syntheticImage({ width: 64, height: 400 });
  const cutBy = (options) =>
    segmentsOf(compress(image, { format: 'ccsds122', headers: 'every', ...options }));
  const segments = [
    ...cutBy({ segmentBlocks: 20, bitPlaneStop: 5 }).slice(0, 4),
    ...cutBy({ segmentBlocks: 80, select: 'simple' }).slice(1, 3),
    ...cutBy({ segmentBlocks: 16, segByteLimit: 90, useFill: true }).slice(15),
  ];
  const pieces = segments.flatMap((segment, segmentCount) => [
    headerBytes({ ...segment, segmentCount }),
    segment.bytes.subarray(headerLength(segment)),
  ]);
  const decoded = decompress(Buffer.concat(pieces));
  // The whole segments have rows 80 to 239, and the wavelet reaches 32 rows in from each side.
  const middle = { x: 0, y: 112, width: 64, height: 96 };
  expect(fingerprint(crop(decoded, middle))).toEqual(fingerprint(crop(image, middle)));
  expect(psnrOf(decoded, image)).toBeGreaterThan(40);
});
