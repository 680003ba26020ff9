import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { transformBand } from '../../src/stages/wavelet/fast.js';
import { forwardFloatWavelet, inverseFloatWavelet } from '../../src/stages/wavelet/float.js';
import { decompose } from '../../src/stages/wavelet/levels.js';
import { extractSubband, forwardWavelet, inverseWavelet, padPlane } from '../../src/stages.js';
import { arbitraryImage, codeOf, sameBytes } from '../support/images.js';
import { syntheticImage } from '../support/random.js';

/** Equations 5 and 6 as the standard prints them, boundary cases and all. */
function printedEquations(x, out) {
  const n = x.length / 2;
  const [C, D] = [out.subarray(0, n), out.subarray(n)];
  D[0] = x[1] - Math.floor((9 / 16) * (x[0] + x[2]) - (x[2] + x[4]) / 16 + 1 / 2);
  for (let j = 1; j <= n - 3; j++)
    D[j] =
      x[2 * j + 1] -
      Math.floor((9 / 16) * (x[2 * j] + x[2 * j + 2]) - (x[2 * j - 2] + x[2 * j + 4]) / 16 + 1 / 2);
  D[n - 2] =
    x[2 * n - 3] -
    Math.floor((9 / 16) * (x[2 * n - 4] + x[2 * n - 2]) - (x[2 * n - 6] + x[2 * n - 2]) / 16 + 1 / 2);
  D[n - 1] = x[2 * n - 1] - Math.floor((9 / 8) * x[2 * n - 2] - x[2 * n - 4] / 8 + 1 / 2);
  C[0] = x[0] - Math.floor(-D[0] / 2 + 1 / 2);
  for (let j = 1; j < n; j++) C[j] = x[2 * j] - Math.floor(-(D[j - 1] + D[j]) / 4 + 1 / 2);
}

const planeOf = ({ samples, width, height }) => padPlane(samples, width, height);

describe('the integer wavelet', () => {
  test("equals the standard's equations up to 25 bits", () => {
    const property = fc.property(
      arbitraryImage({ minSide: 17, maxSide: 60, maxDepth: 25, maxBands: 1 }),
      (image) => {
        const exact = { ...planeOf(image), values: Float64Array.from(planeOf(image).values) };
        decompose(exact, printedEquations);
        return forwardWavelet(planeOf(image)).values.every((value, index) => value === exact.values[index]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 80 });
  });

  test('is reversible at any depth, and the kernel gives the same coefficients', () => {
    const property = fc.property(arbitraryImage({ maxBands: 1, maxSide: 140 }), (image) => {
      const coefficients = forwardWavelet(planeOf(image));
      const fast = transformBand(image.samples, image.width, image.height);
      return (
        sameBytes(inverseWavelet(coefficients).values, planeOf(image).values) &&
        sameBytes(fast.values, coefficients.values)
      );
    });
    fc.assert(property, { seed: 2, numRuns: 120 });
  });

  test('puts vertical stripes in HL1, and pads by repeating', () => {
    const coefficients = forwardWavelet(
      padPlane(
        Array.from({ length: 256 }, (_, index) => 8 * (index % 2)),
        16,
        16,
      ),
    );
    const distinct = (name) => [...new Set(extractSubband(coefficients, name).values)];
    expect(['HL1', 'LH1', 'HH1', 'LL3'].map(distinct)).toEqual([[8], [0], [0], [4]]);
    expect([...padPlane([1, 2, 3, 4], 2, 2).values.subarray(56)]).toEqual([3, 4, 4, 4, 4, 4, 4, 4]);
  });

  test('refuses a plane that was not padded', () => {
    expect(codeOf(() => forwardWavelet({ width: 3, height: 3, values: new Int32Array(9) }))).toBe(
      'INVALID_ARGUMENT',
    );
  });
});

test('the float wavelet has a gain of 8 on a constant, and inverts to within its taps', () => {
  const flat = { width: 24, height: 24, values: new Float64Array(576).fill(5) };
  forwardFloatWavelet(flat);
  expect(flat.values[0]).toBeCloseTo(40, 6);
  expect(flat.values[575]).toBeCloseTo(0, 6);
  const { samples } = syntheticImage({ width: 40, height: 24 }, 1, 1);
  const plane = { width: 40, height: 24, values: Float64Array.from(samples) };
  forwardFloatWavelet(plane);
  inverseFloatWavelet(plane);
  expect(Math.max(...plane.values.map((value, index) => Math.abs(value - samples[index])))).toBeLessThan(
    1e-6,
  );
});
