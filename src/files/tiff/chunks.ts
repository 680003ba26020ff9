// Where a page's strips or tiles lie in its file.
import { bytesPerSample, type ImageShape } from '../../core/image.js';
import type { Notify } from '../../core/notices.js';
import { corrupt, truncated } from '../format.js';
import { ABSENT, type Layout, type Placement } from '../placement/placement.js';
import { type Page, plainBytes, rowsIn } from './page.js';
import { type Directory, numbersOf, TAG } from './tags.js';

/** An absent chunk, which GDAL makes of one that holds only no-data, has the offset `ABSENT`. */
export interface Chunks {
  offsets: number[];
  byteCounts: number[];
}

export function chunksOf(directory: Directory, page: Page, fileSize: number, notify: Notify): Chunks {
  // Early tiled files list their tiles under the tags for strips.
  const offsets = numbersOf(directory.get(TAG.tileOffsets) ?? directory.get(TAG.stripOffsets));
  const countTag = directory.has(TAG.tileByteCounts) ? TAG.tileByteCounts : TAG.stripByteCounts;
  const byteCounts = numbersOf(directory.get(countTag));
  if (offsets.length < page.chunkCount)
    throw corrupt('TIFF', `it lists ${offsets.length} of its ${page.chunkCount} strips or tiles`);
  offsets.length = page.chunkCount;
  for (const [index, offset] of offsets.entries()) {
    if (offset === 0 && byteCounts[index] === 0) {
      offsets[index] = ABSENT;
      continue;
    }
    const needed = rowsIn(page, index) * page.rowBytes;
    if (page.compression === 'none') {
      // libtiff reads what the rows need, unless a count of 0 among several says that there is nothing.
      if (byteCounts[index] === 0 && page.chunkCount > 1)
        throw corrupt('TIFF', `strip or tile ${index + 1} is empty`);
      if (byteCounts[index] < needed)
        notify(
          `TIFF tag ${countTag} gives too few bytes for the rows of a strip or tile. The rows are read whole, and the tag is kept as it is.`,
        );
      const withPadding = Math.min(
        byteCounts[index] || 0,
        page.rowBytes * page.chunkHeight,
        fileSize - offset,
      );
      byteCounts[index] = Math.max(needed, withPadding);
    } else if (byteCounts[index] === needed && offset < fileSize) {
      // Zeiss LSM files give the size before compression.
      byteCounts[index] = Math.min(needed, fileSize - offset);
    }
    const length = byteCounts[index];
    if (!Number.isInteger(offset) || !Number.isInteger(length) || offset < 8 || length < 1)
      throw corrupt('TIFF', `strip or tile ${index + 1} is missing`);
    if (offset + length > fileSize) throw truncated(offset + length, fileSize);
  }
  return { offsets, byteCounts };
}

export function layoutOf({ bitDepth }: ImageShape, planar: boolean, bigEndian: boolean): Layout {
  const packedBits = bitDepth === 8 * bytesPerSample(bitDepth) ? undefined : bitDepth;
  return { interleave: planar ? 'bsq' : 'bip', bigEndian, packedBits };
}

/** Where the samples lie if the chunks are uncompressed and at `offsets`, or else one after another, all at full size. */
export function placementOf(page: Page, offsets?: number[]): Placement {
  const { shape, planes, chunkWidth: width, chunkHeight: height, fill } = page;
  const layout = {
    ...layoutOf(shape, planes > 1, page.bigEndian),
    lowBitFirst: page.compression === 'none' && page.lowBitFirst,
  };
  const blocks = { width, height, bands: shape.bands / planes };
  if (!offsets) return { ...layout, offset: 0, blocks };
  const [offset] = offsets;
  const isRegular =
    offset !== ABSENT &&
    offsets.every((each, index) => index === 0 || each === offsets[index - 1] + plainBytes(page, index - 1));
  if (isRegular) return page.tiled ? { ...layout, offset, blocks } : { ...layout, offset };
  return { ...layout, offset: 0, blocks: { ...blocks, offsets, fill } };
}
