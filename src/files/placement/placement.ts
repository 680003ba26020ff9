// Where an image's samples lie in a file, as plain data. docs/rlt-metadata.md gives its stored form.
import { bytesPerSample, type ImageShape } from '../../core/image.js';
import type { SampleStorage } from './storage.js';

export const INTERLEAVES = ['bsq', 'bil', 'bip'] as const;
export type Interleave = (typeof INTERLEAVES)[number];

/** In `Blocks.offsets`, a block that the file does not hold. */
export const ABSENT = -1;
export const MAX_FILE_BYTES = 2 ** 48;

/** How the samples lie within a block. A stride is in bytes, and by default leaves no gap. */
export interface Layout extends SampleStorage {
  interleave: Interleave;
  /** Columns are stored where `interleave` has rows, as in Fortran. */
  transposed?: boolean;
  /** The image's last row is stored first. */
  bottomUp?: boolean;
  pixelStride?: number;
  lineStride?: number;
  bandStride?: number;
}

/** A grid of strips or tiles, counted across, then down, then by band. Those at an edge keep their strides. */
export interface Blocks {
  width: number;
  height: number;
  bands: number;
  /** Of each block's first sample, from `Placement.offset`. Without them, whole blocks follow one another. */
  offsets?: ArrayLike<number>;
  /** What an absent block reads as. Default 0. */
  fill?: number;
}

export interface Placement extends Layout {
  /** Of the first sample. */
  offset: number;
  /** By default the image is one block. */
  blocks?: Blocks;
}

export type Dimension = 'width' | 'height' | 'bands';

export interface Axis {
  dimension: Dimension;
  count: number;
  /** A fraction between packed samples. */
  stride: number;
}

/** The part of the image that one block holds. */
export interface Block {
  /** Undefined if it is absent. */
  offset: number | undefined;
  start: Record<Dimension, number>;
  /** The fastest first. */
  axes: Axis[];
}

const ORDERS: Record<Interleave, Dimension[]> = {
  bsq: ['width', 'height', 'bands'],
  bil: ['width', 'bands', 'height'],
  bip: ['bands', 'width', 'height'],
};
const TRANSPOSED = { width: 'height', height: 'width', bands: 'bands' } as const;
const STRIDES = { width: 'pixelStride', height: 'lineStride', bands: 'bandStride' } as const;

export const storedBits = ({ bitDepth }: ImageShape, { packedBits, widened }: SampleStorage): number =>
  packedBits ?? (widened ? 64 : 8 * bytesPerSample(bitDepth));

/** How many of the fastest axes make up a line, which starts on a byte. */
export const lineAxes = ({ interleave }: Layout): number => (interleave === 'bip' ? 2 : 1);

/** From the first bit of the first sample to the last of the last, in bytes. */
export const extentOf = (axes: readonly Axis[], bits: number): number =>
  axes.reduce((bytes, { count, stride }) => bytes + (count - 1) * stride, bits / 8);

function axesOf(shape: ImageShape, placement: Layout & Pick<Placement, 'blocks'>): Axis[] {
  const size = placement.blocks ?? shape;
  let dense = storedBits(shape, placement) / 8;
  return ORDERS[placement.interleave].map((named, index) => {
    const dimension = placement.transposed ? TRANSPOSED[named] : named;
    const stride = placement[STRIDES[dimension]] ?? (index < lineAxes(placement) ? dense : Math.ceil(dense));
    dense = stride * size[dimension];
    return { dimension, count: size[dimension], stride };
  });
}

/** Of one whole block, or of the image if it has none, with the gaps at its end. */
export function blockBytes(shape: ImageShape, placement: Layout & Pick<Placement, 'blocks'>): number {
  const { count, stride } = axesOf(shape, placement)[2];
  return count * stride;
}

function gridOf(shape: ImageShape, { blocks }: Placement): Record<Dimension, number> {
  const along = (dimension: Dimension): number => Math.ceil(shape[dimension] / (blocks ?? shape)[dimension]);
  return { width: along('width'), height: along('height'), bands: along('bands') };
}

/** The blocks that hold any of `rows` stored rows from `top` on. */
export function* blocksOf(
  shape: ImageShape,
  placement: Placement,
  top = 0,
  rows = shape.height,
): Generator<Block> {
  const size = placement.blocks ?? shape;
  const grid = gridOf(shape, placement);
  const whole = axesOf(shape, placement);
  const step = blockBytes(shape, placement);
  for (let plane = 0; plane < grid.bands; plane++) {
    for (let down = Math.floor(top / size.height); down * size.height < top + rows; down++) {
      for (let across = 0; across < grid.width; across++) {
        const index = (plane * grid.height + down) * grid.width + across;
        const offset = placement.blocks?.offsets?.[index] ?? index * step;
        const start = { width: across * size.width, height: down * size.height, bands: plane * size.bands };
        const axes = whole.map(({ dimension, count, stride }) => ({
          dimension,
          count: Math.min(count, shape[dimension] - start[dimension]),
          stride,
        }));
        yield { offset: offset === ABSENT ? undefined : placement.offset + offset, start, axes };
      }
    }
  }
}

/** Each block's first byte and the one after its last. */
export function* spansOf(shape: ImageShape, placement: Placement): Generator<[number, number]> {
  const bits = storedBits(shape, placement);
  for (const { offset, axes } of blocksOf(shape, placement))
    if (offset !== undefined) yield [offset, offset + Math.ceil(extentOf(axes, bits))];
}

/** The byte after the last sample. */
export function endOf(shape: ImageShape, placement: Placement): number {
  let end = 0;
  for (const span of spansOf(shape, placement)) end = Math.max(end, span[1]);
  return end;
}

export const MAX_BLOCKS = 2 ** 24;
const isWhole = (value: number, min: number): boolean =>
  Number.isInteger(value) && value >= min && value <= MAX_FILE_BYTES;

/** Why no file can have this placement, if none can. */
export function faultOf(shape: ImageShape, placement: Placement): string | undefined {
  const { blocks, packedBits, widened } = placement;
  if (packedBits !== undefined && (packedBits !== shape.bitDepth || shape.float || placement.transposed))
    return 'its samples cannot be packed so';
  if (widened && (shape.bitDepth !== 32 || shape.float)) return 'its samples cannot be widened so';
  if (placement.vax && (shape.bitDepth !== 32 || !shape.float)) return 'its samples cannot be VAX reals';
  if (blocks && ![blocks.width, blocks.height, blocks.bands].every((size) => isWhole(size, 1)))
    return 'its tiles have no size';
  if (packedBits && blocks && shape.bands % blocks.bands !== 0) return 'its tiles do not divide its bands';
  const { width, height, bands } = gridOf(shape, placement);
  const count = width * height * bands;
  if (count > MAX_BLOCKS) return `it has over ${MAX_BLOCKS} strips or tiles`;
  if (blocks?.offsets && blocks.offsets.length !== count) return 'its strips or tiles do not cover it';
  const bits = storedBits(shape, placement);
  const axes = axesOf(shape, placement);
  for (const [index, { dimension, stride }] of axes.entries()) {
    if (placement[STRIDES[dimension]] === undefined) continue;
    if (!isWhole(stride, extentOf(axes.slice(0, index), bits)) || (packedBits && index < lineAxes(placement)))
      return 'its samples overlap';
  }
  for (const [start, end] of spansOf(shape, placement))
    if (!isWhole(start, 0) || !isWhole(end, 0)) return 'its samples lie beyond the end of any file';
  return undefined;
}
