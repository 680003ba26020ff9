// Image file directories, as a file's bytes.
import { concatBytes } from '../../core/bits/bytes.js';
import { fromLatin1 } from '../bytes.js';
import { NO_BYTES } from '../metadata.js';
import {
  countType,
  type Flavour,
  offsetType,
  POINTER_TAGS,
  reordered,
  tableBytes,
  wordBytes,
} from './directory.js';
import { bytesPerValue, type Directory, type Field, numberField, TYPE } from './tags.js';

function encodeNumber(type: number, value: number, flavour: Flavour): Uint8Array {
  return reordered(numberField(type, [value]), flavour);
}

export function encodeFileHeader(flavour: Flavour, firstOffset: number): Uint8Array {
  return concatBytes([
    fromLatin1(flavour.bigEndian ? 'MM' : 'II'),
    reordered(numberField(TYPE.short, flavour.big ? [43, 8, 0] : [42]), flavour),
    encodeNumber(offsetType(flavour), firstOffset, flavour),
  ]);
}

/** The field that points to a nested directory. */
function pointerField(tag: number, offset: number, flavour: Flavour): Field {
  return numberField(flavour.big ? TYPE.ifd8 : POINTER_TAGS.includes(tag) ? TYPE.long : TYPE.ifd, [offset]);
}

/** `place` says where a value goes that is too long for its entry. */
export function encodeEntry(
  tag: number,
  field: Field,
  flavour: Flavour,
  place: (bytes: Uint8Array) => number,
): Uint8Array {
  const [wordType, word] = [offsetType(flavour), wordBytes(flavour)];
  const bytes = reordered(field, flavour);
  return concatBytes([
    reordered(numberField(TYPE.short, [tag, field.type]), flavour),
    encodeNumber(wordType, bytes.length / bytesPerValue(field.type), flavour),
    ...(bytes.length > word
      ? [encodeNumber(wordType, place(bytes), flavour)]
      : [bytes, new Uint8Array(word - bytes.length)]),
  ]);
}

export function encodeTable(entries: Uint8Array[], next: number, flavour: Flavour): Uint8Array {
  return concatBytes([
    encodeNumber(countType(flavour), entries.length, flavour),
    ...entries,
    encodeNumber(offsetType(flavour), next, flavour),
  ]);
}

const inTagOrder = (directory: Directory): [number, Field][] => [...directory].sort(([a], [b]) => a - b);

/** A directory that will stand at the even `offset`, followed by its long values. Its length is even too. */
export function encodeDirectory(
  directory: Directory,
  flavour: Flavour,
  offset: number,
  next: number,
): Uint8Array {
  const values: Uint8Array[] = [];
  let end = offset + tableBytes(directory.size, flavour);
  const place = (bytes: Uint8Array): number => {
    const start = end;
    values.push(bytes, bytes.length % 2 ? Uint8Array.of(0) : NO_BYTES);
    end += bytes.length + (bytes.length % 2);
    return start;
  };
  const entries = inTagOrder(directory).map(([tag, field]) => {
    const nested = field.directory && place(encodeDirectory(field.directory, flavour, end, 0));
    return encodeEntry(tag, nested ? pointerField(tag, nested, flavour) : field, flavour, place);
  });
  return concatBytes([encodeTable(entries, next, flavour), ...values]);
}
