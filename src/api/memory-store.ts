import { bytesOf } from '../core/image.js';
import { checkHeldSamples, type LimitOptions } from '../core/limits.js';
import type { SampleStore } from '../formats/format.js';

/** Keeps samples in memory, within the limit for that. */
export function memoryStore(limit: LimitOptions): SampleStore {
  const pieces: Uint8Array[] = [];
  let held = 0;
  return {
    add(samples) {
      held += samples.length;
      checkHeldSamples('The stream', held, limit);
      return pieces.push(bytesOf(samples).slice()) - 1;
    },
    read: (key, offset, target) => target.set(pieces[key].subarray(offset, offset + target.length)),
  };
}
