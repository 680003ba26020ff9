// The parts of a file whose strips or tiles were compressed anew, and their bytes once each has a place.
import type { ByteSource } from '../../core/io/byte-source.js';
import { bufferOf, readExactly } from '../bytes.js';
import { type Anchors, withNested } from './anchors.js';
import type { Part } from './arrange.js';
import type { FileHeader } from './chains.js';
import { type ChunkOrder, type CloudLayout, FRAME_BYTES } from './chunk-order.js';
import { type Flavour, offsetType, reordered, type Table, tableBytes, wordBytes } from './directory.js';
import { encodeEntry, encodeFileHeader, encodeTable, pointerField } from './encode-directory.js';
import type { EncodedPage } from './encoded-page.js';
import type { JoinedOutput } from './joined-output.js';
import { listField } from './retag.js';
import { isMask } from './roles.js';
import { countBefore, type Span, subtracted } from './spans.js';
import {
  BYTE_COUNT_TAGS,
  type Directory,
  type Field,
  numberField,
  numbersOf,
  OFFSET_TAGS,
  TAG,
} from './tags.js';

export interface RecodedPage {
  encoded: EncodedPage;
  order: ChunkOrder;
  tags: Directory;
  /** Those of its lists, which `tags` is without. */
  lists: Directory;
}

export interface Contents {
  header: FileHeader;
  cloud: CloudLayout | undefined;
  /** The source without its strips and tiles, and the new ones. */
  skeleton: ByteSource;
  chunks: ByteSource;
  tables: Table[];
  /** Both by the old place of the directory. A directory that is left out has the one that followed it. */
  pages: Map<number, RecodedPage>;
  dropped: Map<number, number>;
}

export interface PlacedPart extends Part {
  /** Where it goes. */
  at: number;
  /** Parts are wanted in the order of these. */
  rank: number[];
  write(output: JoinedOutput): Promise<void>;
}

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

  #add(
    length: number,
    rank: number[],
    write: PlacedPart['write'],
    fixedAt?: number,
    isAligned = true,
  ): PlacedPart {
    const part = { length, isAligned, rank, write, at: fixedAt ?? 0 };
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
    return this.#tables.get(link)?.at ?? link;
  }

  #addTable(table: Table, stays: Set<number>, isPage: boolean): void {
    if (this.#tables.has(table.at)) return;
    const flavour = this.#flavour;
    const page = isPage ? this.#contents.pages.get(table.at) : undefined;
    // A field is made when its entry is measured, and again when every part has its place.
    const fields = new Map(
      [...(page?.tags ?? table.tags)].map(([tag, field]): [number, () => Field] => [tag, () => field]),
    );
    const changing = new Map<number, () => Field>(page && this.#addChunks(page));
    for (const [tag, nested] of table.nested) {
      const { type } = table.tags.get(tag) as Field;
      const pointer = (): Field => pointerField(tag, this.#follow(nested.at), flavour);
      changing.set(tag, flavour.big || ![4, 13].includes(type) ? pointer : () => ({ ...pointer(), type }));
    }
    const subIfds = isPage ? table.tags.get(TAG.subIfds) : undefined;
    const children = numbersOf(subIfds).filter((at) => !this.#contents.dropped.has(at));
    if (subIfds) fields.delete(TAG.subIfds);
    if (subIfds && children.length > 0) {
      const type = flavour.big
        ? pointerField(TAG.subIfds, 0, flavour).type
        : subIfds.type === 13
          ? 13
          : offsetType(flavour);
      changing.set(TAG.subIfds, () => ({
        ...numberField(
          type,
          children.map((at) => this.#follow(at) % 2 ** (flavour.big ? 53 : 32)),
        ),
        at: subIfds.at,
      }));
    }

    const entries = [...new Map([...fields, ...changing])].map(([tag, make]): [number, () => Uint8Array] => {
      const { verbatim } = make();
      if (verbatim && flavour.big === this.#contents.header.big) return [tag, () => verbatim];
      const value = this.#addValue(make, table.at, changing.has(tag));
      return [tag, () => encodeEntry(tag, make(), flavour, () => value.at)];
    });
    for (const [tag, entry] of this.#straysOf(table)) entries.push([tag, () => entry]);
    entries.sort(([a], [b]) => a - b);
    const encode = (): Uint8Array =>
      encodeTable(
        entries.map(([, entry]) => entry()),
        isPage ? this.#follow(table.next) : table.next,
        flavour,
      );
    const fixedAt = stays.has(table.at) ? table.at : undefined;
    this.#tables.set(
      table.at,
      this.#add(tableBytes(entries.length, flavour), [table.at], (output) => output.add(encode()), fixedAt),
    );
    for (const nested of table.nested.values()) this.#addTable(nested, stays, false);
  }

  #addValue(make: () => Field, tableAt: number, changes: boolean): { at: number } {
    const {
      at,
      bytes: { length },
    } = make();
    if (length <= wordBytes(this.#flavour)) return { at: 0 };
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

  /** Returns the two lists. */
  #addChunks({ encoded, order, tags, lists }: RecodedPage): [number, () => Field][] {
    const { chunks, cloud, pages } = this.#contents;
    const { page, offsets, byteCounts } = encoded;
    const frame = cloud?.isFramed ? FRAME_BYTES : 0;
    const isImageOfMask = ({ encoded: { page: other }, tags: otherTags }: RecodedPage): boolean =>
      !isMask(otherTags) &&
      other.shape.width === page.shape.width &&
      other.shape.height === page.shape.height;
    const image = cloud?.masksAlternate && isMask(tags) ? [...pages.values()].find(isImageOfMask) : undefined;
    const perPlane = page.chunkCount / page.planes;
    const shared = new Map<number, PlacedPart>();
    const parts = offsets.map((offset, index) => {
      const length = byteCounts[index];
      if (length === 0) return undefined;
      const rank = [
        (image?.order ?? order).position,
        order.bandsAlternate ? index % perPlane : index,
        image ? Infinity : index,
      ];
      async function write(output: JoinedOutput): Promise<void> {
        const leader = Buffer.alloc(frame);
        if (frame) leader.writeUInt32LE(length % 2 ** 32);
        await output.add(leader);
        await output.copy(chunks, offset, length);
        // A chunk shorter than its trailer repeats the end of its leader too.
        const tail = bufferOf(
          await readExactly(chunks, offset + Math.max(0, length - frame), Math.min(length, frame)),
        );
        await output.add(Buffer.concat([leader.subarray(tail.length), tail]));
      }
      shared.set(offset, shared.get(offset) ?? this.#add(length + 2 * frame, rank, write, undefined, false));
      return shared.get(offset);
    });
    const tagOf = ([strips, tiles]: number[]): number =>
      lists.has(tiles) || (page.tiled && !lists.has(strips)) ? tiles : strips;
    const [offsetTag, countTag] = [tagOf(OFFSET_TAGS), tagOf(BYTE_COUNT_TAGS)];
    const largest = byteCounts.reduce((most, count) => Math.max(most, count), 0);
    const places = (): number[] => parts.map((part) => (part ? part.at + frame : 0));
    return [
      [
        offsetTag,
        () =>
          listField(lists.get(offsetTag), places(), 2 ** (8 * wordBytes(this.#flavour) - 1), this.#flavour),
      ],
      [countTag, () => listField(lists.get(countTag), byteCounts, largest, this.#flavour)],
    ];
  }
}
