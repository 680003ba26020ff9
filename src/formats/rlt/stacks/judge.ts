// Whether the wavelet is the right tool for a tile, told in a few per cent of the time that it takes.
import type { SampleArray } from '../../../core/image.js';
import { rltKernel } from '../kernel.js';
import type { Sides } from '../workspace.js';
import { Look, placesFor, type Scene } from './look.js';
import { Guide } from './matching.js';

/** The wavelet is kept unless another coder promises under this share of its bytes. */
export const GOOD_WAVELET = 0.92;
/** Taken off that beside no-data, where the wavelet loses a little at the edge and is still far faster. */
const NO_DATA_ALLOWANCE = 0.04;
/** Each look is longer and stricter than the last: its places, and the doubt that it leaves. */
const LOOKS = [
  [160, 0.05],
  [768, 0.025],
  [4096, 0],
];
/** Under this, a tile has nothing to gain. */
const MIN_BYTES = 24;
/** What the other coders spend on their models and heads. */
const FIXED_BYTES = { predicted: 80, matched: 12 };
const MIN_SEARCH_BYTES = 2 ** 15;
const WEST_ONLY = [Guide.west];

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
  return levels.find((level) => look.isBeyond(level));
}

function sceneOf(samples: SampleArray, bias: number, { width, height, bands }: Sides): Scene {
  const kernel = rltKernel();
  const { byteOffset: at, BYTES_PER_ELEMENT: size } = samples;
  return { kernel, at, size, bias, valid: 0, width, height, bands, room: kernel.sampleRoom() };
}

/** Whether imagery that suits the wavelet has nothing for a mask or a table to take out. */
export function isPlain(samples: SampleArray, bias: number, sides: Sides): boolean {
  const look = new Look(sceneOf(samples, bias, sides), placesFor(samples.length));
  return !look.isSparse && look.spikes(1).length === 0;
}

/** `samples` lies in the wavelet's kernel, which made `bytes` of them. `noData` is a level. */
export function judgeWavelet(
  samples: SampleArray,
  bias: number,
  sides: Sides,
  bytes: number,
): { isGood: boolean; noData?: number } {
  if (bytes < MIN_BYTES) return { isGood: true };
  const kernel = rltKernel();
  const scene = sceneOf(samples, bias, sides);
  const { at, size, width } = scene;
  let noData: number | undefined;
  for (const [places, doubt] of LOOKS) {
    const look = new Look(scene, places);
    if (places === LOOKS[0][0]) {
      noData = findNoData(samples, scene, look);
      const reach = Math.max(MIN_SEARCH_BYTES, samples.byteLength >> 5);
      const recurs = (share: number, bytes: number): number =>
        kernel.isRepeated(at, size, samples.length, width, look.placeAt(share), bytes);
      if (look.count > 0 && (recurs(0.2, reach) || recurs(0.65, 0))) break;
    }
    const guess = Math.min(
      look.predicted - look.sparseness + FIXED_BYTES.predicted,
      look.matched(WEST_ONLY).bytes + FIXED_BYTES.matched,
    );
    const share = GOOD_WAVELET - (noData === undefined ? 0 : NO_DATA_ALLOWANCE);
    if (guess >= (share + doubt) * bytes) return { isGood: true, noData };
    if (guess < bytes / 2 && places > LOOKS[0][0]) break;
  }
  return { isGood: false, noData };
}
