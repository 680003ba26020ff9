// Makes a page's tags true of a part of its image. Georeferencing follows OGC GeoTIFF 1.1.

import type { Notify } from '../../core/notices.js';
import { bufferOf } from '../bytes.js';
import type { Excerpt } from '../contract.js';
import { cornerOf, keepsAllBands, keepsAllPixels } from '../format.js';
import {
  type Directory,
  numberField,
  numberOf,
  numbersOf,
  PHOTOMETRIC,
  shorts,
  TAG,
  TYPE,
  textField,
  textOf,
} from './tags.js';

type Drop = (what: string, ...tags: number[]) => void;

const RASTER_TYPE_KEY = 1025;
const PIXEL_IS_POINT = 2;
const EXTREME_VALUE_TAGS = [280, 281, 340, 341];
/** Position on the page, Intergraph's matrix, and the mosaic and margins of raw camera files. */
const PIXEL_PLACE_TAGS = [
  286, 287, 33920, 33421, 33422, 50713, 50714, 50715, 50716, 50719, 50720, 50829, 50830,
];
/** Subject area, pixel dimensions, subject location and colour filter pattern. */
const EXIF_PLACE_TAGS = [37396, 40962, 40963, 41492, 41730];
const EXIF_RESOLUTION_TAGS = [41486, 41487];
/** Transfer function, white point, primaries, inks and the YCbCr tags. */
const COLOUR_TAGS = [
  TAG.colorMap,
  TAG.iccProfile,
  301,
  318,
  319,
  332,
  333,
  334,
  336,
  342,
  529,
  530,
  531,
  532,
];

function isPixelAPoint(tags: Directory): boolean {
  const keys = numbersOf(tags.get(TAG.geoKeys));
  return keys.some(
    (key, at) => at > 0 && at % 4 === 0 && key === RASTER_TYPE_KEY && keys[at + 3] === PIXEL_IS_POINT,
  );
}

function adjustGeoreferencing(tags: Directory, excerpt: Excerpt, drop: Drop): void {
  const { region, reduce } = excerpt;
  // Raster position (i, j) of the excerpt is (x + i·reduce, y + j·reduce) of the original.
  const { x, y } = isPixelAPoint(tags) ? region : cornerOf(excerpt);
  const change = (tag: number, fits: (length: number) => boolean, edit: (values: number[]) => void): void => {
    const values = numbersOf(tags.get(tag));
    if (tags.get(tag)?.type === TYPE.double && fits(values.length)) {
      edit(values);
      tags.set(tag, numberField(TYPE.double, values));
    } else if (tags.has(tag)) {
      drop(
        'georeferencing',
        ...(tag === TAG.rpc ? [tag] : [TAG.pixelScale, TAG.tiePoints, TAG.transformation]),
      );
    }
  };
  const [scaleX, scaleY] = numbersOf(tags.get(TAG.pixelScale));
  change(
    TAG.tiePoints,
    (length) => length % 6 === 0,
    (points) => {
      // Many readers take a lone tie point to be at (0, 0), so it moves there when the scale is beyond doubt.
      if (points.length === 6 && scaleX > 0 && scaleY > 0) {
        points.splice(
          0,
          5,
          0,
          0,
          points[2],
          points[3] + (x - points[0]) * scaleX,
          points[4] - (y - points[1]) * scaleY,
        );
        return;
      }
      for (let at = 0; at < points.length; at += 6)
        points.splice(at, 2, (points[at] - x) / reduce, (points[at + 1] - y) / reduce);
    },
  );
  change(
    TAG.pixelScale,
    (length) => length >= 2,
    (scale) => scale.splice(0, 2, scaleX * reduce, scaleY * reduce),
  );
  change(
    TAG.transformation,
    (length) => length === 16,
    (matrix) => {
      for (let row = 0; row < 12; row += 4) {
        matrix[row + 3] += matrix[row] * x + matrix[row + 1] * y;
        matrix[row] *= reduce;
        matrix[row + 1] *= reduce;
      }
    },
  );
  // Items 2 and 3 are the line and sample offsets, counted between pixel centres; 7 and 8 are their scales.
  change(
    TAG.rpc,
    (length) => length === 92,
    (rpc) => {
      rpc.splice(2, 2, (rpc[2] - region.y) / reduce, (rpc[3] - region.x) / reduce);
      rpc.splice(7, 2, rpc[7] / reduce, rpc[8] / reduce);
    },
  );
}

