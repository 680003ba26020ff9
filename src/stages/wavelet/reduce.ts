import { bitLength } from '../../core/bits/integers.js';
import { allocateSamples, type SampleArray, type SampleType, sampleRange } from '../../core/image.js';
import { forwardWavelet, inverseWavelet } from './integer.js';
import { padPlane } from './plane.js';

/** Deeper values can wrap in the wavelet, which is reversible but makes no picture. */
export const MAX_UNWRAPPED_DEPTH = 26;

/** The low-pass subband at 1/`reduce` of the size, from samples that are already decoded. */
export function reduceSamples(
  samples: SampleArray,
  width: number,
  type: SampleType,
  reduce: number,
): SampleArray {
  const height = samples.length / width;
  const { min, max } = sampleRange(type);
  let [least, most] = [max, min];
  for (const sample of samples) {
    least = Math.min(least, sample);
    most = Math.max(most, sample);
  }
  const step = 2 ** Math.max(0, bitLength(most - least) - MAX_UNWRAPPED_DEPTH);
  const coarse = Int32Array.from(samples, (sample) => (sample - least) / step);
  const plane = inverseWavelet(forwardWavelet(padPlane(coarse, width, height)), Math.log2(reduce));
  const reducedWidth = Math.ceil(width / reduce);
  const reduced = allocateSamples(type, reducedWidth * Math.ceil(height / reduce));
  for (let index = 0; index < reduced.length; index++) {
    const value = plane.values[Math.floor(index / reducedWidth) * plane.width + (index % reducedWidth)];
    reduced[index] = Math.max(min, Math.min(max, least + value * step));
  }
  return reduced;
}
