// What is stored with each image of a TIFF file. docs/rlt-metadata.md gives the layout.
import { concatBytes } from '../../core/bits/bytes.js';
import type { ImageShape } from '../../core/image.js';
import { counted } from '../../core/wording.js';
import { damagedMetadata, type Metadata, NO_BYTES, packNumbers, unpackNumbers } from '../metadata.js';
import type { Stretch } from '../placement/kept.js';
import { type ChunkOrder, orderOf } from './chunk-order.js';
import { type Chunks, chunksOf } from './chunks.js';
import { decodedTags } from './codecs/with-sharp.js';
import { DirectoryReader, type Flavour, type Table, wordBytes } from './directory.js';
import { packTags, unpackTags } from './packed-tags.js';
import { describePage, type Page } from './page.js';
import {
  type Directory,
  isSubsampled,
  numberOf,
  PHOTOMETRIC,
  STORAGE_TAGS,
  TAG,
  withoutTags,
} from './tags.js';
import { type FileFacts, numbersIn, unpackFileFacts, VARIANT } from './variant.js';

/** A page as its file had it. */
export interface SourcePage {
  /** Of its directory. */
  at: number;
  tags: Directory;
  page: Page;
  order: ChunkOrder;
  /** Only in a file that is kept byte for byte. */
  chunks?: Chunks;
  /** Only on the first page of any other. */
  file?: FileFacts;
}

export interface PageMetadata extends Flavour {
  shape: ImageShape;
  planar: boolean;
  /** None of the `STORAGE_TAGS`. */
  tags: Directory;
  isOneOfSeveral?: boolean;
  source?: SourcePage;
}

/** What a frame needs in order to stand alone, with its resolution. */
const FRAME_TAGS = [TAG.photometric, TAG.extraSamples, TAG.colorMap, TAG.xResolution, TAG.yResolution, 296];
const BANDS_ALTERNATE = 1;
const SHARES_CHUNKS = 2;

/** For a frame that has no directory of its own. */
export function frameFields(
  { width, height, bands, bitDepth, signed, float }: ImageShape,
  tags: Directory,
): Uint8Array[] {
  return [
    packNumbers(width, height, bands, bitDepth, float ? 2 : Number(signed)),
    packTags(new Map([...tags].filter(([tag]) => FRAME_TAGS.includes(tag)))),
  ];
}

/** For a page whose directory is kept. `order` is given if its chunks are compressed anew. */
export function pageFields(at: number, flavour: Flavour, order?: ChunkOrder): Uint8Array[] {
  const place = at === 2 * wordBytes(flavour) ? NO_BYTES : packNumbers(at);
  if (!order) return [place];
  // Runs of present and of absent chunks take turns.
  const runs: number[] = [];
  let next = 0;
  for (const index of order.absent) {
    if (runs.length > 0 && index === next) runs[runs.length - 1]++;
    else runs.push(index - next, 1);
    next = index + 1;
  }
  const flags = (order.bandsAlternate ? BANDS_ALTERNATE : 0) | (order.sharesChunks ? SHARES_CHUNKS : 0);
  return [place, concatBytes([order.position, flags, ...runs].map((number) => packNumbers(number)))];
}

function unpackOrder(field: Uint8Array | undefined, { chunkCount }: Page): ChunkOrder {
  const [position, flags, ...runs] = numbersIn(field);
  if (flags === undefined || runs.length % 2 || runs.reduce((sum, run) => sum + run, 0) > chunkCount)
    throw damagedMetadata();
  const absent: number[] = [];
  for (let at = 0, index = 0; at < runs.length; at += 2) {
    index += runs[at];
    for (const end = index + runs[at + 1]; index < end; index++) absent.push(index);
  }
  return {
    position,
    bandsAlternate: (flags & BANDS_ALTERNATE) !== 0,
    sharesChunks: (flags & SHARES_CHUNKS) !== 0,
    absent,
  };
}

