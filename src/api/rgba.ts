import { wrongValue } from '../core/errors.js';
import { asSample, checkImage, type Image } from '../core/image.js';
import { noDataOf } from '../core/metadata-head.js';
import { contrastRange, probeSamples, type Range, stretchInto } from '../core/stretch.js';
import { windowOf } from '../core/window.js';
import { requireOptions } from '../formats/table.js';

export interface RgbaOptions {
  /** One for grey, or three for red, green and blue. Default: the first three of three or four, or else the first. */
  bands?: readonly number[];
  /** The values shown as black and white, for all bands or for each. Default: each band's 1st and 99th percentiles. */
  range?: Range | readonly Range[];
  /** A pixel is transparent if all its bands have this value, or any is NaN. Default: what the metadata says. */
  noData?: number;
}

export function defaultBands(count: number): number[] {
  return count === 3 || count === 4 ? [0, 1, 2] : [0];
}

function rangesOf(range: RgbaOptions['range'], count: number): readonly (Range | undefined)[] {
  if (range === undefined) return [];
  const ranges = (Array.isArray(range?.[0]) ? range : Array(count).fill(range)) as readonly Range[];
  const isRange = (each: unknown): boolean =>
    Array.isArray(each) && each.length === 2 && each.every(Number.isFinite);
  if (ranges.length === count && ranges.every(isRange)) return ranges;
  throw wrongValue('range', '[low, high], or one of those for each band shown', range);
}

/** Four bytes a pixel, for `new ImageData(toRgba(image), image.width)`. */
export function toRgba(image: Image, options: RgbaOptions = {}): Uint8ClampedArray<ArrayBuffer> {
  const shape = checkImage(image);
  const {
    bands = defaultBands(shape.bands),
    range,
    noData = noDataOf(image.metadata),
  } = requireOptions(options);
  windowOf(shape, { bands });
  if (bands.length !== 1 && bands.length !== 3)
    throw wrongValue('The count of bands', 'one or three', bands.length);
  if (noData !== undefined && typeof noData !== 'number') throw wrongValue('noData', 'a number', noData);
  const ranges = rangesOf(range, bands.length);
  const absent = asSample(noData, shape);
  const area = shape.width * shape.height;
  const planes = bands.map((band) => image.samples.subarray(band * area, (band + 1) * area));
  const rgba = new Uint8ClampedArray(4 * area);
  planes.forEach((plane, channel) => {
    stretchInto(
      plane,
      ranges[channel] ?? contrastRange(probeSamples(plane, absent)),
      rgba.subarray(channel),
      4,
    );
  });
  const [red, green = red, blue = red] = planes;
  for (let index = 0, at = 0; index < area; index++, at += 4) {
    if (planes.length === 1) rgba[at + 1] = rgba[at + 2] = rgba[at];
    const isAbsent = red[index] === absent && green[index] === absent && blue[index] === absent;
    const isNumber = !Number.isNaN(red[index]) && !Number.isNaN(green[index]) && !Number.isNaN(blue[index]);
    rgba[at + 3] = isNumber && !isAbsent ? 255 : 0;
  }
  return rgba;
}
