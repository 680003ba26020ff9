import fc from 'fast-check';
import { expect, test } from 'vitest';
import { biasOf } from '../../src/core/image.js';
import { centreOf } from '../../src/formats/rlt/band-header.js';
import { encodeSubbands } from '../../src/formats/rlt/readable-subbands.js';
import { compressWithWavelet } from '../../src/formats/rlt/survey.js';
import { decompress } from '../../src/index.js';
import { SELECTION_RULES } from '../../src/stages/selection.js';
import { forwardWavelet, padPlane } from '../../src/stages.js';
import { arbitraryImage, fingerprint, sameBytes } from '../support/images.js';
import { makeImage } from '../support/random.js';
import { tilesOf } from './support.js';

/** Asserts that each transformed band has the readable coder's bytes, and returns how many there were. */
function compareBands(image, select) {
  const bytes = compressWithWavelet(image, select);
  expect(fingerprint(decompress(bytes))).toEqual(fingerprint(image));
  const area = image.width * image.height;
  let reference: unknown;
  return tilesOf(bytes)[0].bands.filter(({ header, body }, band) => {
    const levels = Array.from(
      image.samples.subarray(band * area, (band + 1) * area),
      (sample) => sample + biasOf(image),
    );
    const centred = levels.map((level) => (level >>> header.shift) - centreOf(header));
    const coefficients = header.transformed
      ? forwardWavelet(padPlane(centred, image.width, image.height))
      : undefined;
    if (coefficients) expect(sameBytes(body, encodeSubbands(coefficients, select, reference))).toBe(true);
    reference = coefficients;
    return header.transformed;
  }).length;
}

test.each(SELECTION_RULES)('under %s the kernel writes the bytes of the readable stages', (select) => {
  let compared = 0;
  for (const limits of [{ maxDepth: 12, maxBands: 1 }, {}]) {
    const property = fc.property(arbitraryImage({ minSide: 9, ...limits }), (image) => {
      compared += compareBands(image, select);
    });
    fc.assert(property, { seed: select.length, numRuns: 90 });
  }
  expect(compared).toBeGreaterThan(100);
});

test('16-bit lanes hold the worst 12-bit input', () => {
  const convolve = (signal, taps, step) => {
    const out = new Array(signal.length + step * (taps.length - 1)).fill(0);
    for (const [i, a] of signal.entries()) for (const [j, b] of taps.entries()) out[i + step * j] += a * b;
    return out;
  };
  const lowPass = [1, 0, -8, 16, 46, 16, -8, 0, 1];
  const twoLevels = convolve(lowPass, lowPass, 2);
  const highPass = convolve(twoLevels, [1, 0, -9, 16, -9, 0, 1], 4);
  const innerSum = convolve(twoLevels, [-1, 0, 1, 0, 1, 0, -1], 4);
  // Samples that follow the signs of a filter give it its largest output. Both are centred on 24.
  for (const vertical of [highPass, innerSum]) {
    for (const sign of [1, -1]) {
      const image = makeImage({ width: 96, height: 96, bitDepth: 12 }, (x, y) =>
        sign * highPass[x - 20] * vertical[y - 20] > 0 ? 4095 - (x % 2) : 0,
      );
      expect(compareBands(image, 'simple')).toBe(1);
    }
  }
});
