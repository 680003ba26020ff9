import { describe, expect, it } from 'vitest';
import { poolExperiments, runExperiment } from '../../src/evaluate/experiment.js';
import { resolveSettings } from '../../src/evaluate/settings.js';

/** Coefficients whose differences map to `mapped`, as long as they stay near 0. */
function coefficientsFor(mapped) {
  let value = 0;
  return Int32Array.from(mapped, (delta) => {
    value += delta % 2 ? -(delta + 1) / 2 : delta / 2;
    return value;
  });
}

const bitsOf = (row) => Object.values(row.rules).map((rule) => rule.bits);

describe('the experiment', () => {
  const settings = resolveSettings({ depths: [8], blockSize: 4 });

  it('counts bits, losses and identifiers as worked out on paper', () => {
    // Block 1 has mean 1.75: k = 0 takes 11 bits and k = 1 takes 10. Only f = 0 picks k = 0.
    // Block 2 has mean 1.5: k = 0 takes 10 bits and k = 1 takes 11. Only f = 1/2 picks k = 1.
    // Block 3 is short, and ties at 6 bits between k = 0 and k = 1.
    const [row] = runExperiment(coefficientsFor([1, 1, 3, 2, 2, 2, 2, 0, 2, 2]), settings);
    expect(row).toMatchObject({ depth: 8, samples: 10, blocks: 3, identifierBits: 9, identifierRate: 0.9 });
    expect(bitsOf(row)).toEqual([26, 26, 26, 27, 27]);
    expect(row.rules.simple_f_zero).toEqual({
      bits: 27,
      rate: 2.7,
      addedRate: 0.1,
      relativeInefficiency: 1 / 26,
      suboptimalBlocks: 1,
      suboptimalShare: 1 / 3,
    });
  });

  it('prices identifiers as table 4-9 of CCSDS 122.0-B-2 does', () => {
    const rows = runExperiment(new Int32Array(16), resolveSettings());
    expect(rows.map((row) => row.identifierBits)).toEqual([1, 2, 2, 3, 3, 3, 3, 4, 4]);
  });

  it('sends full-range swings uncoded at every depth', () => {
    const swings = Int32Array.from({ length: 32 }, (_, index) => (index % 2 ? 2 ** 31 - 1 : -(2 ** 31)));
    const rows = runExperiment(swings, resolveSettings({ depths: [2, 17, 32] }));
    expect(rows.map(bitsOf)).toEqual([2, 17, 32].map((depth) => Array(5).fill(32 * depth)));
  });

  it('pools counts, not rates', () => {
    const lossy = runExperiment(coefficientsFor([1, 1, 3, 2]), settings);
    const [row] = poolExperiments([lossy, runExperiment(new Int32Array(36), settings)]);
    expect(row.rules.simple_f_zero).toMatchObject({
      bits: 47,
      relativeInefficiency: 1 / 46,
      suboptimalShare: 0.1,
    });
  });
});

describe('the settings', () => {
  it('sort depths, reduce fractions and drop what is repeated', () => {
    const fractions = [
      [6, 16],
      [3, 8],
      [2, 4],
      [5, 5],
    ].map(([numerator, denominator]) => ({ numerator, denominator }));
    const { depths, rules } = resolveSettings({ depths: [12, 4, 12], fractions });
    expect(depths).toEqual([4, 12]);
    expect(rules.slice(5).map(({ id, label }) => [id, label])).toEqual([
      ['simple_f_3_8', 'simple, f = 3/8'],
      ['simple_f_1', 'simple, f = 1'],
    ]);
  });

  it.each([
    [{ depths: [] }, /depths must hold at least 1/],
    [{ depths: 8 }, /depths must be an array/],
    [{ depths: [1] }, /from 2 to 32/],
    [{ blockSize: 0 }, /blockSize must be/],
    [{ fractions: [0.3] }, /denominator of f/],
    [{ fractions: [{ numerator: 3, denominator: 2 }] }, /numerator of f must be a whole number from 0 to 2/],
  ])('refuse %j', (options, message) => {
    expect(() => resolveSettings(options)).toThrow(message);
  });
});
