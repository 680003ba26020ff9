// File types, their extensions, and which of them an output gets. No format's code is loaded here.
import { basename } from 'node:path';
import type { ImageShape } from '../core/image.js';
import { type Family, type Origin, originOf } from './metadata.js';

export const INTERLEAVES = ['bsq', 'bil', 'bip'] as const;
export type Interleave = (typeof INTERLEAVES)[number];
export const PICTURE_TYPES = ['jpeg', 'webp', 'gif'] as const;

/** A type's first extension is the one it is given. */
const TYPES = {
  tiff: { family: 'tiff', extensions: ['.tif', '.tiff', '.gtif', '.gtiff', '.geotiff'] },
  bigtiff: { family: 'tiff', extensions: ['.btf', '.tf8'] },
  fits: { family: 'fits', extensions: ['.fits', '.fit', '.fts'] },
  'fits.gz': { family: 'fits', extensions: ['.fits.gz', '.fit.gz', '.fts.gz'] },
  envi: { family: 'envi', extensions: ['.img', '.hdr'] },
  'envi-bsq': { family: 'envi', extensions: ['.bsq'] },
  'envi-bil': { family: 'envi', extensions: ['.bil'] },
  'envi-bip': { family: 'envi', extensions: ['.bip'] },
  png: { family: 'png', extensions: ['.png'] },
  pgm: { family: 'netpbm', extensions: ['.pgm'] },
  ppm: { family: 'netpbm', extensions: ['.ppm'] },
  pbm: { family: 'netpbm', extensions: ['.pbm'] },
  pam: { family: 'netpbm', extensions: ['.pam'] },
  pnm: { family: 'netpbm', extensions: ['.pnm'] },
  raw: { family: 'raw', extensions: ['.raw'] },
  jpeg: { family: 'picture', extensions: ['.jpg', '.jpeg'] },
  webp: { family: 'picture', extensions: ['.webp'] },
  gif: { family: 'picture', extensions: ['.gif'] },
} satisfies Record<string, { family: Family; extensions: string[] }>;

export type FileType = keyof typeof TYPES;
const ALL_TYPES = Object.keys(TYPES) as FileType[];

export function familyOf(type: FileType): Family {
  return TYPES[type].family;
}

/** The types that can be written. JPEG, WebP and GIF are only read. */
export const FILE_TYPES: readonly FileType[] = ALL_TYPES.filter((type) => familyOf(type) !== 'picture');

/** In lower case with its dot, or empty. ".gz" takes the extension before it along. */
export function extensionOf(path: string): string {
  return /(?<=.)(\.[^.]{1,16}(?=\.gz$))?\.[^.]{1,16}$/.exec(basename(path).toLowerCase())?.[0] ?? '';
}

export function fileTypeOfPath(path: string): FileType | undefined {
  const extension = extensionOf(path);
  return ALL_TYPES.find((type) => TYPES[type].extensions.includes(extension));
}

/** `stem` with the type's extension, in place of another type's. */
export function pathForType(stem: string, type: FileType): string {
  const named = fileTypeOfPath(stem);
  if (named === type) return stem;
  return (named ? stem.slice(0, -extensionOf(stem).length) : stem) + TYPES[type].extensions[0];
}

/** The type of the file that the metadata came from. */
export function sourceType({ family, variant }: Origin): FileType {
  if (family === 'netpbm') return variant === 7 ? 'pam' : (['ppm', 'pbm', 'pgm'] as const)[variant % 3];
  if (family === 'fits') return variant & 1 ? 'fits.gz' : 'fits';
  if (family === 'picture') return PICTURE_TYPES[variant % PICTURE_TYPES.length];
  return family;
}

/** Whether writing the type that `path` names gives the source's own type back. */
export function namesSourceType(path: string, origin: Origin): boolean {
  const named = fileTypeOfPath(path);
  if (named === sourceType(origin)) return true;
  if (origin.family === 'envi') return named === `envi-${INTERLEAVES[origin.variant & 3]}`;
  return (named === 'pnm' && origin.family === 'netpbm') || (named === 'bigtiff' && origin.family === 'tiff');
}

/** The source's type; without a source that can be written, a lossless type that holds the shape. */
export function restoredType(
  metadata: Uint8Array | undefined,
  shape: ImageShape,
): { type: FileType; extension: string } {
  const origin = originOf(metadata);
  const small = !shape.signed && shape.bitDepth <= 16;
  let type: FileType;
  if (!origin) type = small && shape.bands === 1 ? 'pgm' : 'tiff';
  // A PNG file holds one image, so the frames of an animation go into TIFF.
  else if (origin.family === 'picture') type = origin.variant < PICTURE_TYPES.length ? 'png' : 'tiff';
  else type = sourceType(origin);
  if (type === 'png' && (!small || shape.bands > 4)) type = 'tiff';
  if (type === 'ppm' && shape.bands !== 3) type = shape.bands === 1 ? 'pgm' : 'pam';
  if ((type === 'pgm' || type === 'pbm') && shape.bands > 1) type = 'pam';
  return { type, extension: TYPES[type].extensions[0] };
}

const isHeaderless = (family: Family): boolean => family === 'raw' || family === 'envi';

/** The type that the extension of `path` names, or else the source's. */
export function outputTypeFor(path: string, metadata: Uint8Array | undefined, shape: ImageShape): FileType {
  const named = fileTypeOfPath(path);
  if (!named) return restoredType(metadata, shape).type;
  const origin = originOf(metadata);
  if (origin?.extension !== extensionOf(path)) return named;
  // Raw data in a .bil, ENVI data in a .raw and PAM in a .pgm come back under that name as they were.
  const ambiguous = isHeaderless(origin.family)
    ? isHeaderless(familyOf(named))
    : origin.family === 'netpbm' && familyOf(named) === 'netpbm';
  return ambiguous ? restoredType(metadata, shape).type : named;
}

/** Where "`stem`.rlt" is restored to: `stem` if that suits the source, or else `stem` and an extension. */
export function restoredPath(
  stem: string,
  metadata: Uint8Array | undefined,
  shape: ImageShape,
): { path: string; type: FileType } {
  const origin = originOf(metadata);
  const named = fileTypeOfPath(stem);
  const { type, extension } = restoredType(metadata, shape);
  if (!origin || origin.family === 'picture') {
    if (named && FILE_TYPES.includes(named)) return { path: stem, type: named };
  } else if (type === sourceType(origin)) {
    if (origin.extension === extensionOf(stem) || namesSourceType(stem, origin)) return { path: stem, type };
  }
  return { path: stem + extension, type };
}

/** What differs when a file of this origin is given back. */
export function differencesOf(origin: Origin): string[] {
  const isStoredAnew = ['tiff', 'png', 'picture'].includes(origin.family) || sourceType(origin) === 'fits.gz';
  return isStoredAnew ? ['the way that its samples are stored'] : [];
}

/** Whether it is worth looking beside a file of this name for a header, or for the data that it describes. */
export function mayHaveHeader(path: string): boolean {
  const type = fileTypeOfPath(path);
  return type === undefined || isHeaderless(familyOf(type));
}
