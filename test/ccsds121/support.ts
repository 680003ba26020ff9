import { expect } from 'vitest';
import { allocateSamples, sampleRange } from '../../src/core/image.js';
import { seededRandom } from '../support/random.js';

/** Quicker than `toEqual`, and it names the first difference. */
export function expectSame(actual, expected, label) {
  let index = 0;
  while (index < expected.length && actual[index] === expected[index]) index++;
  expect([actual.length, index], String(label)).toEqual([expected.length, expected.length]);
}

/** Any parameters, and synthetic stretches that call for every option: flat, sparse, noisy, spiked, at the ends. */
export function randomCase(seed, mostSamples = 3000) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const coding = {
    bitDepth: pick(1 + (seed % 32), 1 + (seed % 32), pick(1, 2, 3, 4, 8, 16, 32)),
    signed: random() < 0.3,
    blockSize: pick(8, 16, 32, 64),
    referenceInterval: pick(1, 2, 7, 64, 70, 128, 4096),
    restricted: random() < 0.5,
    padInterval: random() < 0.3,
    preprocess: random() < 0.75,
  };
  const { min, max } = sampleRange(coding);
  const samples = allocateSamples(coding, 1 + Math.floor(random() * mostSamples));
  for (let index = 0; index < samples.length; ) {
    const level = pick(0, 0, min, max, min + random() * (max - min));
    const spread = pick(0, 2, 3, 2 ** (random() * (coding.bitDepth + 1)), 2 ** coding.bitDepth);
    const share = pick(1, 1, 0.3, 0.02);
    for (const end = Math.min(samples.length, index + 2 ** (11 * random())); index < end; index++) {
      const noise = random() < share ? (random() - 0.5) * spread : 0;
      samples[index] = Math.max(min, Math.min(max, Math.round(level + noise)));
    }
  }
  return { coding, samples };
}
