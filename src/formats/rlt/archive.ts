// The grammar of a file: start, then for each image its layout, metadata and tiles, then the trailer and the end.
import type { Reading } from '../../core/io/reading.js';
import { type Attachment, AttachmentReader } from './attachments.js';
import { type ChunkFeed, indexedFeed, sequentialFeed } from './chunk-feeds.js';
import { readIndex } from './chunk-index.js';
import { HEAD_BYTES, peekChunk } from './chunks.js';
import { corrupt } from './fields.js';
import { type Layout, tileCount } from './layout.js';
import type { FileRecord, Start, TileRecord } from './records.js';
import { type CodedTile, checkTilePlace, contentPlace, type TilePlace } from './tile-decoder.js';

export interface ArchiveImage {
  layout: Layout;
  metadata: Attachment | undefined;
  /** Ask in rising order. Only salvage gives undefined, for a lost tile. */
  readTile(tile: number): Reading<CodedTile | undefined>;
  /** As `readTile`, but it leaves the reading to the caller. */
  locateTile(tile: number): Reading<TilePlace | undefined>;
}

export interface Archive {
  /** Known from the first image on. */
  start: Start;
  /** Undefined after the last. Tiles that were not asked for are passed over. */
  nextImage(): Reading<ArchiveImage | undefined>;
  /** Passes over any images that are left. */
  nextTrailer(): Reading<Attachment | undefined>;
  /** Passes over the rest, checks the end of the file, and gives the digest of the source. */
  finish(): Reading<number | undefined>;
}

const outOfPlace = (): Error => corrupt('a chunk is missing or out of place');

class IntactArchive implements Archive {
  start = { version: 0, holdsFile: false };
  readonly #feed: ChunkFeed;
  readonly #attachments = new AttachmentReader();
  /** What is left of the chunk that was opened last, with the next record at the end. */
  #records: FileRecord[] = [];
  #layout: Layout | undefined;
  #images = 0;
  #trailers = 0;
  /** Whoever reads the trailer must learn if some of it is out of place. */
  #isTrailerWanted = false;
  #nextTile = 0;

  constructor(feed: ChunkFeed) {
    this.#feed = feed;
  }

  *nextImage(): Reading<ArchiveImage | undefined> {
    if (this.#layout) yield* this.#skipToTile(tileCount(this.#layout));
    else this.start = (yield* this.#takeIf('start')) ?? this.start;
    const layout = (yield* this.#takeIf('image'))?.layout;
    if (this.start.version === 0 || (!layout && !this.#layout)) throw outOfPlace();
    if (!layout) return undefined;
    const isInOrder = layout.auxiliary ? this.#layout : !this.#layout?.auxiliary;
    if (layout.image !== this.#images++ || !isInOrder || this.#trailers > 0)
      throw corrupt('its images are out of order');
    if (this.start.version === 1 && (layout.float || layout.auxiliary))
      throw corrupt('its kind of sample is not possible');
    this.#layout = layout;
    this.#nextTile = 0;
    return {
      layout,
      metadata: yield* this.#readAttachment(false, layout.image),
      readTile: (tile) => this.#readTile(tile),
      locateTile: (tile) => this.#locateTile(tile),
    };
  }

  *nextTrailer(): Reading<Attachment | undefined> {
    this.#isTrailerWanted = true;
    while (yield* this.nextImage());
    const trailer = yield* this.#readAttachment(true, this.#images);
    if (trailer) this.#trailers++;
    return trailer;
  }

  *finish(): Reading<number | undefined> {
    if (this.start.version > 1 && !this.#isTrailerWanted && this.#feed.leapToLast()) {
      const last = (yield* this.#feed.open()).pop();
      if (last?.kind !== 'end') throw outOfPlace();
      return last.digest;
    }
    while (yield* this.nextTrailer());
    const end = yield* this.#takeIf('end');
    const isWhole =
      this.start.version === 1
        ? !(yield* this.#peek()) && (yield* this.#feed.peekTiles()) === undefined
        : end?.images === this.#images &&
          end.pieces === this.#attachments.serial &&
          end.trailers === this.#trailers;
    if (!isWhole) throw outOfPlace();
    yield* this.#feed.finish();
    return end?.digest;
  }

  *#readTile(tile: number): Reading<CodedTile> {
    const packed = yield* this.#enterTile(tile);
    return {
      tile,
      ...(packed ? { place: contentPlace(packed), bytes: packed.bytes } : yield* this.#feed.take()),
    };
  }

  *#locateTile(tile: number): Reading<TilePlace> {
    const packed = yield* this.#enterTile(tile);
    return packed ? contentPlace(packed) : yield* this.#feed.locate();
  }

  /** Undefined where the tile is all of the next chunk. */
  *#enterTile(tile: number): Reading<TileRecord | undefined> {
    yield* this.#skipToTile(tile);
    this.#nextTile++;
    if (!(yield* this.#peek())) {
      const tiles = yield* this.#feed.peekTiles();
      if (tiles === 1) return undefined;
      if (tiles) this.#records = (yield* this.#feed.open()).reverse();
    }
    return checkTilePlace(this.#records.pop(), this.#layout as Layout, tile);
  }

  *#skipToTile(tile: number): Reading<void> {
    while (this.#nextTile < tile) {
      const unread = (yield* this.#peek()) ? 0 : yield* this.#feed.peekTiles();
      if (unread && this.#nextTile + unread <= tile) {
        yield* this.#feed.skip();
        this.#nextTile += unread;
      } else {
        yield* this.#enterTile(this.#nextTile);
      }
    }
  }

  *#readAttachment(isTrailer: boolean, owner: number): Reading<Attachment | undefined> {
    for (let isBegun = false; ; isBegun = true) {
      const record = yield* this.#peek();
      const isNext = record?.kind === 'part' || (record?.kind === 'piece' && !isBegun);
      if (!isNext && !isBegun) return undefined;
      const isInOrder =
        isNext &&
        (record.kind === 'part'
          ? record.position > 0 === isBegun
          : record.serial === this.#attachments.serial);
      if (!isInOrder || record.isTrailer !== isTrailer || record.owner !== owner)
        throw corrupt('part of its metadata is missing');
      this.#records.pop();
      const attachment = this.#attachments.add(record);
      if (attachment) return attachment;
    }
  }

  /** The next record. Undefined before the index, and before a chunk that is known to hold only tiles. */
  *#peek(): Reading<FileRecord | undefined> {
    while (this.#records.length === 0 && (yield* this.#feed.peekTiles()) === 0)
      this.#records = (yield* this.#feed.open()).reverse();
    return this.#records[this.#records.length - 1];
  }

  *#takeIf<Kind extends FileRecord['kind']>(kind: Kind): Reading<(FileRecord & { kind: Kind }) | undefined> {
    return (yield* this.#peek())?.kind === kind
      ? (this.#records.pop() as FileRecord & { kind: Kind })
      : undefined;
  }
}

/** Reads and checks every byte. */
export function sequentialArchive(): Archive {
  return new IntactArchive(sequentialFeed());
}

/** Reads and checks only what is asked for. */
export function* indexedArchive(size: number): Reading<Archive> {
  if (peekChunk(yield { offset: 0, length: HEAD_BYTES })?.length === size) return sequentialArchive();
  const places = yield* readIndex(size);
  if (places) return new IntactArchive(indexedFeed(places));
  // The file is not whole. A walk through it throws the error that says what is wrong.
  yield* sequentialArchive().finish();
  throw corrupt('its end is missing');
}
