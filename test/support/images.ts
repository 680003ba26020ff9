import fc from 'fast-check';
import { bytesOf, sampleRange } from '../../src/core/image.js';
import { makeImage, seededRandom, syntheticImage } from './random.js';

/** Each makes an image that leans on another part of a coder. */
export const TEXTURES = {
  smooth: (shape, seed) => syntheticImage(shape, seed, 0),
  grainy: (shape, seed) => syntheticImage(shape, seed, 2 ** -(3 + (seed % 12))),
  noise: (shape, seed) => syntheticImage(shape, seed, 1),
  spikes(shape, seed) {
    const random = seededRandom(seed);
    const { min, max } = sampleRange(shape);
    return makeImage(shape, () => (random() < 0.02 ? min + (max - min + 1) * random() ** 4 : min));
  },
  /** Patches of the two extremes, which give the wavelet its largest sums. */
  extremes(shape, seed) {
    const { min, max } = sampleRange(shape);
    const side = 1 + (seed % 5);
    return makeImage(shape, (x, y) =>
      x < 40 && y < 40 && (Math.floor(x / side) + Math.floor(y / side)) % 2 ? max : min,
    );
  },
};

export function arbitraryImage({ minSide = 1, maxSide = 90, maxDepth = 32, maxBands = 3 } = {}) {
  const side = fc.integer({ min: minSide, max: maxSide });
  const shape = fc.record({
    width: side,
    height: side,
    bitDepth: fc.integer({ min: 1, max: maxDepth }),
    bands: fc.integer({ min: 1, max: maxBands }),
    signed: fc.boolean(),
  });
  return fc
    .tuple(shape, fc.constantFrom(...Object.keys(TEXTURES)), fc.nat(1000))
    .map(([shape, texture, seed]) => TEXTURES[texture](shape, seed));
}

export const sameBytes = (a, b) => Buffer.compare(bytesOf(a), bytesOf(b)) === 0;

/** A form of an image for `toEqual`, which is slow on long arrays. */
export function fingerprint({ width, height, bitDepth, bands = 1, signed = false, samples }) {
  const type = samples.constructor.name;
  return {
    width,
    height,
    bitDepth,
    bands,
    signed,
    type,
    samples: Buffer.from(bytesOf(samples)).toString('base64'),
  };
}

export function crop(
  image,
  { x, y, width, height },
  bands = Array.from({ length: image.bands }, (_, band) => band),
) {
  const shape = { ...image, width, height, bands: bands.length };
  return makeImage(
    shape,
    (column, row, band) => image.samples[(bands[band] * image.height + y + row) * image.width + x + column],
  );
}

/** The code of the error that `action` throws, or 'none'. */
export function codeOf(action) {
  try {
    action();
  } catch (error) {
    return error.name === 'RiceletError' ? error.code : error.stack;
  }
  return 'none';
}
