import { expect, it } from 'vitest';
import { memoryStore } from '../../src/api/memory-store.js';
import { readFromBytes } from '../../src/core/io/reading.js';
import { windowOf } from '../../src/core/window.js';
import { planImage } from '../../src/formats/ccsds123/plan.js';
import { codeReadably } from '../../src/formats/ccsds123/readable-coders.js';
import { predictReadably } from '../../src/formats/ccsds123/readable-predictor.js';
import { openDecoder } from '../../src/formats/decoding.js';
import { compress, decompress } from '../../src/index.js';
import { syntheticImage } from '../support/random.js';
import { format, randomCase } from './support.js';

function* errorLimits(size, target) {
  const { decoder } = yield* openDecoder(
    {},
    { size, store: memoryStore({}), wants: 'all', givesErrorLimits: true },
  );
  const image = yield* decoder.nextImage();
  yield* image.read(windowOf(image.shape), target);
  return target;
}

function expectAsReadable({ image, options }, label) {
  const plan = planImage(image, options);
  const { indices, centres, limits } = predictReadably(image.samples, plan);
  const bytes = compress(image, options);
  const same = (actual, expected, what) =>
    expect(actual.join() === expected.join(), `${what} of ${label}`).toBe(true);
  same(bytes, codeReadably(indices, plan), 'the bytes');
  same(decompress(bytes).samples, centres, 'the samples');
  same(readFromBytes(bytes, errorLimits(bytes.length, image.samples.slice())), limits, 'the limits');
  expect(centres.every((centre, index) => Math.abs(centre - image.samples[index]) <= limits[index])).toBe(
    true,
  );
  const { maxError, relativeError } = options.updateExponent === undefined ? {} : options;
  const { hybridAccumulator } = options;
  same(compress(image, { like: bytes, maxError, relativeError, hybridAccumulator }), bytes, 'the header');
}

it('equals the readable form over the whole range of every parameter', () => {
  for (let seed = 0; seed < Number(process.env.RICELET_SEEDS ?? 300); seed++)
    expectAsReadable(randomCase(seed), `seed ${seed}`);
}, 600_000);

it.each([
  { coder: 'sample', order: 'bsq' },
  { coder: 'hybrid', order: 'bip', maxError: 9 },
])(
  'equals it across strips: %o',
  (options) => {
    const image = syntheticImage({ width: 1100, height: 65, bands: 2 });
    expectAsReadable({ image, options: { format, ...options } }, 'the image');
  },
  60_000,
);
