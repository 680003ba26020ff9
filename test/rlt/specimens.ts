// Small synthetic rasters of each kind that the wavelet does not suit.
import { makeImage, seededRandom } from '../support/random.js';

const hashOf = (...numbers) =>
  seededRandom(numbers.reduce((seed, number) => Math.imul(seed, 7919) + number + 1, 0) | 0)();

/** Hills of about 0 to 1000, with noise of about `noise`. */
export const terrain = (x, y, noise = 12, seed = 0) =>
  500 + 240 * Math.sin(x / 17 + seed) + 240 * Math.cos(y / 11 + x / 37) + noise * (hashOf(x, y, seed) - 0.5);
/** One of `count` classes, in patches with ragged edges. */
export const patch = (x, y, count, size = 9, seed = 0) =>
  Math.floor(
    count *
      hashOf(
        Math.floor((x + 3 * Math.sin(y / 3) + 9) / size),
        Math.floor((y + 2 * hashOf(x >> 1, 5)) / size),
        seed,
      ),
  );
export const gauss = (x, y, seed = 0) =>
  Math.sqrt(-2 * Math.log(1 - hashOf(x, y, seed))) * Math.cos(7 * hashOf(y, x, seed + 1) * Math.PI);

export const SIDES = { width: 96, height: 72 };
const integers = (valueAt, shape = {}) => makeImage({ ...SIDES, bitDepth: 16, ...shape }, valueAt);

export function floats(bitDepth, valueAt, shape = {}) {
  const { width, height, bands = 1 } = { ...SIDES, ...shape };
  const samples = (bitDepth === 64 ? Float64Array : Float32Array).from(
    { length: width * height * bands },
    (_, index) =>
      valueAt(index % width, Math.floor(index / width) % height, Math.floor(index / (width * height))),
  );
  return { width, height, bands, bitDepth, signed: true, float: true, samples };
}

export const bitsOf = ({ samples }) =>
  new (samples.BYTES_PER_ELEMENT === 8 ? BigUint64Array : Uint32Array)(
    samples.buffer,
    samples.byteOffset,
    samples.length,
  );

/** Noise about zero, with NaNs of many payloads, both zeros, infinities, subnormals and the largest floats in it. */
export function withSpecials(bitDepth) {
  const image = floats(bitDepth, (x, y) => 5 * gauss(x, y));
  const patterns =
    bitDepth === 32
      ? [0x7f800001, 0xffc12345, 0x7fbfffff, 0x7f800000, 0xff800000, 0x80000000, 0, 1, 0x807fffff, 0x7f7fffff]
      : [
          0x7ff0000000000001n,
          0xfff8123456789abcn,
          0x7ff7ffffffffffffn,
          0x7ffn << 52n,
          0xfffn << 52n,
          1n << 63n,
          0n,
          1n,
          0x800fffffffffffffn,
          0x7fefffffffffffffn,
        ];
  patterns.forEach((pattern, index) => {
    bitsOf(image)[200 + 613 * index] = pattern;
  });
  return image;
}

const isOutside = (x, y) => x + y / 3 < 22 || patch(x, y, 9, 5) === 0;
const photo = (x, y, seed) => terrain(x, y, 60, seed);

