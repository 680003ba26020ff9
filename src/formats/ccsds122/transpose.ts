import { allocateSamples, type SampleArray, type SampleType } from '../../core/image.js';

/** Square pieces of this side keep both the reads and the writes in cache. */
const PIECE = 32;

export function transposeBand(samples: SampleArray, width: number, type: SampleType): SampleArray {
  const height = samples.length / width;
  const transposed = allocateSamples(type, samples.length);
  for (let top = 0; top < height; top += PIECE) {
    const bottom = Math.min(top + PIECE, height);
    for (let x = 0; x < width; x++) {
      for (let y = top; y < bottom; y++) transposed[x * height + y] = samples[y * width + x];
    }
  }
  return transposed;
}
