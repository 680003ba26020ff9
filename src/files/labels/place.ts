// From what a label says of an array to a shape and a placement.
import { RiceletError } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { bufferOf } from '../bytes.js';
import type { ReadContext } from '../format.js';
import { INTERLEAVES, type Placement } from '../placement/placement.js';
import { fitsNarrow } from '../placement/rows.js';
import { AXIS_ORDERS, type StoredArray } from './description.js';

export interface Placed {
  shape: ImageShape;
  placement: Placement;
  noData?: number;
}

const STRIDES = { sample: 'pixelStride', line: 'lineStride', band: 'bandStride' } as const;
const BYTES_TO_JUDGE_ORDER = 2 ** 16;

function placementOf({
  offset,
  counts,
  order,
  padding = {},
  bottomUp,
  sample,
  tile,
}: StoredArray): Placement {
  const axes = [...new Set([...order, ...AXIS_ORDERS.BSQ])];
  const placement: Placement = {
    offset,
    interleave: INTERLEAVES[2 - axes.indexOf('band')],
    transposed: axes.indexOf('line') < axes.indexOf('sample'),
    bottomUp,
    bigEndian: sample.bytes > 1 && sample.bigEndian,
    widened: sample.bytes === 8 && sample.kind !== 'float',
    vax: sample.kind === 'vax',
    blocks: tile && { ...tile, bands: 1 },
  };
  let stride = sample.bytes;
  for (const [index, axis] of axes.entries()) {
    if (padding[axes[index - 1]]) placement[STRIDES[axis]] = stride;
    stride = stride * counts[axis] + (padding[axis] ?? 0);
  }
  return placement;
}

/** In the wrong order, neighbours differ by far more. Where the samples do not show it, GDAL's order holds. */
async function looksBigEndian(source: ByteSource, { offset, counts, sample }: StoredArray): Promise<boolean> {
  await source.makeSeekable();
  const middle = offset + Math.floor(counts.line / 2) * counts.sample * sample.bytes;
  const length = Math.min(BYTES_TO_JUDGE_ORDER, Math.ceil(counts.line / 2) * counts.sample * sample.bytes);
  const bytes = bufferOf(await readUpTo(source, middle, length));
  let [first, last] = [0, 0];
  for (let at = sample.bytes; at + sample.bytes <= bytes.length; at += sample.bytes) {
    first += Math.abs(bytes[at] - bytes[at - sample.bytes]);
    last += Math.abs(bytes[at + sample.bytes - 1] - bytes[at - 1]);
  }
  return 2 * first < last;
}

const refusal = (what: string): RiceletError =>
  new RiceletError('UNSUPPORTED', `The file holds ${what}. Compress it with a general tool such as xz.`);

export function place(array: StoredArray): Placed {
  const { counts, sample } = array;
  const placement = placementOf(array);
  const isFloat = sample.kind === 'float' || sample.kind === 'vax';
  const shape: ImageShape = {
    width: counts.sample,
    height: counts.line,
    bands: counts.band,
    bitDepth: placement.widened ? 32 : 8 * sample.bytes,
    signed: sample.kind !== 'unsigned',
    ...(isFloat && { float: true }),
  };
  if (placement.vax && sample.bytes === 8) throw refusal('64-bit VAX reals, which IEEE doubles cannot hold');
  return { shape, placement };
}

/** Places an array, and reads its samples for what its label leaves open. */
export async function settle(source: ByteSource, array: StoredArray, context: ReadContext): Promise<Placed> {
  const { shape, placement } = place(array);
  if (array.sample.bigEndian === undefined && (await looksBigEndian(source, array))) {
    placement.bigEndian = true;
    context.notify(
      'The label says UNSIGNED_INTEGER, and the samples are big-endian. GDAL would swap their bytes.',
    );
  }
  if ((placement.widened || placement.vax) && !(await fitsNarrow(source, shape, placement))) {
    throw refusal(
      placement.vax
        ? 'VAX reals that are reserved, or too near 0 to be IEEE floats'
        : '64-bit integers that need more than 32 bits, which ricelet does not code',
    );
  }
  return { shape, placement, noData: array.noData };
}