/** For each kind: how to make it, and the coders that it is there to bring out. */
export const SPECIMENS = {
  mask: [() => integers((x, y) => 255 * (patch(x, y, 3, 30) === 0), { bitDepth: 8 }), ['matching']],
  classes: [
    () => integers((x, y) => [11, 21, 22, 41, 52, 71, 95][patch(x, y, 7, 4)], { bitDepth: 8 }),
    ['matching', 'value table'],
  ],
  'many labels': [
    () => integers((x, y) => 1e9 * hashOf(patch(x, y, 60, 3)) - 5e8, { bitDepth: 32, signed: true }),
    ['matching'],
  ],
  'painted classes': [
    () => integers((x, y, band) => 256 * hashOf(patch(x, y, 40), band), { bitDepth: 8, bands: 3 }),
    ['matching'],
  ],
  'no-data': [
    () => integers((x, y) => (isOutside(x, y) ? -32768 : terrain(x, y)), { signed: true }),
    ['predictive', 'no-data mask'],
  ],
  'shared no-data': [
    () => integers((x, y, band) => (isOutside(x, y) ? 0 : 9000 + photo(x, y, band)), { bands: 2 }),
    ['predictive', 'no-data mask'],
  ],
  'holes in each band': [
    () => integers((x, y, band) => (patch(x, y, 7, 4, band) === 0 ? 65535 : photo(x, y, band)), { bands: 2 }),
    ['predictive', 'no-data mask'],
  ],
  'sparse histogram': [
    () => integers((x, y) => Math.floor(terrain(x, y) / 6) ** 2 * 2.1),
    ['predictive', 'value table'],
  ],
  'a stretch for each band': [
    () =>
      integers((x, y, band) => Math.floor(terrain(x, y, 12, band) / 6) * [37.3, 91.7, 151.1][band], {
        bands: 3,
      }),
    ['predictive', 'value table'],
  ],
  enlarged: [() => integers((x, y) => 16 * Math.floor(terrain(x >> 1, y >> 1, 90))), ['matching']],
  'enlarged slopes': [
    () =>
      integers(
        (x, y) => 3000 + 50 * Math.sin(x >> 1) * 9 + 900 * Math.cos(y >> 1) + 9 * hashOf(x >> 1, y >> 1),
      ),
    ['matching'],
  ],
  'plate scan': [
    () => integers((x, y) => 900 * hashOf(y) + 181 * Math.floor(terrain(x, y, 200) / 100)),
    ['matching'],
  ],
  'column offsets': [
    () => integers((x, y) => 9000 * hashOf(x) + 181 * Math.floor(terrain(x, y, 200) / 100)),
    ['matching'],
  ],
  Bayer: [() => integers((x, y) => terrain(x, y) * [3, 7, 7, 2][(x % 2) + 2 * (y % 2)]), ['predictive']],
  periodic: [() => integers((x, y) => 65536 * hashOf((x + 96 * y) % 1013)), ['copies']],
  mirrored: [() => integers((x, y) => photo(Math.min(x, 191 - x), y), { width: 192 }), ['copies']],
  'grey as colour': [() => integers((x, y) => photo(x, y), { bands: 3 }), ['copies']],
  'image and quality bits': [
    () => integers((x, y, band) => (band === 0 ? photo(x, y) : 21824 + 517 * patch(x, y, 5)), { bands: 2 }),
    ['wavelet', 'matching'],
  ],
  'spectra of one row': [
    () => floats(32, (x, _, band) => photo(x, band) / 7, { height: 1, bands: 60 }),
    ['floats'],
  ],
  singles: [() => floats(32, (x, y) => photo(x, y) / 7), ['wavelet', 'floats']],
  doubles: [() => floats(64, (x, y) => photo(x, y) / 7 + Math.sin(x * y)), ['wavelet', 'floats']],
  'special singles': [() => withSpecials(32), ['floats']],
  'special doubles': [() => withSpecials(64), ['floats']],
  'rounded noise': [
    () => floats(32, (x, y) => Math.round(3e5 * gauss(x, y)) * Number(x % 9 > 0)),
    ['floats'],
  ],
  'singles as doubles': [() => floats(64, (x, y) => Math.fround(photo(x, y) / 7)), ['floats']],
  'singles plus a double': [() => floats(64, (x, y) => Math.fround(photo(x, y) / 7) + 273.15), ['floats']],
  'scaled integers': [
    () => floats(64, (x, y) => 0.0275 * Math.floor(terrain(x, y)) - 9.2),
    ['wavelet', 'value table'],
  ],
  'NaN and fill': [
    () => floats(32, (x, y) => (y < 8 ? -9999 : isOutside(x, y) ? Number.NaN : photo(x, y) / 7)),
    ['no-data mask', 'floats'],
  ],
  'a gain for each row': [
    () => floats(32, (x, y) => Math.floor(50 + 9 * hashOf(x, y)) * (1 + hashOf(y) / 9)),
    ['value table'],
  ],
  'a gain for each column': [
    () => floats(32, (x, y) => Math.floor(50 + 9 * hashOf(x, y)) * (1 + hashOf(x) / 9)),
    ['value table'],
  ],
};
