import type { Reading } from '../core/io/reading.js';
import type { LimitOptions } from '../core/limits.js';
import { Strips } from '../core/strips.js';
import { type LostRectangle, windowOf } from '../core/window.js';
import type { Decoder } from '../formats/format.js';
import { beginOutput } from './compress.js';

/**
 * Turns a stream that can only be read from its start into the default format, whose tiles can be read in
 * any order. `emit` must be done with each piece when it returns. Returns what a salvage lost of each image.
 */
export function* recode(
  decoder: Decoder,
  limit: LimitOptions,
  emit: (piece: Uint8Array) => void,
): Reading<LostRectangle[][]> {
  const output = beginOutput({ maxSamples: limit.maxSamples });
  const lost: LostRectangle[][] = [];
  for (let image = yield* decoder.nextImage(); image; image = yield* decoder.nextImage()) {
    const { shape } = image;
    const encoder = output.beginImage({}, shape);
    const areas: LostRectangle[] = [];
    for (const { strip, samples } of new Strips(shape, windowOf(shape), encoder.stripRows, limit)) {
      areas.push(...(yield* image.read(strip, samples)));
      for (const piece of encoder.push(strip.y, samples)) emit(piece);
    }
    lost.push(areas);
  }
  yield* decoder.finish();
  for (const piece of output.end({})) emit(piece);
  return lost;
}
