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

export function planLayout(shape: ImageShape, image: number, _options: RltOptions = {}): Layout {
  const { width, height, bands } = shape;
  let rows = Math.max(TILE_ROWS, TILE_AREA / width);
  while (rows > 32 && rows * width * bands > MAX_STRIP_SAMPLES) rows /= 2;
  const tileHeight = evenSide(height, rows);
  const tileWidth = evenSide(width, Math.max(32, (2 * TILE_AREA) / Math.min(tileHeight, height)));
  const area = Math.min(tileWidth, width) * Math.min(tileHeight, height);
  const tileBands = Math.min(
    bands,
    Math.floor(Math.min(Math.max(TILE_BANDS, TILE_AREA / area), MAX_TILE_SAMPLES / area)),
  );
  return { ...shape, image, tileWidth, tileHeight, tileBands };
}
