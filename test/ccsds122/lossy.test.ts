import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sampleRange } from '../../src/core/image.js';
import { headerLength } from '../../src/formats/ccsds122/header.js';
import { planEncoding } from '../../src/formats/ccsds122/options.js';
import { blocksOf, segmentBits } from '../../src/formats/ccsds122/readable-segment.js';
import { compress, decompress } from '../../src/index.js';
import { forwardFloatWavelet, inverseFloatWavelet } from '../../src/stages/wavelet/float.js';
import { padPlane } from '../../src/stages.js';
import { hasCorpus } from '../support/corpus.js';
import { arbitraryImage } from '../support/images.js';
import { makeImage, seededRandom, syntheticImage } from '../support/random.js';
import { bitsOf, sahara, segmentsOf } from './support.js';

const format = 'ccsds122';

function meanError(image, options) {
  const { samples } = decompress(compress(image, { format, ...options }));
  return samples.reduce((sum, sample, index) => sum + sample - image.samples[index], 0) / samples.length;
}

test('the float kernel has the coefficients and the samples of the readable wavelet', () => {
  const options = { format, dwt: 'float', segmentBlocks: 1000 };
  const images = arbitraryImage({ minSide: 17, maxSide: 44, maxDepth: 27, maxBands: 1 });
  const property = fc.property(images, fc.constantFrom(1, 1, 2, 4, 8), (image, reduce) => {
    const padded = padPlane(image.samples, image.width, image.height);
    const plane = { ...padded, values: Float64Array.from(padded.values) };
    forwardFloatWavelet(plane);
    plane.values = plane.values.map(Math.round);
    const { part2, part3, part4 } = planEncoding(image, options);
    const { bits } = segmentBits(blocksOf(plane, part4), part2, part3);
    const stream = compress(image, options);
    expect(bitsOf(stream.subarray(headerLength(segmentsOf(stream)[0]))).slice(0, bits.length)).toBe(bits);

    inverseFloatWavelet(plane, Math.log2(reduce));
    const { min, max } = sampleRange(image);
    const { samples, width } = decompress(stream, { reduce });
    const expected = samples.map((_, index) => {
      const value = plane.values[Math.floor(index / width) * plane.width + (index % width)] / reduce;
      return Math.max(min, Math.min(max, Math.round(value)));
    });
    expect(samples.join()).toBe(expected.join());
  });
  fc.assert(property, { seed: 10, numRuns: 25 });
});

describe('lossy decoding has no bias', () => {
  const noisy = syntheticImage({ width: 256, height: 400 }, 3, 0.05);
  test.each([1, 2, 3, 4, 5])('after a stop in plane %i', (bitPlaneStop) => {
    expect(Math.abs(meanError(noisy, { bitPlaneStop }))).toBeLessThan(0.06);
  });

  test.each([1, 2, 3, 4, 5])('at %i bits a sample, where segments stop in different planes', (rate) => {
    const random = seededRandom(rate);
    const uneven = makeImage(
      { width: 256, height: 400 },
      (x, y) => 300 + 0.37 * x + 2 ** (4 + 2 * Math.sin(y / 20)) * random(),
    );
    expect(Math.abs(meanError(uneven, { rate }))).toBeLessThan(0.1);
  });

  // Under a bit, the DC values alone leave a mean error of about 0.15 by chance.
  test.skipIf(!hasCorpus).each([1, 1.5, 2, 3, 4])('on a real scene at %d bits', (rate) => {
    expect(Math.abs(meanError(sahara(), { rate }))).toBeLessThan(0.15);
  });

  test('where there is no data', () => {
    const random = seededRandom(1);
    const half = makeImage({ width: 256, height: 64, bitDepth: 16 }, (x) =>
      x < 128 ? 0 : 9000 + 900 * random(),
    );
    const region = { x: 0, y: 0, width: 64, height: 64 };
    expect(Math.max(...decompress(compress(half, { format, rate: 0.5 }), { region }).samples)).toBe(0);
  });
});
