// Gives a file back with its strips or tiles compressed anew. All else is as it was, except that the
// standard directories may move to make room.
import { describeShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { Spool } from '../../core/io/spool.js';
import type { FormatWriter, WriteContext } from '../format.js';
import { damagedMetadata, type Metadata } from '../metadata.js';
import { stretchEnd } from '../placement/kept.js';
import { Patchwork } from '../placement/patchwork.js';
import { findAnchors, valueSpan, withNested } from './anchors.js';
import { directoriesOf, readFileHeader } from './chains.js';
import { chunkSpans, readCloudLayout } from './chunk-order.js';
import type { Chunks } from './chunks.js';
import type { Table } from './directory.js';
import { EncodedPage } from './encoded-page.js';
import { JoinedOutput } from './joined-output.js';
import { describePage, plainBytes } from './page.js';
import { unpackPage } from './page-metadata.js';
import type { Contents, RecodedPage } from './parts.js';
import { planFile } from './plan.js';
import { withCompression } from './retag.js';
import { joined, type Span, subtracted } from './spans.js';
import { LIST_TAGS, withoutTags } from './tags.js';
import { type FileFacts, mostSourceBytes } from './variant.js';

export class Rewriter implements FormatWriter {
  readonly #sink: ByteSink;
  readonly #context: WriteContext;
  readonly #skeleton = new Spool();
  readonly #chunks = new Spool();
  readonly #kept: Span[] = [];
  /** Without their tags, which are read again at the end. A file may have a great many. */
  readonly #pages = new Map<number, Pick<RecodedPage, 'encoded' | 'order'>>();
  /** Where the samples were, in a file that was kept byte for byte. */
  readonly #oldChunks: Chunks[] = [];
  #facts: FileFacts | undefined;
  #keepsCompression = true;
  #accounted = 0;

  constructor(sink: ByteSink, context: WriteContext) {
    this.#sink = sink;
    this.#context = context;
  }

  beginImage: FormatWriter['beginImage'] = async (shape, metadata) => {
    const source = metadata && unpackPage(metadata).source;
    if (!source || describeShape(source.page.shape) !== describeShape(shape) || this.#pages.has(source.at))
      throw damagedMetadata();
    await this.addTrailer(metadata);
    this.#facts ??= source.file;
    const { order, chunks } = source;
    if (chunks) this.#oldChunks.push(chunks);
    const tags = withCompression(source.tags, this.#context.tiffCompression);
    const encoded = new EncodedPage(
      describePage(tags, source.page.bigEndian),
      this.#chunks,
      order.absent,
      order.sharesChunks,
    );
    this.#keepsCompression &&= tags === source.tags;
    this.#pages.set(source.at, { encoded, order });
    this.#accounted += encoded.page.chunkCount * (plainBytes(encoded.page, 0) + 256);
    return encoded.writer();
  };

  async addTrailer({ kept = [] }: Metadata): Promise<void> {
    const file = new Patchwork(this.#skeleton);
    await file.makeSeekable();
    await file.keep(kept);
    for (const stretch of kept) {
      // Repeated stretches are the padding within strips and tiles.
      if (!stretch.repeat) this.#kept.push([stretch.offset, stretchEnd(stretch)]);
      this.#accounted += stretch.bytes.length;
    }
  }

  async finish(): Promise<undefined> {
    const { contents, kept } = await this.#gather();
    const { type, notify } = this.#context;
    const choices = await findAnchors(contents.skeleton, contents.header, kept, contents.tables);
    const flavour = { bigEndian: contents.header.bigEndian, big: contents.header.big || type === 'bigtiff' };
    const sourceSize = this.#keepsCompression && !this.#facts?.dropped.length ? this.#facts?.size : undefined;
    const parts = await planFile(contents, choices, flavour, sourceSize, notify);
    const output = new JoinedOutput(this.#sink);
    for (const part of parts) {
      await output.copy(undefined, 0, part.at - output.position);
      await part.write(output);
    }
    await output.flush();
    return undefined;
  }

  async close(): Promise<void> {
    for (const { encoded } of this.#pages.values()) await encoded.close();
    await this.#skeleton.close();
    await this.#chunks.close();
  }

  /** Reads the directories again, from the bytes that were kept. `kept` is without those that are made anew. */
  async #gather(): Promise<{ contents: Contents; kept: Span[] }> {
    const size = Math.max(this.#facts?.size ?? 0, this.#skeleton.size);
    if (size > mostSourceBytes(this.#accounted)) throw damagedMetadata();
    const skeleton: ByteSource = {
      size,
      read: async (offset, target) => {
        await this.#skeleton.read(offset, target.fill(0));
        return Math.max(0, Math.min(target.length, size - offset));
      },
      makeSeekable: async () => size,
      close: async () => {},
    };
    const header = await readFileHeader(skeleton);
    const cloud = await readCloudLayout(skeleton, header);
    const contents: Contents = {
      header,
      cloud,
      skeleton,
      chunks: this.#chunks,
      tables: [],
      pages: new Map(),
      dropped: new Map(),
    };
    const droppedPlaces = new Set(this.#facts?.dropped);
    const madeAnew: Span[][] = [[[0, header.bytes.length], ...(cloud ? [cloud.span] : [])]];
    const unused: Span[][] = [];
    madeAnew.push((await chunkSpans(skeleton, this.#oldChunks, cloud)).flat());
    for await (const table of directoriesOf(skeleton, header, () => {})) {
      const page = this.#pages.get(table.at);
      if (droppedPlaces.has(table.at)) {
        contents.dropped.set(table.at, table.next);
        unused.push(withNested(table).flatMap(spansOf));
        continue;
      }
      contents.tables.push(table);
      if (!page) continue;
      const tags = withoutTags(withCompression(table.tags, this.#context.tiffCompression), LIST_TAGS);
      const gone = [...table.tags].filter(([tag]) => !tags.has(tag));
      contents.pages.set(table.at, {
        ...page,
        tags,
        lists: new Map(gone.filter(([tag]) => LIST_TAGS.includes(tag))),
      });
      unused.push(gone.map(([, field]) => valueSpan(field)));
      table.tags = tags;
    }
    if (contents.pages.size !== this.#pages.size) throw damagedMetadata();
    return { contents, kept: subtracted(joined(this.#kept), [...madeAnew, ...unused].flat()) };
  }
}

const spansOf = ({ at, length, tags }: Table): Span[] => [
  [at, at + length],
  ...[...tags.values()].map(valueSpan),
];
