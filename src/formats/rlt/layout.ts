// How an image is cut into tiles: boxes of columns, rows and bands that decode independently.
import { varints } from '../../core/bits/bytes.js';
import type { FieldReader } from '../../core/bits/field-reader.js';
import { roundUp } from '../../core/bits/integers.js';
import { type ImageShape, MAX_DIMENSION, type Rectangle } from '../../core/image.js';
import { corrupt } from './fields.js';

export interface Layout extends ImageShape {
  /** The image's place in its file, from 0. */
  image: number;
  tileWidth: number;
  tileHeight: number;
  tileBands: number;
}

export interface TileBox extends Rectangle {
  firstBand: number;
  bands: number;
}

/** Limits of the format, which bound a decoder's memory whatever a header claims. */
const MAX_PADDED_AREA = 2 ** 22;
const MAX_TILE_SAMPLES = 2 ** 23;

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

export function planLayout(shape: ImageShape, image: number): Layout {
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

export function shapeOfLayout({ width, height, bitDepth, bands, signed }: Layout): ImageShape {
  return { width, height, bitDepth, bands, signed };
}

export function tileGrid(layout: Layout): { across: number; down: number; groups: number } {
  return {
    across: Math.ceil(layout.width / layout.tileWidth),
    down: Math.ceil(layout.height / layout.tileHeight),
    groups: Math.ceil(layout.bands / layout.tileBands),
  };
}

export function tileCount(layout: Layout): number {
  const { across, down, groups } = tileGrid(layout);
  return across * down * groups;
}

/** Tiles are numbered by row, then by column, then by group of bands. */
export function tileBox(layout: Layout, tile: number): TileBox {
  const { across, groups } = tileGrid(layout);
  const x = (Math.floor(tile / groups) % across) * layout.tileWidth;
  const y = Math.floor(tile / (groups * across)) * layout.tileHeight;
  const firstBand = (tile % groups) * layout.tileBands;
  return {
    x,
    y,
    width: Math.min(layout.tileWidth, layout.width - x),
    height: Math.min(layout.tileHeight, layout.height - y),
    firstBand,
    bands: Math.min(layout.tileBands, layout.bands - firstBand),
  };
}

export function layoutBytes(layout: Layout): number[] {
  const { image, width, height, bands, bitDepth, signed, tileWidth, tileHeight, tileBands } = layout;
  return varints(
    image,
    width,
    height,
    bands,
    bitDepth,
    Number(signed),
    tileWidth / 8,
    tileHeight / 8,
    tileBands,
  );
}

export function sameLayout(a: Layout, b: Layout): boolean {
  return layoutBytes(a).join() === layoutBytes(b).join();
}

export function readLayout(fields: FieldReader): Layout {
  const layout: Layout = {
    image: fields.varint('image number'),
    width: fields.varint('width', 1, MAX_DIMENSION),
    height: fields.varint('height', 1, MAX_DIMENSION),
    bands: fields.varint('band count', 1, MAX_DIMENSION),
    bitDepth: fields.varint('bit depth', 1, 32),
    signed: fields.varint('sign flag', 0, 1) === 1,
    tileWidth: 8 * fields.varint('tile width', 1),
    tileHeight: 8 * fields.varint('tile height', 1),
    tileBands: fields.varint('count of bands in a tile', 1),
  };
  const { width, height, bands } = tileBox(layout, 0);
  if (
    roundUp(width, 64) * roundUp(height, 32) > MAX_PADDED_AREA ||
    width * height * bands > MAX_TILE_SAMPLES
  ) {
    throw corrupt(`its tiles of ${width}×${height}×${bands} are larger than the format allows`);
  }
  return layout;
}
