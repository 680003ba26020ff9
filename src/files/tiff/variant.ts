// What a TIFF image's metadata says of its file, which can be told without reading a directory.
import { concatBytes } from '../../core/bits/bytes.js';
import { FieldReader } from '../../core/bits/field-reader.js';
import { damagedMetadata, type Metadata, NO_BYTES, packNumbers } from '../metadata.js';

/** The first release had the first three. */
export const VARIANT = {
  bigEndian: 1,
  big: 2,
  planar: 4,
  /** The kept bytes hold the page's directory. Without it, the fields hold its tags. */
  keepsDirectory: 8,
  /** The file's strips or tiles are compressed anew when it is given back. */
  recoded: 16,
  /** The file has frames without directories of their own. */
  hasFrames: 32,
  /** The file has several numbered images. */
  several: 64,
  /** Its numbered images pass 4 GiB when uncompressed. The first release set `big` for that. */
  outgrowsClassic: 128,
} as const;

export const CHANGES = { compressedBytes: 1, jpeg: 2, fax: 4 } as const;

/** Of a file that is recoded. */
export interface FileFacts {
  size: number;
  changes: number;
  /** Where the directories are of the overviews that were left out. */
  dropped: number[];
}

/** The largest source that is believed of so many bytes of samples and kept bytes, since its gaps are written. */
export const mostSourceBytes = (accounted: number): number => 16 * accounted + 2 ** 24;

export function numbersIn(field: Uint8Array = NO_BYTES): number[] {
  const numbers: number[] = [];
  for (const reader = new FieldReader(field, () => damagedMetadata()); reader.left > 0; )
    numbers.push(reader.varint('number'));
  return numbers;
}

export const packFileFacts = ({ size, changes, dropped }: FileFacts): Uint8Array =>
  concatBytes([size, changes, ...dropped].map((number) => packNumbers(number)));

export function unpackFileFacts({ variant, fields }: Metadata): FileFacts | undefined {
  const [size, changes, ...dropped] = numbersIn(variant & VARIANT.recoded ? fields[2] : undefined);
  return changes === undefined ? undefined : { size, changes, dropped };
}

export function differencesOf(metadata: Metadata): string[] {
  if (metadata.version === 1) return ['the way that its samples are stored'];
  const { changes = 0, dropped = [] } = unpackFileFacts(metadata) ?? {};
  const phrases = {
    'the compressed bytes of its strips or tiles': changes & CHANGES.compressedBytes,
    'its compression (JPEG becomes Deflate)': changes & CHANGES.jpeg,
    'its compression (fax becomes Deflate)': changes & CHANGES.fax,
    'its overviews (left out)': dropped.length,
  };
  return Object.entries(phrases).flatMap(([phrase, applies]) => (applies ? phrase : []));
}
