// Tags without their places in a file, as the first release stored every page's, and as a frame's are stored.
import {
  damagedMetadata,
  NO_BYTES,
  packFields,
  packNumbers,
  unpackFields,
  unpackNumbers,
} from '../metadata.js';
import { bytesPerValue, type Directory, MAX_NESTING, TYPE } from './tags.js';

export function packTags(tags: Directory): Uint8Array {
  return packFields(
    [...tags].flatMap(([tag, { type, bytes, directory }]) =>
      directory ? [packNumbers(tag, TYPE.ifd), packTags(directory)] : [packNumbers(tag, type), bytes],
    ),
  );
}

export function unpackTags(packed: Uint8Array, nesting = 0): Directory {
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
