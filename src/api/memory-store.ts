import { bytesOf } from '../core/image.js';
import { checkHeldSamples, type LimitOptions } from '../core/limits.js';
import type { SampleStore } from '../formats/format.js';

/** The first samples go into memory that is used again, since touching fresh pages costs more than copying. */
const SLAB_BYTES = 2 ** 24;
let spareSlab: Uint8Array | undefined;

/** Keeps samples in memory, within the limit for that. `release` is optional, and ends its use. */
export function memoryStore(limit: LimitOptions): SampleStore & { release(): void } {
  const pieces: Uint8Array[] = [];
  let slab: Uint8Array | undefined;
  let held = 0;
  let heldBytes = 0;
  return {
    add(samples) {
      held += samples.length;
      checkHeldSamples('The stream', held, limit);
      heldBytes += samples.byteLength;
      if (heldBytes > SLAB_BYTES) return pieces.push(bytesOf(samples).slice()) - 1;
      if (!slab) [slab, spareSlab] = [spareSlab ?? new Uint8Array(SLAB_BYTES), undefined];
      const piece = slab.subarray(heldBytes - samples.byteLength, heldBytes);
      piece.set(bytesOf(samples));
      return pieces.push(piece) - 1;
    },
    read: (key, offset, target) => target.set(pieces[key].subarray(offset, offset + target.length)),
    release() {
      spareSlab ??= slab;
    },
  };
}
