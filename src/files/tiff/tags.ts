// TIFF's fields (TIFF 6.0 section 2, and BigTIFF), held little-endian whatever the file's order.
import { bufferOf, fromLatin1, latin1 } from '../bytes.js';

export const TAG = {
  newSubfileType: 254,
  subfileType: 255,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  predictor: 317,
  colorMap: 320,
  tileWidth: 322,
  tileLength: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subIfds: 330,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  yCbCrSubsampling: 530,
  imageDepth: 32997,
  pixelScale: 33550,
  metaMorphPlanes: 33629,
  tiePoints: 33922,
  transformation: 34264,
  zeissInfo: 34412,
  exif: 34665,
  iccProfile: 34675,
  geoKeys: 34735,
  gps: 34853,
  interoperability: 40965,
  gdalMetadata: 42112,
  noData: 42113,
  rpc: 50844,
} as const;

export const OFFSET_TAGS: number[] = [TAG.stripOffsets, TAG.tileOffsets];
export const BYTE_COUNT_TAGS: number[] = [TAG.stripByteCounts, TAG.tileByteCounts];
export const LIST_TAGS = [...OFFSET_TAGS, ...BYTE_COUNT_TAGS];
/** Fax options and JPEG tables. */
export const CODEC_TAGS = [292, 293, TAG.jpegTables, 512, 513, 514, 515, 517, 518, 519, 520, 521];

/** Tags that say how the samples are stored. They are made anew on writing. */
export const STORAGE_TAGS = new Set<number>([
  ...[TAG.width, TAG.height, TAG.bitsPerSample, TAG.samplesPerPixel, TAG.sampleFormat, TAG.subIfds],
  ...[TAG.compression, TAG.fillOrder, TAG.predictor, TAG.planarConfiguration],
  ...[TAG.stripOffsets, TAG.rowsPerStrip, TAG.stripByteCounts],
  ...[TAG.tileWidth, TAG.tileLength, TAG.tileOffsets, TAG.tileByteCounts],
  // Free space, and SGI's volume layout.
  ...[288, 289, TAG.imageDepth, 32998, ...CODEC_TAGS],
]);

export const PHOTOMETRIC = { minIsWhite: 0, minIsBlack: 1, rgb: 2, palette: 3, yCbCr: 6 } as const;

export const TYPE = {
  ascii: 2,
  short: 3,
  long: 4,
  rational: 5,
  double: 12,
  ifd: 13,
  long8: 16,
  ifd8: 18,
} as const;
/** Bytes a value, by type. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

/** 0 for a type that TIFF does not have. */
export const bytesPerValue = (type: number): number => TYPE_BYTES[type] ?? 0;

export interface Field {
  type: number;
  bytes: Uint8Array;
  /** What the field points to, for EXIF, GPS and the like. */
  directory?: Directory;
  /** Where the file has the value, if not in the entry itself. */
  at?: number;
  /** An entry that is not read as the standard says. It can only be copied, and what it points to must stay. */
  verbatim?: Uint8Array;
}

export type Directory = Map<number, Field>;

/** EXIF within a page, and its interoperability directory within that, need two. */
export const MAX_NESTING = 4;

/** A copy in the other byte order. A rational is two numbers. */
export function swapped({ type, bytes }: Field): Uint8Array {
  const copy = Buffer.from(bytes);
  const size = type === TYPE.rational || type === 10 ? 4 : bytesPerValue(type);
  return size === 2 ? copy.swap16() : size === 4 ? copy.swap32() : size === 8 ? copy.swap64() : copy;
}

/** The values of a field of whole numbers or doubles; none for any other, or for no field. */
export function numbersOf(field: Field | undefined): number[] {
  if (!field || [TYPE.ascii, TYPE.rational, 10, 11].includes(field.type)) return [];
  const size = bytesPerValue(field.type);
  const bytes = bufferOf(field.bytes);
  return Array.from({ length: bytes.length / size }, (_, index) => {
    if (field.type === TYPE.double) return bytes.readDoubleLE(index * 8);
    return size === 8 ? Number(bytes.readBigUInt64LE(index * 8)) : bytes.readUIntLE(index * size, size);
  });
}

export function numberOf(directory: Directory, tag: number): number | undefined {
  return numbersOf(directory.get(tag))[0];
}

export function textOf(field: Field | undefined): string {
  return field ? latin1(field.bytes).split('\0', 1)[0] : '';
}

export const textField = (text: string): Field => ({ type: TYPE.ascii, bytes: fromLatin1(`${text}\0`) });

export function numberField(type: number, values: number[]): Field {
  const size = bytesPerValue(type);
  const bytes = Buffer.alloc(values.length * size);
  values.forEach((value, index) => {
    if (type === TYPE.double) bytes.writeDoubleLE(value, index * 8);
    else if (size === 8) bytes.writeBigUInt64LE(BigInt(value), index * 8);
    else bytes.writeUIntLE(value, index * size, size);
  });
  return { type, bytes };
}

export const shorts = (...values: number[]): Field => numberField(TYPE.short, values);

/** Subsampled colour has fewer chroma than luma samples, which no image here can hold. */
export function isSubsampled(directory: Directory): boolean {
  const [across = 2, down = 2] = numbersOf(directory.get(TAG.yCbCrSubsampling));
  return numberOf(directory, TAG.photometric) === PHOTOMETRIC.yCbCr && across * down !== 1;
}

export function withoutTags(directory: Directory, unwanted: Iterable<number>): Directory {
  const copy = new Map(directory);
  for (const tag of unwanted) copy.delete(tag);
  return copy;
}
