import type { ImageShape } from '../core/image.js';
import { type Reading, readFromBytes } from '../core/io/reading.js';
import { readBandGroups } from '../formats/ccsds122/bands.js';
import type { SegmentInfo } from '../formats/ccsds122/decoder.js';
import type { Format } from '../formats/options.js';
import { indexedArchive, sequentialArchive } from '../formats/rlt/archive.js';
import type { Layout } from '../formats/rlt/layout.js';
import { shapeOfLayout } from '../formats/rlt/layout.js';
import { requireBytes, requireFormat } from '../formats/sniff.js';
import type { ReadOptions } from './decompress.js';

export interface Summary {
  format: Format;
  /** A limit or the float wavelet of CCSDS 122 has left something out. Never true of `.rlt`. */
  lossy: boolean;
  images: ImageShape[];
}

export interface Contents extends Summary {
  /** Of each image of an `.rlt` file. */
  stored: { layout: Layout; metadata: Uint8Array | undefined }[];
}

/** Reads an `.rlt` file's headers. A CCSDS 122 stream has to be decoded even to learn its height. */
export function* readContents(
  size: number | undefined,
  options: ReadOptions & { onSegment?: (segment: SegmentInfo) => void },
): Reading<Contents> {
  const format = yield* requireFormat();
  if (format === 'ccsds122') {
    const { groups, decoder } = yield* readBandGroups({ ...options, reduce: 8 }, () => undefined);
    return { format, lossy: decoder.lossy, images: groups.map(({ shape }) => shape), stored: [] };
  }
  const archive = size === undefined ? sequentialArchive() : yield* indexedArchive(size);
  const stored: Contents['stored'] = [];
  for (let image = yield* archive.nextImage(); image; image = yield* archive.nextImage()) stored.push(image);
  yield* archive.finish();
  return { format, lossy: false, images: stored.map(({ layout }) => shapeOfLayout(layout)), stored };
}

/** What compressed bytes hold. It does not prove them intact: decompressing does. */
export function inspect(bytes: Uint8Array, options: ReadOptions = {}): Summary {
  const data = requireBytes(bytes);
  const { format, lossy, images } = readFromBytes(data, readContents(data.length, options ?? {}));
  return { format, lossy, images };
}
