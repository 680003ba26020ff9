// Image file directories, to and from a file's bytes.
import { concatBytes } from '../../core/bits/bytes.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import type { Notify } from '../../core/notices.js';
import { fromLatin1, readExactly } from '../bytes.js';
import { corrupt } from '../format.js';
import { checkMetadataSize, NO_BYTES } from '../metadata.js';
import {
  bytesPerValue,
  type Directory,
  type Field,
  MAX_NESTING,
  numberField,
  numbersOf,
  swapped,
  TAG,
  TYPE,
} from './tags.js';

export interface Flavour {
  bigEndian: boolean;
  /** BigTIFF, with 64-bit offsets. */
  big: boolean;
}

/** 400 is the global parameters directory of TIFF-FX. */
const POINTER_TAGS: number[] = [TAG.exif, TAG.gps, TAG.interoperability, 400];

export const offsetType = ({ big }: Flavour): number => (big ? TYPE.long8 : TYPE.long);
const countType = ({ big }: Flavour): number => (big ? TYPE.long8 : TYPE.short);
const reordered = (field: Field, { bigEndian }: Flavour): Uint8Array =>
  bigEndian ? swapped(field) : field.bytes;

export class DirectoryReader {
  readonly #source: ByteSource;
  readonly #notify: Notify;
  readonly #flavour: Flavour;
  #bytesRead = 0;

  constructor(source: ByteSource, flavour: Flavour, notify: Notify) {
    this.#source = source;
    this.#flavour = flavour;
    this.#notify = notify;
  }

  async firstOffset(): Promise<number> {
    const word = this.#flavour.big ? 8 : 4;
    return this.#number(await this.#bytes(word, word), 0, offsetType(this.#flavour));
  }

  async read(offset: number, nesting = 0): Promise<{ directory: Directory; next: number }> {
    if (offset < 8 || nesting > MAX_NESTING)
      throw corrupt('TIFF', 'a directory points to no other directory');
    const [wordType, headType] = [offsetType(this.#flavour), countType(this.#flavour)];
    const [word, head] = [bytesPerValue(wordType), bytesPerValue(headType)];
    const count = this.#number(await this.#bytes(offset, head), 0, headType);
    const entryBytes = 4 + 2 * word;
    // Some writers leave the link to a next directory off a nested one.
    const table = await this.#bytes(offset + head, count * entryBytes + (nesting === 0 ? word : 0));
    const directory: Directory = new Map();
    for (let at = 0; at < count * entryBytes; at += entryBytes) {
      const [tag, type] = [this.#number(table, at, TYPE.short), this.#number(table, at + 2, TYPE.short)];
      if (bytesPerValue(type) === 0 || directory.has(tag)) {
        this.#notify(
          `TIFF tag ${tag} is left out: it ${directory.has(tag) ? 'is a repeat' : `has the unknown type ${type}`}.`,
        );
        continue;
      }
      const length = this.#number(table, at + 4, wordType) * bytesPerValue(type);
      const place = at + 4 + word;
      const bytes =
        length <= word
          ? table.subarray(place, place + length)
          : await this.#bytes(this.#number(table, place, wordType), length);
      const field: Field = { type, bytes: reordered({ type, bytes }, this.#flavour) };
      if (tag !== TAG.subIfds && (POINTER_TAGS.includes(tag) || type === TYPE.ifd || type === TYPE.ifd8)) {
        const targets = numbersOf(field);
        if (targets.length > 1) this.#notify(`Only the first directory of TIFF tag ${tag} is kept.`);
        if (!targets[0] || !Number.isSafeInteger(targets[0])) continue;
        field.directory = (await this.read(targets[0], nesting + 1)).directory;
      }
      directory.set(tag, field);
    }
    return { directory, next: nesting === 0 ? this.#number(table, count * entryBytes, wordType) : 0 };
  }

  #number(bytes: Uint8Array, at: number, type: number): number {
    const field = { type, bytes: bytes.subarray(at, at + bytesPerValue(type)) };
    return numbersOf({ type, bytes: reordered(field, this.#flavour) })[0];
  }

  /** Fields may share their bytes, so a small file could ask for any amount of memory and time. */
  async #bytes(offset: number, length: number): Promise<Uint8Array> {
    const bytes = await readExactly(this.#source, offset, length);
    this.#bytesRead += length;
    checkMetadataSize(this.#bytesRead);
    if (this.#bytesRead > 64 * (this.#source.size as number) + 2 ** 20)
      throw corrupt('TIFF', 'its directories overlap');
    return bytes;
  }
}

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

/** A directory that will stand at the even `offset`, followed by its long values. Its length is even too. */
export function encodeDirectory(
  directory: Directory,
  flavour: Flavour,
  offset: number,
  next: number,
): Uint8Array {
  const wordType = offsetType(flavour);
  const word = bytesPerValue(wordType);
  const table = [encodeNumber(countType(flavour), directory.size, flavour)];
  const values: Uint8Array[] = [];
  let end = offset + table[0].length + directory.size * (4 + 2 * word) + word;
  const place = (bytes: Uint8Array): number => {
    const start = end;
    values.push(bytes, bytes.length % 2 ? Uint8Array.of(0) : NO_BYTES);
    end += bytes.length + (bytes.length % 2);
    return start;
  };
  for (const [tag, given] of [...directory].sort(([a], [b]) => a - b)) {
    let field = given;
    if (given.directory) {
      const pointer = numberField(wordType, [place(encodeDirectory(given.directory, flavour, end, 0))]);
      field = {
        ...pointer,
        type: flavour.big ? TYPE.ifd8 : POINTER_TAGS.includes(tag) ? TYPE.long : TYPE.ifd,
      };
    }
    const bytes = reordered(field, flavour);
    table.push(
      reordered(numberField(TYPE.short, [tag, field.type]), flavour),
      encodeNumber(wordType, bytes.length / bytesPerValue(field.type), flavour),
      bytes.length > word
        ? encodeNumber(wordType, place(bytes), flavour)
        : concatBytes([bytes, new Uint8Array(word - bytes.length)]),
    );
  }
  return concatBytes([...table, encodeNumber(wordType, next, flavour), ...values]);
}
