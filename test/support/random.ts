import { allocateSamples, sampleRange } from '../../src/core/image.js';

/** A seeded generator of numbers in [0, 1). */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** An image whose samples are `valueAt(x, y, band)`, clamped to its depth. */
export function makeImage({ width, height, bitDepth = 10, bands = 1, signed = false }, valueAt) {
  const { min, max } = sampleRange({ bitDepth, signed });
  const samples = allocateSamples({ bitDepth, signed }, width * height * bands);
  for (let band = 0, index = 0; band < bands; band++) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        samples[index++] = Math.max(min, Math.min(max, Math.floor(valueAt(x, y, band))));
    }
  }
  return { width, height, bitDepth, bands, signed, samples };
}

/** Synthetic waves over the whole range, plus noise that spans `noise` of it (1 is pure noise). */
export function syntheticImage(shape, seed = 1, noise = 0.02) {
  const random = seededRandom(seed);
  const { min, max } = sampleRange({ bitDepth: shape.bitDepth ?? 10, signed: shape.signed ?? false });
  return makeImage(shape, (x, y, band) => {
    const wave = 0.5 + 0.25 * Math.sin(x / 19 + seed + band / 9) + 0.25 * Math.cos(y / 13 + x / 41);
    return min + (max - min + 1) * ((1 - noise) * wave + noise * random());
  });
}

/** The error that `action` throws or rejects with. */
export async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure, but the call succeeded.');
}