function adjustResolution(tags: Directory, reduce: number, drop: Drop): void {
  for (const tag of [TAG.xResolution, TAG.yResolution]) {
    const field = tags.get(tag);
    if (field?.type !== TYPE.rational || field.bytes.length !== 8) {
      drop('resolution', tag);
      continue;
    }
    const [pixels, units] = [0, 4].map((at) => bufferOf(field.bytes).readUInt32LE(at));
    const ratio = units * reduce < 2 ** 32 ? [pixels, units * reduce] : [Math.round(pixels / reduce), units];
    tags.set(tag, { ...numberField(TYPE.long, ratio), type: TYPE.rational });
  }
}

/** Colour survives if its bands stay in front and in order. Every other band is an extra sample. */
function adjustBands(tags: Directory, { bands, original }: Excerpt, drop: Drop): void {
  const photometric = numberOf(tags, TAG.photometric) ?? PHOTOMETRIC.minIsBlack;
  const extras = numbersOf(tags.get(TAG.extraSamples));
  const firstExtra = original.bands - extras.length;
  let colours = photometric === 5 ? 4 : [2, 6, 8, 9, 10].includes(photometric) ? 3 : 1;
  if ([...Array(colours).keys()].some((band) => bands[band] !== band)) {
    if (photometric !== PHOTOMETRIC.minIsWhite) tags.set(TAG.photometric, shorts(PHOTOMETRIC.minIsBlack));
    drop('palette or colour profile', ...COLOUR_TAGS);
    colours = 1;
  }
  const kinds = bands.slice(colours).map((band) => (extras[band - firstExtra] ?? 0) & 3);
  if (kinds.length > 0) tags.set(TAG.extraSamples, numberField(TYPE.short, kinds));
  else tags.delete(TAG.extraSamples);
}

/** GDAL's XML has an Item element for each fact, with a `sample` attribute if it is about one band. */
function adjustGdalMetadata(tags: Directory, excerpt: Excerpt, gone: Set<string>): void {
  const text = textOf(tags.get(TAG.gdalMetadata)).replace(
    /<Item\b([^<>]*?)(?:\/>|>[^<]*<\/Item>)\s*/g,
    (item, attributes) => {
      if (
        !keepsAllPixels(excerpt) &&
        /name="STATISTICS_|domain="(RPC|GEOLOCATION|TILING_SCHEME)"/.test(attributes)
      ) {
        gone.add(attributes.includes('STATISTICS_') ? 'statistics' : 'pixel positions');
        return '';
      }
      if (keepsAllBands(excerpt)) return item;
      if (/name="NODATA_VALUES"/.test(attributes)) {
        gone.add('NODATA_VALUES');
        return '';
      }
      const sample = /\bsample="(\d+)"/.exec(attributes);
      if (!sample) return item;
      return excerpt.bands
        .map((band, index) =>
          band === Number(sample[1]) ? item.replace(sample[0], `sample="${index}"`) : '',
        )
        .join('');
    },
  );
  if (text) tags.set(TAG.gdalMetadata, textField(text));
}

export function adjustTags(tags: Directory, excerpt: Excerpt, notify: Notify): void {
  const gone = new Set<string>();
  const dropFrom =
    (directory: Directory | undefined): Drop =>
    (what, ...unwanted) => {
      for (const tag of unwanted) if (directory?.delete(tag)) gone.add(what);
    };
  const [drop, dropExif] = [dropFrom(tags), dropFrom(tags.get(TAG.exif)?.directory)];
  drop('statistics', ...EXTREME_VALUE_TAGS);
  // ImageJ's has no size, but the channels, slices and units of a stack.
  if (/^ImageJ=.*\n[xy]origin=|^\{.*"shape"|<OME\b|^Aperio /s.test(textOf(tags.get(TAG.description)))) {
    drop('a description that gives the size or origin', TAG.description);
  }
  if (!keepsAllPixels(excerpt)) {
    adjustGeoreferencing(tags, excerpt, drop);
    drop('pixel positions', ...PIXEL_PLACE_TAGS);
    dropExif('pixel positions', ...EXIF_PLACE_TAGS);
  }
  if (excerpt.reduce > 1) {
    adjustResolution(tags, excerpt.reduce, drop);
    dropExif('resolution', ...EXIF_RESOLUTION_TAGS);
  }
  if (!keepsAllBands(excerpt)) adjustBands(tags, excerpt, drop);
  adjustGdalMetadata(tags, excerpt, gone);
  if (gone.size > 0)
    notify(`TIFF tags that would be wrong for this part of the image are left out: ${[...gone].join(', ')}.`);
}
