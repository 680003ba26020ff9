// The parts of a file whose strips or tiles were compressed anew, and their bytes once each has a place.
import { type Anchors, withNested } from './anchors.js';
import { type Flavour, reordered, type Table, tableBytes, wordBytes } from './directory.js';
import { encodeEntry, encodeFileHeader, encodeTable } from './encode-directory.js';
import { type Contents, chunkParts, type PlacedPart } from './parts.js';
import { countBefore, type Span, subtracted } from './spans.js';
import { type Field, numberField, numbersOf, TAG, TYPE } from './tags.js';

export class Blueprint {
  readonly fixed: PlacedPart[] = [];
  readonly movable: PlacedPart[] = [];
  readonly #contents: Contents;
  readonly #flavour: Flavour;
  readonly #anchored: Span[];
  /** Each by its old place. Directories often share a value. */
  readonly #tables = new Map<number, PlacedPart>();
  readonly #values = new Map<string, PlacedPart>();

  /** `flavour` is the source's, or else BigTIFF in place of classic. */
  constructor(contents: Contents, anchors: Anchors, flavour: Flavour) {
    this.#contents = contents;
    this.#flavour = flavour;
    const { header, cloud, skeleton, tables } = contents;
    const headerBytes = 2 * wordBytes(flavour);
    const promise = cloud ? [cloud.span] : [];
    const staying: Table[] = [];
    for (const table of tables.flatMap(withNested).sort((a, b) => a.at - b.at)) {
      const last = staying.at(-1);
      const isClear = table.at >= (last ? last.at + last.length : headerBytes);
      if (anchors.tables.has(table.at) && isClear && this.#lengthOf(table) <= table.length)
        staying.push(table);
    }
    this.#anchored = subtracted(anchors.spans, [
      [0, headerBytes],
      ...promise,
      ...staying.map(({ at, length }): Span => [at, at + length]),
    ]);

    this.#add(
      headerBytes,
      [0],
      (output) => output.add(encodeFileHeader(flavour, this.#follow(header.first))),
      0,
    );
    for (const [start, end] of [...promise, ...anchors.loose])
      this.#add(end - start, [start], (output) => output.copy(skeleton, start, end - start));
    for (const [start, end] of this.#anchored)
      this.#add(end - start, [start], (output) => output.copy(skeleton, start, end - start), start);
    const stays = new Set(staying.map(({ at }) => at));
    for (const table of tables) this.#addTable(table, stays, true);
    this.movable.sort((a, b) =>
      a.rank.reduce((order, each, index) => order || each - (b.rank[index] ?? 0), 0),
    );
  }

  #add(length: number, rank: number[], write: PlacedPart['write'], fixedAt?: number): PlacedPart {
    const part = { length, isAligned: true, rank, write, at: fixedAt ?? 0 };
    (fixedAt === undefined ? this.movable : this.fixed).push(part);
    return part;
  }

  #straysOf({ strays }: Table): Table['strays'] {
    return this.#flavour.big === this.#contents.header.big ? strays : [];
  }

  #lengthOf(table: Table): number {
    const page = this.#contents.pages.get(table.at);
    return tableBytes(
      (page ? page.tags.size + 2 : table.tags.size) + this.#straysOf(table).length,
      this.#flavour,
    );
  }

  /** The new place of the directory that was at `at`, or of the first after it that is kept. */
  #follow(at: number): number {
    const { dropped } = this.#contents;
    let link = at;
    for (let steps = 0; dropped.has(link); steps++)
      link = steps < dropped.size ? (dropped.get(link) as number) : 0;
    const canBeWritten = Number.isSafeInteger(link) && link >= 0 && (this.#flavour.big || link < 2 ** 32);
    return this.#tables.get(link)?.at ?? (canBeWritten ? link : 0);
  }

  /** The field that points to the directories that were at `targets`. */
  #links({ type, at }: Field, targets: number[]): Field {
    const [plain, marked] = this.#flavour.big ? [TYPE.long8, TYPE.ifd8] : [TYPE.long, TYPE.ifd];
    const isMarked = type === TYPE.ifd || type === TYPE.ifd8;
    return {
      ...numberField(
        isMarked ? marked : plain,
        targets.map((target) => this.#follow(target)),
      ),
      at,
    };
  }

  #addTable(table: Table, stays: Set<number>, isPage: boolean): void {
    if (this.#tables.has(table.at)) return;
    const flavour = this.#flavour;
    const page = isPage ? this.#contents.pages.get(table.at) : undefined;
    const chunks = page && chunkParts(page, this.#contents, flavour);
    for (const part of chunks?.parts ?? []) this.movable.push(part);
    // These are made when they are measured, and again when every part has its place.
    const changing = new Map(chunks?.lists);
    for (const [tag, nested] of table.nested)
      changing.set(tag, () => this.#links(table.tags.get(tag) as Field, [nested.at]));
    const subIfds = isPage ? table.tags.get(TAG.subIfds) : undefined;
    const children = numbersOf(subIfds).filter((at) => !this.#contents.dropped.has(at));
    if (subIfds && children.length > 0) changing.set(TAG.subIfds, () => this.#links(subIfds, children));

    const fieldOf = (tag: number): Field => changing.get(tag)?.() ?? (table.tags.get(tag) as Field);
    const verbatimOf = ({ verbatim }: Field): Uint8Array | undefined =>
      flavour.big === this.#contents.header.big ? verbatim : undefined;
    const unchanged = [...table.tags.keys()].filter((tag) => !subIfds || tag !== TAG.subIfds);
    const tags = [...new Set([...unchanged, ...changing.keys()])];
    const values = tags.map((tag) =>
      verbatimOf(fieldOf(tag)) ? undefined : this.#addValue(() => fieldOf(tag), table.at, changing.has(tag)),
    );
    const write: PlacedPart['write'] = (output) => {
      const entries = tags.map((tag, index): [number, Uint8Array] => {
        const field = fieldOf(tag);
        return [tag, verbatimOf(field) ?? encodeEntry(tag, field, flavour, () => values[index]?.at ?? 0)];
      });
      const sorted = [...entries, ...this.#straysOf(table)]
        .sort(([a], [b]) => a - b)
        .map(([, entry]) => entry);
      return output.add(encodeTable(sorted, this.#follow(table.next), flavour));
    };
    const length = tableBytes(tags.length + this.#straysOf(table).length, flavour);
    this.#tables.set(
      table.at,
      this.#add(length, [table.at], write, stays.has(table.at) ? table.at : undefined),
    );
    for (const nested of table.nested.values()) this.#addTable(nested, stays, false);
  }

  #addValue(make: () => Field, tableAt: number, changes: boolean): { at: number } | undefined {
    const {
      at,
      bytes: { length },
    } = make();
    if (length <= wordBytes(this.#flavour)) return undefined;
    const add = (): PlacedPart =>
      this.#add(length, at ? [at] : [tableAt, 1], (output) => output.add(reordered(make(), this.#flavour)));
    if (changes || at === undefined) return add();
    const spans = this.#anchored;
    const around = spans[countBefore(spans.length, (index) => spans[index][1] <= at)];
    if (around && around[0] <= at && at + length <= around[1]) return { at };
    const key = `${at}+${length}`;
    this.#values.set(key, this.#values.get(key) ?? add());
    return this.#values.get(key) as PlacedPart;
  }
}
