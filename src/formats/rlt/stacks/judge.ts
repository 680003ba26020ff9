// Whether the wavelet is the right tool for a tile, told in a few per cent of the time that it takes.
import type { SampleArray, SampleArrayClass } from '../../../core/image.js';
import { rltKernel } from '../kernel.js';
import type { Sides } from '../workspace.js';
import { Look, type Scene } from './look.js';
import { Guide } from './matching.js';

/** The wavelet is kept unless another coder promises under this share of its bytes. */
export const GOOD_WAVELET = 0.92;
/** Taken off that beside no-data, where the wavelet loses a little at the edge and is still far faster. */
const NO_DATA_ALLOWANCE = 0.04;
/** Each look is longer and stricter than the last: its places, and the doubt that it leaves. */
const LOOKS = [
  [192, 0.05],
  [768, 0.025],
  [4096, 0],
];
/** Under this, a tile has nothing to gain. */
const MIN_BYTES = 24;
const PROBE_LENGTH = 24;
const MIN_SEARCH_BYTES = 2 ** 15;
const MAX_TRIES = 32;

/** Whether the samples from `start` on come again from `other` on, in the direction of `step`. */
function recurs(samples: SampleArray, start: number, other: number, step: number): boolean {
  for (let at = 0; at < PROBE_LENGTH; at++)
    if (samples[start + at] !== samples[other + step * at]) return false;
  return other !== start;
}

/** Looks for the stretch at `start` again: down its column through all bands, in its row, mirrored there, and `reach` bytes on. */
function isRepeated(samples: SampleArray, width: number, start: number, reach: number): boolean {
  const kernel = rltKernel();
  const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: size } = samples;
  const stretch = samples.subarray(start, start + PROBE_LENGTH);
  let changes = 0;
  for (let at = 1; at < stretch.length; at++) if (stretch[at] !== stretch[at - 1]) changes++;
  if (2 * changes < PROBE_LENGTH || stretch.length < PROBE_LENGTH) return false;
  const mirror = new (samples.constructor as SampleArrayClass)(buffer, kernel.residualRoom(), stretch.length);
  mirror.set(stretch);
  mirror.reverse();
  const search = (step: number, from: number, to: number, stride: number): boolean => {
    const end = Math.min(to, byteOffset + byteLength);
    for (let at = from, tries = 0; tries < MAX_TRIES; tries++) {
      const found = kernel.findLike((step > 0 ? stretch : mirror).byteOffset, at, end, stride);
      if (found === end) break;
      if (
        recurs(
          samples,
          start,
          Math.floor((found - byteOffset) / size) + (step > 0 ? 0 : PROBE_LENGTH - 1),
          step,
        )
      )
        return true;
      at = stride === 16 ? found + 1 : found - ((found - from) % stride) + stride;
    }
    return false;
  };
  const [column, rowBytes] = [(start % width) * size, width * size];
  const row = stretch.byteOffset - column;
  return (
    search(1, byteOffset + column, Infinity, rowBytes) ||
    search(1, row, row + rowBytes + reach, 16) ||
    search(-1, row, row + rowBytes, 16)
  );
}

/** The level of a value that fills an area, beyond all others. A border too small for the look still has a corner. */
function findNoData(samples: SampleArray, { width, height, bias }: Scene, look: Look): number | undefined {
  const last = (height - 2) * width;
  const isFlat = (at: number): boolean =>
    samples[at + 1] === samples[at] &&
    samples[at + width] === samples[at] &&
    samples[at + width + 1] === samples[at];
  const levels = [0, width - 2, last, last + width - 2]
    .filter((at) => at >= 0 && isFlat(at))
    .map((at) => samples[at] + bias);
  const flat = look.flatPoints();
  if (flat.length > 0) levels.push(flat[0], flat[flat.length - 2]);
  const points = levels.length > 0 ? look.points() : flat;
  return levels.find((level) => {
    let [below, above, beside] = [0, 0, 0];
    for (let at = 0; at < points.length && (below === 0 || above === 0); at += 2) {
      const gap = points[at] - level;
      if (gap < 0) below++;
      if (gap > 0) above++;
      if (gap === 1 || gap === -1) beside++;
    }
    return (below === 0) !== (above === 0) && 32 * beside < look.count;
  });
}

/** `samples` lies in the wavelet's kernel, which made `bytes` of them. `noData` is a level. */
export function judgeWavelet(
  samples: SampleArray,
  bias: number,
  { width, height, bands }: Sides,
  bytes: number,
): { isGood: boolean; noData?: number } {
  if (bytes < MIN_BYTES) return { isGood: true };
  const kernel = rltKernel();
  const { byteOffset: at, BYTES_PER_ELEMENT: size } = samples;
  const scene = { kernel, at, size, bias, valid: 0, width, height, bands, room: kernel.sampleRoom() };
  let noData: number | undefined;
  for (const [places, doubt] of LOOKS) {
    const look = new Look(scene, places);
    if (places === LOOKS[0][0]) {
      noData = findNoData(samples, scene, look);
      const reach = Math.max(MIN_SEARCH_BYTES, samples.byteLength >> 5);
      if (
        look.count > 0 &&
        (isRepeated(samples, width, look.placeAt(0.2), reach) ||
          isRepeated(samples, width, look.placeAt(0.65), 0))
      )
        break;
    }
    const guess = Math.min(look.predicted - look.sparseness, look.matched([Guide.west]).bytes);
    const share = GOOD_WAVELET - (noData === undefined ? 0 : NO_DATA_ALLOWANCE);
    if (guess >= (share + doubt) * bytes) return { isGood: true, noData };
    if (guess < bytes / 2 && places > LOOKS[0][0]) break;
  }
  return { isGood: false, noData };
}
