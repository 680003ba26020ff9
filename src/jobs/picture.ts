import { asSample, type ImageShape, sampleCount } from '../core/image.js';
import { checkHeldSamples, type LimitOptions } from '../core/limits.js';
import { noDataOf } from '../core/metadata-head.js';
import { stretchToBytes } from '../core/stretch.js';
import { type Window, windowShape } from '../core/window.js';
import type { Scene } from './scene.js';

/**
 * An 8-bit picture of a window, averaged over squares of `shrink` pixels, each band stretched by itself.
 * No-data, NaN and infinities count for nothing in an average, and a square of nothing else is black.
 */
export async function pictureOf(
  scene: Scene,
  window: Window,
  shrink: number,
  limit: LimitOptions,
): Promise<ImageShape & { samples: Uint8Array }> {
  const source = windowShape(scene.shape, window);
  const [width, height] = [Math.ceil(source.width / shrink), Math.ceil(source.height / shrink)];
  const shape = { width, height, bands: source.bands, bitDepth: 8, signed: false };
  checkHeldSamples('The preview', sampleCount(shape), limit);
  const means = new Float64Array(sampleCount(shape));
  const counts = new Float32Array(means.length);
  const noData = asSample(noDataOf(scene.metadata), scene.shape);
  let top = 0;
  for await (const { rows, samples } of scene.strips(window)) {
    for (let line = 0; line < source.bands * rows; line++) {
      const y = Math.floor((top + (line % rows)) / shrink);
      const row = (Math.floor(line / rows) * height + y) * width;
      for (let x = 0, at = line * source.width; x < width; x++) {
        const squareWidth = Math.min(shrink, source.width - x * shrink);
        let [sum, count] = [0, 0];
        for (const end = at + squareWidth; at < end; at++) {
          if (samples[at] === noData || !Number.isFinite(samples[at])) continue;
          sum += samples[at];
          count++;
        }
        means[row + x] += sum;
        counts[row + x] += count;
      }
    }
    top += rows;
  }
  for (let at = 0; at < means.length; at++) means[at] /= counts[at];
  const samples = new Uint8Array(means.length);
  for (let at = 0; at < means.length; at += width * height)
    samples.set(stretchToBytes(means.subarray(at, at + width * height)), at);
  return { ...shape, samples };
}
