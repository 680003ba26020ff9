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

/** The bits of a layout's form. The lowest three are its kind, and the others say which fields it has. */
const Form = { signed: 1, float: 2, auxiliary: 4, kind: 7, bands: 8, tiling: 16 } as const;

function kindOf({ signed, float, auxiliary }: Layout): number {
  return (signed ? Form.signed : 0) | (float ? Form.float : 0) | (auxiliary ? Form.auxiliary : 0);
}

export function layoutBytes(layout: Layout): number[] {
  const { image, width, height, bands, bitDepth, tileWidth, tileHeight, tileBands } = layout;
  return varints(
    image,
    width,
    height,
    bands,
    bitDepth,
    kindOf(layout),
    tileWidth / 8,
    tileHeight / 8,
    tileBands,
  );
}

export function sameLayout(a: Layout, b: Layout): boolean {
  return layoutBytes(a).join() === layoutBytes(b).join();
}

/** Leaves out the image's number, a single band and a single tile. */
export function shortLayout(layout: Layout): { form: number; fields: number[] } {
  const { width, height, bands, bitDepth, tileWidth, tileHeight, tileBands } = layout;
  const isWhole = tileWidth === roundUp(width, 8) && tileHeight === roundUp(height, 8) && tileBands === bands;
  return {
    form: kindOf(layout) | (bands > 1 ? Form.bands : 0) | (isWhole ? 0 : Form.tiling),
    fields: varints(
      width,
      height,
      ...(bands > 1 ? [bands] : []),
      bitDepth,
      ...(isWhole ? [] : [tileWidth / 8, tileHeight / 8, tileBands]),
    ),
  };
}

function sampleKind(
  bitDepth: number,
  kind: number,
): Pick<Layout, 'bitDepth' | 'signed' | 'float' | 'auxiliary'> {
  const [signed, float, auxiliary] = [Form.signed, Form.float, Form.auxiliary].map(
    (bit) => (kind & bit) !== 0,
  );
  if (float ? !signed || bitDepth % 32 !== 0 : bitDepth > 32)
    throw corrupt('its kind of sample is not possible');
  return { bitDepth, signed, ...(float && { float }), ...(auxiliary && { auxiliary }) };
}

/** Reads what `layoutBytes` wrote, or with `short` what `shortLayout` did. */
export function readLayout(fields: FieldReader, short?: { image: number; form: number }): Layout {
  const form = short?.form ?? Form.bands | Form.tiling;
  const image = short?.image ?? fields.varint('image number');
  const shape = {
    width: fields.varint('width', 1, MAX_DIMENSION),
    height: fields.varint('height', 1, MAX_DIMENSION),
    bands: form & Form.bands ? fields.varint('band count', 1, MAX_DIMENSION) : 1,
    ...sampleKind(
      fields.varint('bit depth', 1, 64),
      short ? form : fields.varint('kind of sample', 0, Form.kind),
    ),
  };
  const isTiled = form & Form.tiling;
  const layout: Layout = {
    image,
    ...shape,
    tileWidth: isTiled ? 8 * fields.varint('tile width', 1) : roundUp(shape.width, 8),
    tileHeight: isTiled ? 8 * fields.varint('tile height', 1) : roundUp(shape.height, 8),
    tileBands: isTiled ? fields.varint('count of bands in a tile', 1) : shape.bands,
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
