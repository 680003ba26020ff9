// A depth that the user declares, such as 10 for a 16-bit file: applied on reading, undone on writing.
import {
  allocateSamples,
  checkSampleRange,
  type ImageShape,
  type SampleArray,
  type SampleType,
  sampleArrayClass,
  sampleRange,
  typedArrayName,
} from '../core/image.js';
import type { ImageWriter } from './contract.js';
import type { StoredImage } from './format.js';

const SCAN_SAMPLES = 2 ** 20;

/** Gives `like` itself if it suits `type`, or else a reused array of its length. */
function stagingFor(type: SampleType): (like: SampleArray) => SampleArray {
  let staging: SampleArray | undefined;
  return (like) => {
    if (typedArrayName(like) === sampleArrayClass(type).name) return like;
    if (!staging || staging.length < like.length) staging = allocateSamples(type, like.length);
    return staging.subarray(0, like.length);
  };
}

/**
 * FITS and ENVI often keep counts of 0 to 1023 in signed words. The first sample that only one
 * reading of the declared depth can hold decides between the two. Without one, no sign is needed.
 */
async function needsSign(image: StoredImage, bitDepth: number): Promise<boolean> {
  const { width, height, bands } = image.shape;
  const { max } = sampleRange({ bitDepth, signed: true });
  const step = Math.min(height, Math.ceil(SCAN_SAMPLES / (width * bands)));
  const strip = allocateSamples(image.shape, step * width * bands);
  await image.allowRereading?.();
  for (let top = 0; top < height; top += step) {
    const rows = Math.min(step, height - top);
    const samples = strip.subarray(0, rows * width * bands);
    await image.readRows(top, rows, samples);
    for (let index = 0; index < samples.length; index++) {
      if (samples[index] < 0 || samples[index] > max) return samples[index] < 0;
    }
  }
  return false;
}

export async function withDeclaredDepth(image: StoredImage, bitDepth: number): Promise<StoredImage> {
  const stored = image.shape;
  if (bitDepth === stored.bitDepth || stored.float) return image;
  const signed = stored.signed && (bitDepth > stored.bitDepth || (await needsSign(image, bitDepth)));
  const shape = { ...stored, bitDepth, signed };
  const stage = stagingFor(stored);
  return {
    shape,
    metadata: { ...image.metadata, depth: { declared: bitDepth, stored } },
    async readRows(top, rows, target) {
      const samples = stage(target);
      await image.readRows(top, rows, samples);
      checkSampleRange(shape, samples, top);
      if (samples !== target) target.set(samples);
    },
  };
}

/** Takes samples of the declared type, for a writer of the `stored` one. */
export function inStoredDepth(writer: ImageWriter, declared: SampleType, stored: ImageShape): ImageWriter {
  const [inner, outer] = [sampleRange(declared), sampleRange(stored)];
  const alwaysFits = inner.min >= outer.min && inner.max <= outer.max;
  const stage = stagingFor(stored);
  let top = 0;
  return {
    handOver:
      alwaysFits && sampleArrayClass(declared) === sampleArrayClass(stored) ? writer.handOver : undefined,
    async writeRows(rows, samples) {
      if (!alwaysFits) checkSampleRange(stored, samples, top);
      top += rows;
      const converted = stage(samples);
      if (converted !== samples) converted.set(samples);
      await writer.writeRows(rows, converted);
    },
  };
}
