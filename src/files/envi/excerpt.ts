// Makes an ENVI header true of a part of its image.
import type { Notify } from '../../core/notices.js';
import type { Excerpt } from '../contract.js';
import { cornerOf, keepsAllBands, keepsAllPixels } from '../format.js';
import type { EnviHeader } from './header.js';

const PER_BAND =
  /^(band names|wavelength|fwhm|bbl|data (reflectance )?(gain|offset) values|solar irradiance)$/;
/** Lists that may have as many items as there are bands by chance. */
const NEVER_PER_BAND =
  /^(description|(map|projection|rpc) info|coordinate system string|geo points|pixel size|class .*|z plot .*|spectra names|.* frame offsets)$/;
const WHOLE_IMAGE_ONLY = ['rpc info', 'dem file', 'dem band', 'spectra names'];

const numbersIn = (items: string[]): number[] =>
  items.map((item) => (item === '' ? Number.NaN : Number(item)));

/** Its items are the projection, a pixel counted from (1, 1) at the top left corner, that pixel's place, and the pixel size. */
function movedMapInfo(items: string[], excerpt: Excerpt): (string | number)[] | undefined {
  const numbers = numbersIn(items.slice(1, 7));
  const degrees = Number(items.find((item) => /^rotation\s*=/i.test(item))?.split('=')[1] ?? 0);
  if (numbers.length < 6 || ![...numbers, degrees].every(Number.isFinite)) return undefined;
  const [column, row, east, north, width, height] = numbers;
  // Readers disagree about any other rotated grid.
  if (degrees !== 0 && (column !== 1 || row !== 1 || width !== height || Math.abs(degrees) === 180))
    return undefined;
  const corner = cornerOf(excerpt);
  const [right, down] = [(corner.x + 1 - column) * width, (corner.y + 1 - row) * height];
  const [sin, cos] = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  const place = [east + right * cos + down * sin, north + right * sin - down * cos];
  return [items[0], 1, 1, ...place, width * excerpt.reduce, height * excerpt.reduce, ...items.slice(7)];
}

/** Groups of column, row, latitude and longitude. */
function movedGeoPoints(items: string[], excerpt: Excerpt): (string | number)[] | undefined {
  if (items.length % 4 !== 0 || !numbersIn(items).every(Number.isFinite)) return undefined;
  const { x, y } = cornerOf(excerpt);
  return items.map((item, index) =>
    index % 4 < 2 ? (Number(item) - 1 - [x, y][index % 4]) / excerpt.reduce + 1 : item,
  );
}

function scaledPixelSize(items: string[], { reduce }: Excerpt): (string | number)[] | undefined {
  const sizes = numbersIn(items.slice(0, 2));
  return sizes.every(Number.isFinite)
    ? [...sizes.map((size) => size * reduce), ...items.slice(2)]
    : undefined;
}

export function adjustHeader(header: EnviHeader, excerpt: Excerpt, notify: Notify): void {
  const gone: string[] = [];
  const replace = (name: string, value: number | (string | number)[] | undefined): void => {
    if (header.values(name).length === 0) return;
    if (value === undefined) {
      header.remove(name);
      gone.push(name);
    } else header.set(name, value);
  };
  const { region, reduce, bands, original } = excerpt;

  if (!keepsAllPixels(excerpt)) {
    const moves = { 'map info': movedMapInfo, 'geo points': movedGeoPoints, 'pixel size': scaledPixelSize };
    for (const [name, move] of Object.entries(moves)) {
      const items = header.list(name);
      replace(name, items && move(items, excerpt));
    }
    for (const axis of ['x', 'y'] as const) {
      const start = Number(header.values(`${axis} start`).at(-1));
      replace(`${axis} start`, reduce === 1 && Number.isFinite(start) ? start + region[axis] : undefined);
    }
    for (const name of WHOLE_IMAGE_ONLY) replace(name, undefined);
  }
  if (!keepsAllBands(excerpt)) {
    const shown = header.list('default bands')?.map((band) => bands.indexOf(Number(band) - 1) + 1);
    for (const name of header.names.filter(
      (each) => each !== 'default bands' && !NEVER_PER_BAND.test(each),
    )) {
      const items = header.list(name);
      if (items?.length === original.bands)
        replace(
          name,
          bands.map((band) => items[band]),
        );
      else if (PER_BAND.test(name)) replace(name, undefined);
    }
    replace('default bands', shown?.includes(0) ? undefined : shown);
  }
  if (gone.length > 0)
    notify(`ENVI entries that would be wrong for this part of the image are left out: ${gone.join(', ')}.`);
}
