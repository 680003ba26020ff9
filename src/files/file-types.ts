// File types by name and by extension, and which of them an output gets. No family's code is loaded here.
import type { ImageShape } from '../core/image.js';
import type { Family } from './family.js';
import { extensionOf } from './folder.js';
import type { WriteSettings } from './format.js';
import { newerMetadata, type Origin, originOf } from './metadata.js';
import { FAMILIES, type FileType } from './table.js';

export { INTERLEAVES } from './placement/placement.js';
export { extensionOf, type FileType };

const typesOf = (family: Family): FileType[] => Object.keys(family.types) as FileType[];
const ALL_TYPES = FAMILIES.flatMap(typesOf);

export function familyOf(type: FileType): Family {
  return FAMILIES.find(({ types }) => Object.hasOwn(types, type)) as Family;
}

export function sourceFamily({ code }: Origin): Family {
  const family = FAMILIES.find((each) => each.code === code);
  if (!family) throw newerMetadata();
  return family;
}

const extensionsOf = (type: FileType): string[] => familyOf(type).types[type];

/** The types that any image can be written as. */
export const FILE_TYPES: readonly FileType[] = ALL_TYPES.filter((type) => !familyOf(type).written);

export function fileTypeOfPath(path: string): FileType | undefined {
  const extension = extensionOf(path);
  return ALL_TYPES.find((type) => extensionsOf(type).includes(extension));
}

/** `stem` with the type's extension, in place of another type's. */
export function pathForType(stem: string, type: FileType): string {
  const named = fileTypeOfPath(stem);
  if (named === type) return stem;
  return (named ? stem.slice(0, -extensionOf(stem).length) : stem) + extensionsOf(type)[0];
}

/** The type of the file that the metadata came from. */
export function sourceType(origin: Origin): FileType {
  const family = sourceFamily(origin);
  return (family.typeOf?.(origin.variant) ?? typesOf(family)[0]) as FileType;
}

/** Whether writing `type` gives the source's own type back. */
export function isSourceType(
  type: FileType | undefined,
  origin: Origin,
  settings: WriteSettings = {},
): boolean {
  const family = sourceFamily(origin);
  if (type === undefined || familyOf(type) !== family) return false;
  return family.givesBack?.(type, origin.variant, settings) ?? type === sourceType(origin);
}

/**
 * The source's type; without a source that can be written, a lossless type that holds the shape.
 * With `anew`, the output is not all of the source, so a type that is only given back will not do.
 */
export function restoredType(
  metadata: Uint8Array | undefined,
  shape: ImageShape,
  anew = false,
): { type: FileType; extension: string } {
  const origin = originOf(metadata);
  const family = origin && sourceFamily(origin);
  let type: FileType;
  if (!origin) type = !shape.signed && shape.bitDepth <= 16 && shape.bands === 1 ? 'pgm' : 'tiff';
  else if (anew && family?.written === 'restored') type = 'tiff';
  else type = (family?.typeFor?.(shape, origin.variant) as FileType | undefined) ?? sourceType(origin);
  return { type, extension: extensionsOf(type)[0] };
}

/** The type that the extension of `path` names, or else the source's. */
export function outputTypeFor(
  path: string,
  metadata: Uint8Array | undefined,
  shape: ImageShape,
  anew = false,
): FileType {
  const named = fileTypeOfPath(path);
  if (!named) return restoredType(metadata, shape, anew).type;
  const origin = originOf(metadata);
  // ENVI, PDS and VICAR all use .img. Where the source's type does, the extension asks for no conversion.
  const own = origin && !anew && sourceFamily(origin).written === 'restored' && sourceType(origin);
  if (own && [origin.extension, ...extensionsOf(own)].includes(extensionOf(path))) return own;
  if (origin?.extension !== extensionOf(path)) return named;
  // Raw data in a .bil, ENVI data in a .raw and PAM in a .pgm come back under that name as they were.
  const { nameGroup, written } = sourceFamily(origin);
  const isAmbiguous = nameGroup !== undefined && nameGroup === familyOf(named).nameGroup;
  return isAmbiguous && !(anew && written) ? restoredType(metadata, shape).type : named;
}

/** Where "`stem`.rlt" is restored to: `stem` if that suits the source, or else `stem` and an extension. */
export function restoredPath(
  stem: string,
  metadata: Uint8Array | undefined,
  shape: ImageShape,
  anew = false,
): { path: string; type: FileType } {
  const origin = originOf(metadata);
  const named = fileTypeOfPath(stem);
  const { type, extension } = restoredType(metadata, shape, anew);
  if (!origin || sourceFamily(origin).written === 'never') {
    if (named && FILE_TYPES.includes(named)) return { path: stem, type: named };
  } else if (type === sourceType(origin)) {
    if (origin.extension === extensionOf(stem) || isSourceType(named, origin)) return { path: stem, type };
  }
  return { path: stem + extension, type };
}

/** Whether it is worth looking beside a file of this name for a header, or for the data that it describes. */
export function mayHaveHeader(path: string): boolean {
  const type = fileTypeOfPath(path);
  return type === undefined || familyOf(type).nameGroup === 'data';
}
