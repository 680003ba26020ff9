// The encoder's choice of tile sizes. A decoder relies on none of it.
import { roundUp } from '../../core/bits/integers.js';
import type { ImageShape } from '../../core/image.js';
import { type Layout, MAX_TILE_SAMPLES } from './layout.js';
import type { RltOptions } from './options.js';

/** Tiles are this tall and twice this large where the image allows, and otherwise grow to this area. */
const TILE_ROWS = 256;
const TILE_AREA = 2 ** 18;
/** A chain of band predictions starts afresh this often, which bounds the cost of reading one band. */
const TILE_BANDS = 16;
/** A strip is a row of tiles in all bands: what streaming holds in memory at once. */
const MAX_STRIP_SAMPLES = 2 ** 25;
/** A quarter more than this, 64 columns wide, is still within MAX_PADDED_AREA. */
const MAX_TILE_SIDE = 52000;

/** A side near `target` that leaves no sliver at the end. Multiples of 32 give LL3 whole blocks. */
function evenSide(length: number, target: number): number {
  const count = Math.max(1, Math.ceil(length / Math.min(target, MAX_TILE_SIDE) - 0.25));
  return roundUp(length / count, count > 1 ? 32 : 8);
}

/** Cubes that will be predicted get tall stacks of small planes: about this many samples, fewer of floats, and bands. */
const CUBE_TILE_SAMPLES = 2 ** 22;
const CUBE_TILE_BANDS = 512;
/** The predictive coder keeps a dozen earlier planes, at 20 bytes a sample. */
const MAX_CUBE_AREA = 2 ** 17;
/** More bands than this make a cube. */
const FEW_BANDS = 4;
/** Up to this many, both efforts have the same tiles, so that the best one's file is never the larger. */
const SHARED_BANDS = 32;

/** Tiles of about `area`, at least `rows` tall unless a strip would be too large, and at most `bandsFor` deep. */
function tilesOf(
  { width, height, bands }: ImageShape,
  rows: number,
  area: number,
  bandsFor: (area: number) => number,
): Pick<Layout, 'tileWidth' | 'tileHeight' | 'tileBands'> {
  while (rows > 32 && rows * width * bands > MAX_STRIP_SAMPLES) rows /= 2;
  const tileHeight = evenSide(height, rows);
  const tileWidth = evenSide(width, Math.max(32, area / Math.min(tileHeight, height)));
  const actual = Math.min(tileWidth, width) * Math.min(tileHeight, height);
  const tileBands = Math.floor(Math.min(bands, bandsFor(actual), MAX_TILE_SAMPLES / actual));
  return { tileWidth, tileHeight, tileBands };
}

export function planLayout(shape: ImageShape, image: number, { effort }: RltOptions = {}): Layout {
  const { width, height, bands } = shape;
  if ((effort !== 'best' && !shape.float && bands > SHARED_BANDS) || bands <= FEW_BANDS) {
    const rows = Math.max(TILE_ROWS, TILE_AREA / width);
    return {
      ...shape,
      image,
      ...tilesOf(shape, rows, 2 * TILE_AREA, (area) => Math.max(TILE_BANDS, TILE_AREA / area)),
    };
  }
  const group = Math.ceil(bands / Math.max(1, Math.ceil(bands / CUBE_TILE_BANDS - 0.25)));
  const area = Math.min(MAX_CUBE_AREA, CUBE_TILE_SAMPLES / group / (shape.float ? shape.bitDepth / 16 : 1));
  // The coder spends as long on a plane as if it had at least 64 columns, and rows in sixteens.
  const rows = Math.max(Math.min(TILE_ROWS, Math.sqrt(area)), area / Math.max(width, 64));
  return { ...shape, image, ...tilesOf(shape, rows, (area * height) / roundUp(height, 16), () => group) };
}
