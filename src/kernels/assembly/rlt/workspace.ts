// The scratch areas for one tile shape, laid out from the first free address.
import { planeStride } from '../wavelet/plane';

/** The band's samples or coefficients. */
export let plane: usize = 0;
/** The coefficients of the band before, to predict from. */
export let referencePlane: usize = 0;
/** Values derived from a subband, at that subband's place. */
export let residualPlane: usize = 0;
export let rowScratch: usize = 0;
/** One subband's folded values, block after block. */
export let foldedBlocks: usize = 0;
/** Two words for each block, which add up to its sum. */
export let blockSums: usize = 0;
/** A byte for each block, with a zero before the first. */
export let blockOptions: usize = 0;
/** The encoder's remainders, or the decoder's positions of unary ones. */
export let streamScratch: usize = 0;

/** A valid block has at most 65 bits of identifier and 56 bits of quotients. */
export const MAX_UNARY_BYTES_PER_BLOCK: usize = 16;

/** Returns the end of the areas. */
export function layOutWorkspace(start: usize, width: i32, height: i32): usize {
  const planeBytes = planeStride<i32>(width) * ((height + 31) & ~31);
  const blocks: usize = (((width + 7) >> 3) * ((height + 7) >> 3) + 64) & ~63;
  rowScratch = start;
  plane = rowScratch + planeStride<i32>(width) + 64;
  referencePlane = plane + planeBytes;
  residualPlane = referencePlane + planeBytes;
  foldedBlocks = residualPlane + planeBytes;
  blockSums = foldedBlocks + 64 * blocks;
  blockOptions = blockSums + 8 * blocks + 64;
  streamScratch = blockOptions + blocks;
  return streamScratch + 8 * MAX_UNARY_BYTES_PER_BLOCK * blocks + 128;
}

/** Makes the plane the reference, and the old reference free for the next band. */
export function swapPlanes(): void {
  const previous = referencePlane;
  referencePlane = plane;
  plane = previous;
}
