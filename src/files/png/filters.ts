// PNG's row filters (section 9). They work in place, so memory does not depend on the number of rows.
import type { ImageShape } from '../../core/image.js';
import { corrupt } from '../format.js';
import { packedRowBytes } from '../samples.js';

const [NONE, SUB, UP, AVERAGE, PAETH] = [0, 1, 2, 3, 4];

export const rowBytesOf = ({ width, bands, bitDepth }: ImageShape): number =>
  packedRowBytes(width * bands, bitDepth);

function paeth(left: number, above: number, corner: number): number {
  const [toLeft, toAbove] = [Math.abs(above - corner), Math.abs(left - corner)];
  const toCorner = Math.abs(left + above - 2 * corner);
  return toLeft <= toAbove && toLeft <= toCorner ? left : toAbove <= toCorner ? above : corner;
}

function predict(type: number, left: number, above: number, corner: number): number {
  if (type === PAETH) return paeth(left, above, corner);
  return type === AVERAGE ? (left + above) >> 1 : type === UP ? above : type === SUB ? left : 0;
}

/** From rows that each start with their filter's number to bare rows, in the same memory. */
export function unfilter(bytes: Uint8Array, shape: ImageShape): Uint8Array {
  const [length, step] = [rowBytesOf(shape), packedRowBytes(shape.bands, shape.bitDepth)];
  for (let row = 0, from = 0, to = 0; row < shape.height; row++) {
    const type = bytes[from++];
    if (type > PAETH) throw corrupt('PNG', `row ${row} has no known filter`);
    for (let column = 0; column < length; column++, to++) {
      const left = column < step ? 0 : bytes[to - step];
      const above = row === 0 ? 0 : bytes[to - length];
      const corner = row === 0 || column < step ? 0 : bytes[to - length - step];
      bytes[to] = bytes[from++] + predict(type, left, above, corner);
    }
  }
  return bytes.subarray(0, shape.height * length);
}

/** Each row takes the filter whose residuals are smallest in sum (section 12.7). */
export function filter(rows: Uint8Array, shape: ImageShape): Uint8Array {
  const [length, step] = [rowBytesOf(shape), packedRowBytes(shape.bands, shape.bitDepth)];
  const filtered = new Uint8Array(shape.height * (1 + length));
  const apply = (type: number, row: number): number => {
    let sum = 0;
    filtered[row * (1 + length)] = type;
    for (let column = 0, at = row * length; column < length; column++, at++) {
      const left = column < step ? 0 : rows[at - step];
      const above = row === 0 ? 0 : rows[at - length];
      const corner = row === 0 || column < step ? 0 : rows[at - length - step];
      const residual = ((rows[at] - predict(type, left, above, corner)) << 24) >> 24;
      filtered[at + row + 1] = residual;
      sum += Math.abs(residual);
    }
    return sum;
  };
  for (let row = 0; row < shape.height; row++) {
    let [best, least] = [NONE, apply(NONE, row)];
    // Samples under a byte have no neighbour a byte away.
    for (let type = SUB; type <= PAETH && least > 0 && shape.bitDepth >= 8; type++) {
      const sum = apply(type, row);
      if (sum < least) [best, least] = [type, sum];
    }
    apply(best, row);
  }
  return filtered;
}