/** The stretches are in order. What they lack is as if past the end of the file. */
function readKeptDirectory(kept: Stretch[], at: number, flavour: Flavour): Table | undefined {
  const reading = new DirectoryReader(flavour).read(at);
  let step = reading.next();
  while (!step.done) {
    const end = step.value.offset + step.value.length;
    let next = step.value.offset;
    const pieces: Uint8Array[] = [];
    for (const { offset, bytes } of kept) {
      if (offset > next || offset + bytes.length <= next || next >= end) continue;
      pieces.push(bytes.subarray(next - offset, end - offset));
      next = offset + bytes.length;
    }
    step = reading.next(pieces.length === 1 ? pieces[0] : concatBytes(pieces));
  }
  return step.value;
}

function unpackSource(metadata: Metadata, flavour: Flavour): SourcePage {
  const { variant, fields, kept = [] } = metadata;
  const [at = 2 * wordBytes(flavour)] = numbersIn(fields[0]);
  const tags = readKeptDirectory(kept, at, flavour)?.tags;
  if (!tags) throw damagedMetadata();
  try {
    const page = describePage(tags, flavour.bigEndian);
    if (variant & VARIANT.recoded)
      return { at, tags, page, order: unpackOrder(fields[1], page), file: unpackFileFacts(metadata) };
    const chunks = chunksOf(tags, page, Infinity, () => {});
    return { at, tags, page, chunks, order: orderOf(chunks, page) };
  } catch (cause) {
    throw damagedMetadata(cause);
  }
}

export function unpackPage(metadata: Metadata): PageMetadata {
  const { variant, fields } = metadata;
  const [bigEndian, big, planar, isOneOfSeveral] = [
    VARIANT.bigEndian,
    VARIANT.big,
    VARIANT.planar,
    VARIANT.several,
  ].map((bit) => (variant & bit) !== 0);
  const common = { bigEndian, big, planar, isOneOfSeveral };
  if (variant & VARIANT.keepsDirectory) {
    const source = unpackSource(metadata, common);
    return {
      ...common,
      shape: source.page.shape,
      tags: withoutTags(decodedTags(source.tags), STORAGE_TAGS),
      source,
    };
  }
  const [width, height, bands, bitDepth, kind] = unpackNumbers(fields[0], 5);
  const tags = withoutTags(unpackTags(fields[1] ?? NO_BYTES), STORAGE_TAGS);
  if (isSubsampled(tags) && bands > 1) throw damagedMetadata();
  return {
    ...common,
    shape: { width, height, bands, bitDepth, signed: kind > 0, ...(kind === 2 && { float: true }) },
    tags,
  };
}

const NAMED_TAGS: Record<string, number[]> = {
  georeferencing: [TAG.pixelScale, TAG.tiePoints, TAG.transformation, TAG.geoKeys, 34736, 34737],
  'RPC model': [TAG.rpc],
  'no-data value': [TAG.noData],
  'GDAL metadata': [TAG.gdalMetadata],
  description: [TAG.description],
  palette: [TAG.colorMap],
  'ICC profile': [TAG.iccProfile],
  EXIF: [TAG.exif],
  GPS: [TAG.gps],
};

export function listContents(metadata: Metadata): string[] {
  const { tags } = unpackPage(metadata);
  const known = [TAG.newSubfileType, TAG.photometric, TAG.extraSamples, ...Object.values(NAMED_TAGS).flat()];
  const others = [...tags.keys()].filter((tag) => !known.includes(tag));
  return [
    ...Object.keys(NAMED_TAGS).filter((name) => NAMED_TAGS[name].some((tag) => tags.has(tag))),
    ...(numberOf(tags, TAG.photometric) === PHOTOMETRIC.minIsWhite ? ['min-is-white polarity'] : []),
    ...(others.length > 0 ? [counted(others.length, 'descriptive TIFF tag')] : []),
  ];
}

export function forbidsBlending(metadata: Metadata): boolean {
  const { tags } = unpackPage(metadata);
  return tags.has(TAG.colorMap) || (metadata.version === 1 && tags.has(TAG.noData));
}
