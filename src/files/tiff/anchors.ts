// Which of a file's bytes must stay where they are when its strips or tiles change size.
// What is not understood stays. So does whatever it, or a private tag, may be pointing to.
import type { ByteSource } from '../../core/io/byte-source.js';
import { bufferOf, readExactly } from '../bytes.js';
import { type Flavour, numberAt, reordered, type Table, wordBytes } from './directory.js';
import { countBefore, joined, type Span, subtracted } from './spans.js';
import { type Field, OFFSET_TAGS, TAG, TYPE } from './tags.js';

const FIRST_PRIVATE_TAG = 32768;
/** IPTC, Photoshop's resources and LERC's parameters are the last three. */
const PLAIN_PRIVATE_TAGS = [TAG.geoKeys, TAG.iccProfile, 33723, 34377, 50674];
/** Free space, and the parts of old-style JPEG. */
const POINTING_TAGS = [...OFFSET_TAGS, 288, 513, 519, 520, 521];
/** Text, rationals and floats. */
const PLAIN_TYPES = [TYPE.ascii, TYPE.rational, 10, 11, TYPE.double];
/** Longer stretches of unknown bytes are taken for data, which points nowhere. */
const MAX_SEARCHED_BYTES = 2 ** 16;
const MAX_ALIGNMENT_BYTES = 16;

const isPrivate = (tag: number, { type }: Field): boolean =>
  tag >= FIRST_PRIVATE_TAG && !PLAIN_PRIVATE_TAGS.includes(tag) && !PLAIN_TYPES.includes(type);

export const withNested = (table: Table): Table[] => [
  table,
  ...[...table.nested.values()].flatMap(withNested),
];

export const valueSpan = ({ at = 0, bytes }: Field): Span => [at, at && at + bytes.length];

export interface Anchors {
  /** Bytes to copy to the places that they had. A value that lies within them is not written again. */
  spans: Span[];
  /** Where the directories are that something unknown may point to. */
  tables: Set<number>;
  /** Unknown bytes that may move. */
  loose: Span[];
}

/** Tells which offsets some bytes hold, of those that lie in `candidates`. */
class Pointers {
  readonly #candidates: Span[];
  readonly #flavour: Flavour;
  readonly found = new Set<number>();

  constructor(candidates: Span[], flavour: Flavour) {
    this.#candidates = joined(candidates);
    this.#flavour = flavour;
  }

  search(bytes: Uint8Array): void {
    const spans = this.#candidates;
    const end = spans.at(-1)?.[1] ?? 0;
    const buffer = bufferOf(bytes);
    const note = (offset: number): void => {
      if (offset === 0 || offset >= end) return;
      if (spans[countBefore(spans.length, (index) => spans[index][1] <= offset)][0] <= offset)
        this.found.add(offset);
    };
    for (let at = 0; at + 4 <= bytes.length; at++) {
      // A maker's note need not have the file's byte order.
      note(buffer.readUInt32LE(at));
      note(buffer.readUInt32BE(at));
      if (end > 2 ** 32 && at + 8 <= bytes.length) note(numberAt(bytes, at, 8, this.#flavour));
    }
  }
}

/**
 * Three choices, the safest first. Of what nothing is seen to point to, the second lets private values and
 * runs of zeros go, and the third unknown bytes too. `kept` are the bytes that `source` has, and `tables`
 * the directories that will be written.
 */
export async function findAnchors(
  source: ByteSource,
  flavour: Flavour,
  kept: Span[],
  tables: Table[],
): Promise<Anchors[]> {
  const all = tables.flatMap(withNested);
  const fields = all.flatMap(({ tags }) => [...tags]);
  const known = [
    ...all.map(({ at, length }): Span => [at, at + length]),
    ...fields.map(([, field]) => valueSpan(field)),
  ];
  const pointers = new Pointers(kept, flavour);
  const privateFields = fields.filter(([tag, field]) => isPrivate(tag, field)).map(([, field]) => field);
  const pointing = fields.filter(([tag]) => POINTING_TAGS.includes(tag)).map(([, field]) => field);
  for (const field of [...privateFields, ...pointing]) pointers.search(reordered(field, flavour));
  for (const entry of [
    ...all.flatMap(({ strays }) => strays.map(([, each]) => each)),
    ...fields.flatMap(([, field]) => field.verbatim ?? []),
  ])
    pointers.search(entry.subarray(-wordBytes(flavour)));

  const [unknown, zeros]: Span[][] = [[], []];
  for (const span of subtracted(kept, known)) {
    const length = span[1] - span[0];
    const bytes = length <= MAX_SEARCHED_BYTES ? await readExactly(source, span[0], length) : undefined;
    if (bytes) pointers.search(bytes);
    (bytes?.every((byte) => byte === 0) ? zeros : unknown).push(span);
  }

  const targets = Float64Array.from(pointers.found).sort();
  const isPointedInto = ([start, end]: Span): boolean =>
    targets[countBefore(targets.length, (index) => targets[index] < start)] < end;
  const privateSpans = privateFields.map(valueSpan);
  const needed = [
    ...unknown,
    ...[...zeros, ...privateSpans].filter(isPointedInto),
    ...fields.map(([, field]) => valueSpan(field)).filter(([start]) => pointers.found.has(start)),
  ];
  const wise = [
    ...needed,
    ...privateSpans,
    ...zeros.filter(([start, end]) => end - start > MAX_ALIGNMENT_BYTES),
  ];
  const pointedTables = new Set(all.map(({ at }) => at).filter((at) => pointers.found.has(at)));
  // Unknown bytes may also be found by lying next to the header, or to something that is pointed to.
  const neighbours = new Set([2 * wordBytes(flavour), ...[...privateSpans, ...zeros].flat()]);
  const isLoose = (span: Span): boolean => !isPointedInto(span) && !span.some((edge) => neighbours.has(edge));
  const loose = unknown.every(([start, end]) => end - start <= MAX_SEARCHED_BYTES)
    ? unknown.filter(isLoose)
    : [];
  return [
    { spans: joined(wise), tables: pointedTables, loose: [] },
    { spans: joined(needed), tables: pointedTables, loose: [] },
    { spans: subtracted(needed, loose), tables: pointedTables, loose },
  ];
}
