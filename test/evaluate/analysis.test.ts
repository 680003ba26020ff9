import { describe, expect, it } from 'vitest';
import {
  addedRateBound,
  geometricEntropy,
  geometricParameterForMean,
  geometricRate,
  geometricRedundancy,
  inefficiencyBound,
  OPTIMAL_FRACTION,
  optimalParameterBounds,
  rateBounds,
  simpleParameterForMean,
} from '../../src/evaluate.js';
import { geometricParameter, simpleParameter } from '../../src/stages/selection.js';
import { seededRandom } from '../support/random.js';

const PHI = (1 + Math.sqrt(5)) / 2;
const JUST = 1e-9;
/** From 1 to 1024, in steps of 0.02%. */
const MEANS = Array.from({ length: 40_001 }, (_, step) => 2 ** (step / 4000));

function peak(curve) {
  const mean = MEANS.reduce((best, next) => (curve(next) > curve(best) ? next : best));
  return { mean, value: curve(mean) };
}

describe('a geometric source', () => {
  it.each([0.05, 1, PHI, 7.3, 200])('has the rate and entropy of the defining sums at mean %d', (mean) => {
    const alpha = mean / (mean + 1);
    const expectation = (of) => {
      let sum = 0;
      for (let j = 0, p = 1 - alpha; p > 1e-18; j++, p *= alpha) sum += p * of(j, p);
      return sum;
    };
    expect(geometricEntropy(mean)).toBeCloseTo(
      expectation((_, p) => -Math.log2(p)),
      9,
    );
    for (let k = 0; k < 10; k++) {
      expect(geometricRate(mean, k)).toBeCloseTo(
        expectation((j) => (j >> k) + 1 + k),
        8,
      );
    }
  });

  it('costs k + 1 bits and holds no information at mean 0', () => {
    expect([geometricRate(0), geometricRate(0, 3), geometricEntropy(0)]).toEqual([1, 4, 0]);
    expect(geometricRedundancy(0)).toBe(Number.POSITIVE_INFINITY);
  });

  it('is coded best by the k of equation 8', () => {
    const wrong = MEANS.filter((mean) => {
      const k = Math.max(0, 1 + Math.floor(Math.log2(Math.log(PHI - 1) / Math.log(mean / (mean + 1)))));
      const neighbours = [Math.max(k - 1, 0), k + 1].map((other) => geometricRate(mean, other));
      return geometricParameterForMean(mean) !== k || geometricRate(mean) > Math.min(...neighbours);
    });
    expect(wrong).toEqual([]);
  });

  it('has its peak redundancy of 4.2% at φ, under the best k and under f* alike', () => {
    expect(geometricRedundancy(PHI)).toBeCloseTo(1 / ((3 - PHI) * Math.log2(PHI)) - 1, 12);
    for (const choose of [geometricParameterForMean, simpleParameterForMean]) {
      const { mean, value } = peak((mu) => geometricRedundancy(mu, choose(mu)));
      expect([mean.toFixed(2), (100 * value).toFixed(1)]).toEqual(['1.62', '4.2']);
    }
  });

  it('has a higher peak redundancy under any other f', () => {
    for (const f of [0, 1 / 3, 1 / 2, 1]) {
      const { value } = peak((mean) => geometricRedundancy(mean, simpleParameterForMean(mean, f)));
      expect(value).toBeGreaterThan(geometricRedundancy(PHI) + 0.003);
    }
  });
});

describe('the bounds of section IV.C', () => {
  it('reach half a bit and never pass it', () => {
    const peaks = [0, OPTIMAL_FRACTION, 1 / 2, 1].map((f) => peak((mean) => addedRateBound(mean, f)).value);
    expect(Math.max(...peaks)).toBeLessThanOrEqual(1 / 2);
    expect(Math.min(...peaks)).toBeGreaterThan(0.498);
    expect(addedRateBound(2 - JUST, 0)).toBeCloseTo(1 / 2, 8);
  });

  it('peak at 1/5 as the mean nears 2, for f = 0', () => {
    expect(inefficiencyBound(2 - JUST, 0)).toBeCloseTo(1 / 5, 8);
    const { mean, value } = peak((mu) => inefficiencyBound(mu, 0));
    expect([mean.toFixed(2), value <= 1 / 5]).toEqual(['2.00', true]);
  });

  it('peak at (4φ − 5)/11, about 13%, as the mean nears φ, for f*', () => {
    expect(inefficiencyBound(PHI - JUST)).toBeCloseTo((4 * PHI - 5) / 11, 8);
    const { mean, value } = peak(inefficiencyBound);
    expect([mean.toFixed(2), value.toFixed(2)]).toEqual(['1.62', '0.13']);
  });
});

