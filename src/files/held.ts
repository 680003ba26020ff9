import type { ImageShape, SampleArray } from '../core/image.js';
import type { StoredImage } from './format.js';
import { asUnsigned, copyStrided } from './samples.js';

/** Serves an image that was decoded whole, with each pixel's bands together. */
export function heldImage(shape: ImageShape, pixels: SampleArray): Omit<StoredImage, 'metadata'> {
  const { width, bands } = shape;
  return {
    shape,
    async readRows(top, rows, target) {
      const count = rows * width;
      const [from, to] = [asUnsigned(pixels), asUnsigned(target)];
      for (let index = 0; index * count < target.length; index++) {
        copyStrided(from, top * width * bands + index, bands, to, index * count, 1, count);
      }
    },
  };
}
