// Puts records into chunks. Small ones share a pack, and so its frame and its entry in the index.
import { ByteBuilder } from '../../core/bits/byte-builder.js';
import { concatBytes, varints, wordBytes } from '../../core/bits/bytes.js';
import { RiceletError } from '../../core/errors.js';
import type { Piece } from './attachments.js';
import type { IndexEntry } from './chunk-index.js';
import {
  ChunkType,
  FORMAT_VERSION,
  FRAME_BYTES,
  HEAD_BYTES,
  makeChunk,
  sealChunk,
  storedChecksum,
} from './chunks.js';
import { type Layout, sameLayout, shortLayout, tileCount } from './layout.js';
import {
  bindDigest,
  type Counts,
  Flag,
  MAX_ATTACHMENT_BYTES,
  MAX_PIECE_BYTES,
  placeBytes,
  Tag,
} from './records.js';

/** Beyond this, a frame and an index are under half a percent. */
const PACK_BYTES = 2 ** 14;
/** Tiles of one image share a pack only where they are tiny, so that damage and reading a region stay local. */
const SHARED_TILE_BYTES = 2 ** 10;
const SHARED_PACK_BYTES = 2 ** 12;

let scratch: ByteBuilder | undefined;

interface Pack {
  type: string;
  parts: Uint8Array[];
  length: number;
  records: number;
  tiles: number;
  /** The latest that it has given. */
  layout?: Layout;
  /** Makes a chunk of its latest tile. */
  loneTile?(): Uint8Array;
}

function tileFields(layout: Layout, tile: number, digest: number): number[] {
  return [...placeBytes(layout, tile), ...wordBytes(digest)];
}

/** Each method gives the chunks that it has finished, which are valid until the next call. */
export class RecordWriter {
  readonly counts: Counts;
  readonly #note: (entry: IndexEntry) => void;
  #pack: Pack | undefined;

  constructor(note: (entry: IndexEntry) => void, counts: Counts = { images: 0, pieces: 0, trailers: 0 }) {
    this.#note = note;
    this.counts = { ...counts };
  }

  start(holdsFile: boolean): void {
    this.#open(ChunkType.start, [FORMAT_VERSION, Number(holdsFile)]).records++;
  }

  image(layout: Layout): Uint8Array[] {
    const done = this.#makeRoom(0, PACK_BYTES);
    const previous = this.#pack?.layout;
    const { form, fields } = shortLayout(layout);
    const isSame = previous && sameLayout({ ...previous, image: layout.image }, layout);
    this.#add(isSame ? [Tag.image | Flag.sameLayout] : [Tag.image | (form << 2), ...fields]).layout = layout;
    this.counts.images++;
    return done;
  }

  piece({ isFresh, plainLength, bytes }: Piece, isTrailer: boolean): Uint8Array[] {
    const done = this.#makeRoom(bytes.length, PACK_BYTES);
    const flags =
      (isTrailer ? Flag.trailer : 0) | (isFresh ? Flag.fresh : 0) | (plainLength ? Flag.coded : 0);
    this.#add([Tag.piece | flags, ...varints(bytes.length)], bytes, plainLength ? varints(plainLength) : []);
    this.counts.pieces++;
    if (isTrailer) this.counts.trailers++;
    return done;
  }

  /** For an attachment that is too long for a piece. */
  *parts(bytes: Uint8Array, isTrailer: boolean): Generator<Uint8Array> {
    if (bytes.length > MAX_ATTACHMENT_BYTES)
      throw new RiceletError(
        'LIMIT_EXCEEDED',
        'The file has over 2 GiB of data beside its images. Split it first.',
      );
    yield* this.flush();
    const type = isTrailer ? ChunkType.trailer : ChunkType.metadata;
    const owner = isTrailer ? this.counts.images : this.counts.images - 1;
    for (let at = 0; at < bytes.length; at += MAX_PIECE_BYTES)
      yield this.#enter(
        makeChunk(type, varints(owner, bytes.length, at), bytes.subarray(at, at + MAX_PIECE_BYTES)),
        0,
      );
    if (isTrailer) this.counts.trailers++;
  }

  /** `content` lies in a kernel's memory, with room for a frame around it. */
  tile(layout: Layout, tile: number, digest: number, content: Uint8Array): Uint8Array[] {
    const isSole = tileCount(layout) === 1;
    if (content.length > (isSole ? PACK_BYTES : SHARED_TILE_BYTES))
      return [this.#tileChunk(layout, tile, digest, content)];
    const done = this.#makeRoom(content.length, isSole ? PACK_BYTES : SHARED_PACK_BYTES);
    const head = this.#pack?.layout ? [Tag.tile] : [Tag.tile | Flag.placed, ...placeBytes(layout, tile)];
    const pack = this.#add(
      [...head, ...wordBytes(bindDigest(digest, layout, tile)), ...varints(content.length)],
      content,
    );
    pack.layout = layout;
    pack.tiles++;
    const copy = pack.parts[pack.parts.length - 1];
    pack.loneTile = () => makeChunk(ChunkType.tile, tileFields(layout, tile, digest), copy);
    return done;
  }

  end(digest: number | undefined): Uint8Array[] {
    // A reader of one region fetches the last chunk too.
    const done = this.#makeRoom(0, 2 * PACK_BYTES);
    this.#add(digest === undefined ? [Tag.end] : [Tag.end | Flag.digest, ...wordBytes(digest)]);
    return [...done, ...this.flush()];
  }

  flush(): Uint8Array[] {
    const pack = this.#pack;
    if (!pack) return [];
    this.#pack = undefined;
    // The index promises that one tile alone is in a tile chunk, which is also shorter.
    if (pack.records === 1 && pack.loneTile) return [this.#enter(pack.loneTile(), 1)];
    const chunk = concatBytes([new Uint8Array(HEAD_BYTES), ...pack.parts, new Uint8Array(4)]);
    return [this.#enter(sealChunk(pack.type, chunk), pack.tiles === pack.records ? pack.tiles : 0)];
  }

  #tileChunk(layout: Layout, tile: number, digest: number, content: Uint8Array): Uint8Array {
    const [before] = this.flush();
    const fields = tileFields(layout, tile, digest);
    const start = content.byteOffset - fields.length - HEAD_BYTES;
    const chunk = new Uint8Array(content.buffer, start, FRAME_BYTES + fields.length + content.length);
    chunk.set(fields, HEAD_BYTES);
    this.#enter(sealChunk(ChunkType.tile, chunk), 1);
    if (!before) return chunk;
    // They go out as one, since other work may use the kernel while the first is being written.
    scratch ??= new ByteBuilder();
    scratch.clear();
    scratch.add(before);
    scratch.add(chunk);
    return scratch.bytes;
  }

  #makeRoom(length: number, limit: number): Uint8Array[] {
    return this.#pack && this.#pack.length + length > limit ? this.flush() : [];
  }

  #open(type: string, head: number[]): Pack {
    this.#pack = { type, parts: [Uint8Array.from(head)], length: head.length, records: 0, tiles: 0 };
    return this.#pack;
  }

  #add(...fields: ArrayLike<number>[]): Pack {
    const { images, pieces, trailers } = this.counts;
    const pack = this.#pack ?? this.#open(ChunkType.pack, varints(images, pieces, trailers));
    for (const field of fields) {
      pack.parts.push(new Uint8Array(field));
      pack.length += field.length;
    }
    pack.records++;
    return pack;
  }

  #enter(chunk: Uint8Array, tiles: number): Uint8Array {
    this.#note({ tiles, length: chunk.length, checksum: storedChecksum(chunk) });
    return chunk;
  }
}