describe("the paper's claims, against brute force on seeded blocks", () => {
  const random = seededRandom(4);
  const sources = [
    (scale) => -scale * Math.log(1 - random()),
    (scale) => 2 * scale * random(),
    (scale) => (random() < 0.1 ? 10 * scale : 0),
    (scale) => scale,
    // The two kinds of block that meet the bounds of equation 3.
    (scale) => 2 ** Math.floor(Math.log2(scale + 1)) * (random() < 0.8 ? 1 : 3),
    (scale) => 2 ** Math.floor(Math.log2(scale + 1)) * (random() < 0.8 ? 1 : 3) - 1,
  ];
  const blocks = Array.from({ length: 12_000 }, (_, index) => {
    const scale = 2 ** (14 * random() - 2);
    const count = index % 5 ? 16 : 1 + Math.floor(64 * random());
    const values = Array.from({ length: count }, () => Math.floor(sources[index % sources.length](scale)));
    const sum = values.reduce((a, b) => a + b);
    const rates = Array.from(
      { length: 20 },
      (_, k) => values.reduce((bits, value) => bits + Math.floor(value / 2 ** k) + 1 + k, 0) / count,
    );
    const best = Math.min(...rates);
    return { values, count, sum, mean: sum / count, rates, best, ...optimalParameterBounds(sum / count) };
  });
  const choices = [0, 49, 64, 128].flatMap((numerator) =>
    blocks.map((block) => {
      const k = simpleParameter(block.sum, block.count, { numerator, denominator: 128 });
      return { ...block, f: numerator / 128, k, added: block.rates[k] - block.best };
    }),
  );
  const counterexample = (cases, claim) => cases.find((item) => !claim(item))?.values;

  it('bounds each rate by the mean', () => {
    const claim = ({ mean, rates }) =>
      rates.every(
        (rate, k) => rate > rateBounds(mean, k).lower - JUST && rate < rateBounds(mean, k).upper + JUST,
      );
    expect(counterexample(blocks, claim)).toBeUndefined();
    expect([rateBounds(6, 1), rateBounds(2, 3)]).toEqual([
      { lower: 4.5, upper: 5 },
      { lower: 4, upper: 4.25 },
    ]);
  });

  it('finds a best k among the three or fewer of equation 2, and needs both ends', () => {
    const claim = ({ rates, best, lower, upper }) =>
      upper - lower <= 2 && rates.slice(lower, upper + 1).includes(best);
    expect(counterexample(blocks, claim)).toBeUndefined();
    const wide = blocks.filter(({ lower, upper }) => upper - lower === 2);
    expect(wide.some(({ rates, lower }) => rates[lower] < rates[lower + 1])).toBe(true);
    expect(wide.some(({ rates, upper }) => rates[upper] < rates[upper - 1])).toBe(true);
  });

  it('keeps the simple k inside those bounds (equation 11), but for one corner', () => {
    const outside = choices.filter(({ k, lower, upper }) => k < lower || k > upper);
    // The paper claims this for every f in [0, 1], but f = 1 at a mean of exactly 1 gives k = 1 > k*max.
    expect(new Set(outside.map(({ f, mean }) => `f = ${f}, mean = ${mean}`))).toEqual(
      new Set(['f = 1, mean = 1']),
    );
  });

  it('keeps the simple k within one of both bounds (equation 12), of a best k and of equation 8', () => {
    const claim = ({ k, lower, upper, rates, best, sum, count }) =>
      upper - 1 <= k &&
      k <= lower + 1 &&
      rates.slice(Math.max(k - 1, 0), k + 2).includes(best) &&
      Math.abs(k - geometricParameter(sum, count)) <= 1;
    expect(counterexample(choices, claim)).toBeUndefined();
  });

  it('never loses more than the bounds of section IV.C, and at worst half a bit', () => {
    const claim = ({ added, best, mean, f }) =>
      added < addedRateBound(mean, f) + JUST && added / best < inefficiencyBound(mean, f) + JUST;
    expect(counterexample(choices, claim)).toBeUndefined();
    expect(choices.reduce((worst, { added }) => Math.max(worst, added), 0)).toBe(1 / 2);
  });
});

it.each([
  [() => geometricEntropy(-1), /mean must be a number from 0/],
  [() => optimalParameterBounds(Number.NaN), /but is NaN/],
  [() => rateBounds(3, 1.5), /k must be a whole number/],
  [() => inefficiencyBound(3, 2), /f must be a number from 0 to 1/],
])('refuses an argument outside its range (%#)', (call, message) => {
  expect(call).toThrow(message);
});
