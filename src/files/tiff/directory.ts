// Reads image file directories. What cannot be read is noted and passed over, as libtiff does.
import type { Reading } from '../../core/io/reading.js';
import type { Notify } from '../../core/notices.js';
import { bufferOf } from '../bytes.js';
import { NO_BYTES } from '../metadata.js';
import type { Span } from './spans.js';
import {
  bytesPerValue,
  type Directory,
  type Field,
  LIST_TAGS,
  MAX_NESTING,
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

/** A directory as it stands in a file. */
export interface Table {
  at: number;
  length: number;
  next: number;
  tags: Directory;
  /** The tables of the fields that have a `directory`, by tag. */
  nested: Map<number, Table>;
  /** Entries that could not be read, with their tags. */
  strays: [number, Uint8Array][];
}

/** 400 is the global parameters directory of TIFF-FX. */
export const POINTER_TAGS: number[] = [TAG.exif, TAG.gps, TAG.interoperability, 400];
/** One page's values are held up to this size. Its lists of strips or tiles may each be larger. */
const MAX_HELD_VALUES = 2 ** 25;
const MAX_LIST_BYTES = 2 ** 27;
const MAX_ENTRIES = 0xffff;

export const wordBytes = ({ big }: Flavour): number => (big ? 8 : 4);
export const offsetType = ({ big }: Flavour): number => (big ? TYPE.long8 : TYPE.long);
export const countType = ({ big }: Flavour): number => (big ? TYPE.long8 : TYPE.short);
export const tableBytes = (entries: number, { big }: Flavour): number =>
  big ? 16 + 20 * entries : 6 + 12 * entries;
export const reordered = (field: Field, { bigEndian }: Flavour): Uint8Array =>
  bigEndian ? swapped(field) : field.bytes;

export function numberAt(bytes: Uint8Array, at: number, size: number, { bigEndian }: Flavour): number {
  const buffer = bufferOf(bytes);
  if (size < 8) return bigEndian ? buffer.readUIntBE(at, size) : buffer.readUIntLE(at, size);
  return Number(bigEndian ? buffer.readBigUInt64BE(at) : buffer.readBigUInt64LE(at));
}

/** Reads one page's directory, with those nested in it. */
export class DirectoryReader {
  /** All that the directory was read from. */
  readonly spans: Span[] = [];
  /** With what turned out to be of no use. */
  bytesRead = 0;
  readonly #flavour: Flavour;
  readonly #notify: Notify;

  constructor(flavour: Flavour, notify: Notify = () => {}) {
    this.#flavour = flavour;
    this.#notify = notify;
  }

  /** Undefined if there is no directory at `at`. */
  *read(at: number, nesting = 0): Reading<Table | undefined> {
    const flavour = this.#flavour;
    const [word, head] = [wordBytes(flavour), bytesPerValue(countType(flavour))];
    const start = nesting <= MAX_NESTING && at >= 8 && (yield* this.#bytes(at, head));
    const count = start ? numberAt(start, 0, head, flavour) : 0;
    const entryBytes = 4 + 2 * word;
    const linkAt = head + count * entryBytes;
    // Some writers leave the link to a next directory off the last one.
    const bytes =
      count > 0 &&
      count <= MAX_ENTRIES &&
      ((yield* this.#bytes(at, linkAt + word)) ?? (yield* this.#bytes(at, linkAt)));
    if (!bytes) return undefined;
    const entries = Array.from({ length: count }, (_, index) =>
      bytes.subarray(head + index * entryBytes, head + (index + 1) * entryBytes),
    );
    if (entries.filter((entry) => bytesPerValue(numberAt(entry, 2, 2, flavour))).length <= count / 2)
      return undefined;

    const next = bytes.length > linkAt ? numberAt(bytes, linkAt, word, flavour) : 0;
    const table: Table = { at, length: bytes.length, next, tags: new Map(), nested: new Map(), strays: [] };
    this.spans.push([at, at + bytes.length]);
    for (const entry of entries) {
      const tag = numberAt(entry, 0, 2, flavour);
      const fault = table.tags.has(tag) ? 'is a repeat' : yield* this.#addField(table, tag, entry, nesting);
      if (!fault) continue;
      table.strays.push([tag, entry]);
      this.#notify(`TIFF tag ${tag} ${fault}. It is kept as it is, but not in a part or conversion.`);
    }
    return table;
  }

  /** Returns what is wrong with the entry, if anything. */
  *#addField(table: Table, tag: number, entry: Uint8Array, nesting: number): Reading<string | undefined> {
    const flavour = this.#flavour;
    const word = wordBytes(flavour);
    const type = numberAt(entry, 2, 2, flavour);
    if (bytesPerValue(type) === 0) return `has the unknown type ${type}`;
    const length = numberAt(entry, 4, word, flavour) * bytesPerValue(type);
    const pointer = numberAt(entry, 4 + word, word, flavour);
    const isList = LIST_TAGS.includes(tag);
    if (
      length > word &&
      length > (isList ? MAX_LIST_BYTES : Math.max(2 ** 12, MAX_HELD_VALUES - this.bytesRead))
    )
      return 'is too long to be read';
    const stored =
      length > word ? yield* this.#bytes(pointer, length) : entry.subarray(4 + word, 4 + word + length);
    if (!stored) return 'points outside the file';
    const field: Field = { type, bytes: reordered({ type, bytes: stored }, flavour) };
    if (length > word) {
      field.at = pointer;
      this.spans.push([pointer, pointer + stored.length]);
    } else if (tag === TAG.bitsPerSample && length === 4 && type === TYPE.short) {
      yield* this.#followZeissDepths(field, entry, pointer);
    }
    if (tag !== TAG.subIfds && (POINTER_TAGS.includes(tag) || type === TYPE.ifd || type === TYPE.ifd8)) {
      const targets = numbersOf(field);
      if (targets.length > 1) return 'lists several directories';
      const nested = this.bytesRead < MAX_HELD_VALUES ? yield* this.read(targets[0], nesting + 1) : undefined;
      if (!nested) return 'points to no directory';
      table.nested.set(tag, nested);
      field.directory = nested.tags;
      field.bytes = NO_BYTES;
    }
    table.tags.set(tag, field);
    return undefined;
  }

  /** Zeiss LSM files point to the depths of two bands, although they would fit in the entry. */
  *#followZeissDepths(field: Field, entry: Uint8Array, pointer: number): Reading<void> {
    const [first, second] = numbersOf(field);
    const stored = first === second || pointer < 8 ? undefined : yield* this.#bytes(pointer, 4);
    if (!stored) return;
    const bytes = reordered({ ...field, bytes: stored }, this.#flavour);
    const depths = numbersOf({ ...field, bytes });
    if (depths[0] !== depths[1] || ![8, 16, 32].includes(depths[0])) return;
    Object.assign(field, { bytes, verbatim: entry });
    this.spans.push([pointer, pointer + stored.length]);
  }

  *#bytes(offset: number, length: number): Reading<Uint8Array | undefined> {
    if (!Number.isSafeInteger(offset + length) || offset < 0) return undefined;
    const bytes = yield { offset, length };
    this.bytesRead += bytes.length;
    return bytes.length === length ? bytes : undefined;
  }
}
