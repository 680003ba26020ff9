// A page's tags as ricelet stores them. docs/formats.md gives the layout.
import type { ImageShape } from '../../core/image.js';
import { counted } from '../../core/wording.js';
import {
  damagedMetadata,
  type Metadata,
  NO_BYTES,
  packFields,
  packNumbers,
  unpackFields,
  unpackNumbers,
} from '../metadata.js';
import type { Flavour } from './directory.js';
import {
  bytesPerValue,
  type Directory,
  isSubsampled,
  MAX_NESTING,
  numberOf,
  PHOTOMETRIC,
  STORAGE_TAGS,
  TAG,
  TYPE,
} from './tags.js';

export interface PageMetadata extends Flavour {
  shape: ImageShape;
  planar: boolean;
  /** None of the `STORAGE_TAGS`. */
  tags: Directory;
}

/** Bits of the metadata's variant. */
const BIG_ENDIAN = 1;
const BIG = 2;
const PLANAR = 4;

export const withoutStorageTags = (directory: Directory): Directory =>
  new Map([...directory].filter(([tag]) => !STORAGE_TAGS.has(tag)));

function packTags(tags: Directory): Uint8Array {
  return packFields(
    [...tags].flatMap(([tag, { type, bytes, directory }]) =>
      directory ? [packNumbers(tag, TYPE.ifd), packTags(directory)] : [packNumbers(tag, type), bytes],
    ),
  );
}

function unpackTags(packed: Uint8Array, nesting = 0): Directory {
  const fields = unpackFields(packed);
  const tags: Directory = new Map();
  if (fields.length % 2 !== 0 || fields.length > 2 * 60_000 || nesting > MAX_NESTING) throw damagedMetadata();
  for (let index = 0; index < fields.length; index += 2) {
    const [tag, type] = unpackNumbers(fields[index], 2);
    const bytes = fields[index + 1];
    if (tag > 0xffff) throw damagedMetadata();
    if (type === TYPE.ifd)
      tags.set(tag, { type, bytes: NO_BYTES, directory: unpackTags(bytes, nesting + 1) });
    else if (bytes.length % bytesPerValue(type) === 0) tags.set(tag, { type, bytes });
    else throw damagedMetadata();
  }
  return tags;
}

export function packPage({ shape, tags, bigEndian, big, planar }: PageMetadata): Metadata {
  return {
    variant: (bigEndian ? BIG_ENDIAN : 0) | (big ? BIG : 0) | (planar ? PLANAR : 0),
    fields: [
      packNumbers(shape.width, shape.height, shape.bands, shape.bitDepth, Number(shape.signed)),
      packTags(tags),
    ],
  };
}

export function unpackPage({ variant, fields }: Metadata): PageMetadata {
  const [width, height, bands, bitDepth, signed] = unpackNumbers(fields[0], 5);
  const tags = withoutStorageTags(unpackTags(fields[1] ?? NO_BYTES));
  if (isSubsampled(tags) && bands > 1) throw damagedMetadata();
  return {
    shape: { width, height, bands, bitDepth, signed: signed === 1 },
    tags,
    bigEndian: (variant & BIG_ENDIAN) !== 0,
    big: (variant & BIG) !== 0,
    planar: (variant & PLANAR) !== 0,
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
