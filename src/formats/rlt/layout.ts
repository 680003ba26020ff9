// How an image is cut into tiles: boxes of columns, rows and bands that decode independently.
import { varints } from '../../core/bits/bytes.js';
import type { FieldReader } from '../../core/bits/field-reader.js';
import { roundUp } from '../../core/bits/integers.js';
import { type ImageShape, MAX_DIMENSION, type Rectangle } from '../../core/image.js';
import { corrupt } from './fields.js';

export interface Layout extends ImageShape {
  /** The image's place in its file, from 0. */
  image: number;
  /** An overview or the like. */
  auxiliary?: boolean;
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
export const MAX_TILE_SAMPLES = 2 ** 23;

export function shapeOfLayout({ width, height, bitDepth, bands, signed, float }: Layout): ImageShape {
  return { width, height, bitDepth, bands, signed, ...(float && { float }) };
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
    Number(signed) + 2 * Number(layout.float ?? false) + 4 * Number(layout.auxiliary ?? false),
    tileWidth / 8,
    tileHeight / 8,
    tileBands,
  );
}

export function sameLayout(a: Layout, b: Layout): boolean {
  return layoutBytes(a).join() === layoutBytes(b).join();
}

function readKind(fields: FieldReader): Pick<Layout, 'bitDepth' | 'signed' | 'float' | 'auxiliary'> {
  const bitDepth = fields.varint('bit depth', 1, 64);
  const flags = fields.varint('kind of sample', 0, 7);
  const [signed, float, auxiliary] = [1, 2, 4].map((bit) => (flags & bit) !== 0);
  if (float ? !signed || bitDepth % 32 !== 0 : bitDepth > 32)
    throw corrupt('its kind of sample is not possible');
  return { bitDepth, signed, ...(float && { float }), ...(auxiliary && { auxiliary }) };
}

export function readLayout(fields: FieldReader): Layout {
  const layout: Layout = {
    image: fields.varint('image number'),
    width: fields.varint('width', 1, MAX_DIMENSION),
    height: fields.varint('height', 1, MAX_DIMENSION),
    bands: fields.varint('band count', 1, MAX_DIMENSION),
    ...readKind(fields),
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
