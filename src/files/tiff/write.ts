// Writes uncompressed strips. Each directory follows its samples and is written once the next page's
// size is known, so that the file can go down a pipe.

import { RiceletError } from '../../core/errors.js';
import { bytesPerSample, describeShape, type ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { Notify } from '../../core/notices.js';
import { option } from '../../core/wording.js';
import { Appender } from '../bytes.js';
import { describesImage, type FormatWriter, type WriteContext } from '../format.js';
import { blockBytes, type Layout } from '../placement/placement.js';
import { appendRows } from '../placement/rows.js';
import { encodeDirectory, encodeFileHeader, type Flavour, offsetType } from './directory.js';
import { adjustTags } from './excerpt.js';
import { type PageMetadata, unpackPage } from './page-metadata.js';
import { type Directory, numberField, PHOTOMETRIC, shorts, TAG, TYPE } from './tags.js';

export { listContents } from './page-metadata.js';

const STRIP_BYTES = 2 ** 16;
const CLASSIC_BYTES = 2 ** 32;
const MAX_BANDS = 0xffff;
const UNASSOCIATED_ALPHA = 2;
/** Private structures with file offsets inside: maker notes, MetaMorph, Zeiss LSM and DNG's private data. */
const TAGS_WITH_OFFSETS = [37500, 33628, 34412, 50740];

const roundUpToEven = (offset: number): number => offset + (offset % 2);

/** Samples from another type take whole bytes, which every reader knows. Three bands are shown as colour. */
function newPage(shape: ImageShape, endsInAlpha = false): PageMetadata {
  const { bands, bitDepth, signed } = shape;
  const colour =
    !signed && ((bands === 3 && bitDepth <= 16) || (bands === 4 && (bitDepth === 8 || endsInAlpha)));
  const tags: Directory = new Map([
    [TAG.photometric, shorts(colour ? PHOTOMETRIC.rgb : PHOTOMETRIC.minIsBlack)],
  ]);
  const extras = Array(bands - (colour ? 3 : 1)).fill(colour || endsInAlpha ? UNASSOCIATED_ALPHA : 0);
  if (extras.length > 0) tags.set(TAG.extraSamples, numberField(TYPE.short, extras));
  const stored = { ...shape, bitDepth: 8 * bytesPerSample(bitDepth) };
  return { shape: stored, tags, planar: false, big: false, bigEndian: false };
}

function layoutOf({ shape, planar }: PageMetadata, { bigEndian }: Flavour): Layout {
  const packedBits = shape.bitDepth === 8 * bytesPerSample(shape.bitDepth) ? undefined : shape.bitDepth;
  return { interleave: planar ? 'bsq' : 'bip', bigEndian, packedBits };
}

function directoryOf(page: PageMetadata, flavour: Flavour, dataStart: number): Directory {
  const { width, height, bands, bitDepth, signed } = page.shape;
  const planes = page.planar ? bands : 1;
  const rowBytes = blockBytes(page.shape, layoutOf(page, flavour)) / (planes * height);
  const rowsPerStrip = Math.min(height, Math.ceil(STRIP_BYTES / rowBytes));
  const offsets: number[] = [];
  const byteCounts: number[] = [];
  for (let plane = 0; plane < planes; plane++) {
    for (let top = 0; top < height; top += rowsPerStrip) {
      offsets.push(dataStart + (plane * height + top) * rowBytes);
      byteCounts.push(Math.min(rowsPerStrip, height - top) * rowBytes);
    }
  }
  return new Map([
    ...page.tags,
    [TAG.width, numberField(TYPE.long, [width])],
    [TAG.height, numberField(TYPE.long, [height])],
    [TAG.bitsPerSample, numberField(TYPE.short, Array(bands).fill(bitDepth))],
    [TAG.compression, shorts(1)],
    [TAG.stripOffsets, numberField(offsetType(flavour), offsets)],
    [TAG.samplesPerPixel, shorts(bands)],
    [TAG.rowsPerStrip, numberField(TYPE.long, [rowsPerStrip])],
    [TAG.stripByteCounts, numberField(offsetType(flavour), byteCounts)],
    [TAG.planarConfiguration, shorts(page.planar ? 2 : 1)],
    [TAG.sampleFormat, numberField(TYPE.short, Array(bands).fill(signed ? 2 : 1))],
  ]);
}

/** At least as much as the page takes in a classic file. */
function roomFor(page: PageMetadata): number {
  const flavour = { big: true, bigEndian: false };
  return (
    16 +
    blockBytes(page.shape, layoutOf(page, flavour)) +
    encodeDirectory(directoryOf(page, flavour, 0), flavour, 0, 0).length
  );
}

function warnOfOffsets(tags: Directory, notify: Notify): void {
  for (const [tag, { directory }] of tags) {
    if (directory) warnOfOffsets(directory, notify);
    if (!TAGS_WITH_OFFSETS.includes(tag)) continue;
    notify(
      `The maker's private TIFF tag ${tag} is copied as it is. What it points to elsewhere in the source is not kept.`,
    );
  }
}

export function createWriter(sink: ByteSink, { type, notify }: WriteContext): FormatWriter {
  const output = new Appender(sink);
  let flavour: Flavour;
  /** The directory of the page whose samples were written last. */
  let pending: Directory | undefined;

  /** Writes the file's header or the pending directory, pointing past `nextData` bytes of samples if any follow. */
  async function link(nextData: number | undefined): Promise<void> {
    await output.append(new Uint8Array(output.position % 2));
    const encode = (next: number): Uint8Array =>
      pending ? encodeDirectory(pending, flavour, output.position, next) : encodeFileHeader(flavour, next);
    const last = encode(0);
    await output.append(
      nextData === undefined ? last : encode(roundUpToEven(output.position + last.length + nextData)),
    );
  }

  return {
    async beginImage(shape, metadata, excerpt, endsInAlpha) {
      if (shape.bands > MAX_BANDS) {
        throw new RiceletError(
          'CANNOT_HOLD',
          `TIFF cannot hold an image of ${describeShape(shape)}: it takes ${MAX_BANDS} bands. Write FITS (.fits) instead.`,
        );
      }
      const stored = metadata && unpackPage(metadata);
      const kept =
        stored && describesImage(stored.shape, shape, excerpt, notify) ? { ...stored, shape } : undefined;
      if (kept && excerpt) adjustTags(kept.tags, excerpt, notify);
      const page = kept ?? newPage(shape, endsInAlpha);
      warnOfOffsets(page.tags, notify);

      const pendingBytes = pending ? encodeDirectory(pending, flavour, 0, 0).length : 0;
      const outgrowsClassic = output.position + pendingBytes + roomFor(page) >= CLASSIC_BYTES;
      flavour ??= { bigEndian: page.bigEndian, big: type === 'bigtiff' || page.big || outgrowsClassic };
      if (outgrowsClassic && !flavour.big) {
        throw new RiceletError(
          'CANNOT_HOLD',
          `Together the images pass the 4 GiB that a classic TIFF file holds. Write BigTIFF (.btf, or ${option('type', 'bigtiff')}) instead.`,
        );
      }
      const layout = layoutOf(page, flavour);
      await link(blockBytes(page.shape, layout));
      pending = directoryOf(page, flavour, output.position);
      return appendRows(output, page.shape, layout);
    },
    async finish() {
      await link(undefined);
      return undefined;
    },
  };
}
