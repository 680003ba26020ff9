// The grammar of a file: start, then for each image its layout, metadata and tiles, then the trailer.
import type { Reading } from '../../core/io/reading.js';
import { joinAttachment, readPiece } from './attachments.js';
import { type ChunkFeed, indexedFeed, sequentialFeed, takePayload } from './chunk-feeds.js';
import { readIndex } from './chunk-index.js';
import { type ChunkPlace, ChunkType, checkVersion, isSkippable } from './chunks.js';
import { corrupt, fieldsOf } from './fields.js';
import { type Layout, readLayout, tileCount } from './layout.js';
import type { CodedTile } from './tile-decoder.js';

export interface ArchiveImage {
  layout: Layout;
  metadata: Uint8Array | undefined;
  /** Ask in rising order. Only salvage gives undefined, for a lost tile. */
  readTile(tile: number): Reading<CodedTile | undefined>;
  /** As `readTile`, but it leaves reading and checking the chunk to the caller. */
  locateTile(tile: number): Reading<ChunkPlace | undefined>;
}

export interface Archive {
  /** Known from the first image on. */
  start: { version: number; holdsFile: boolean };
  /** Undefined after the last. Tiles that were not asked for are passed over. */
  nextImage(): Reading<ArchiveImage | undefined>;
  /** Passes over any images that are left. */
  nextTrailer(): Reading<Uint8Array | undefined>;
  /** Passes over the rest, and checks the end of the file. */
  finish(): Reading<number | undefined>;
}

class IntactArchive implements Archive {
  start = { version: 0, holdsFile: false };
  readonly #feed: ChunkFeed;
  #images = 0;
  #nextTile = 0;
  #tileCount = 0;

  constructor(feed: ChunkFeed) {
    this.#feed = feed;
  }

  *nextImage(): Reading<ArchiveImage | undefined> {
    if (this.#images === 0) {
      yield* this.#expect(ChunkType.start);
      this.start = checkVersion(yield* takePayload(this.#feed));
      yield* this.#expect(ChunkType.image);
    }
    yield* this.#skipToTile(this.#tileCount);
    if ((yield* this.#peekType()) !== ChunkType.image) return undefined;
    const fields = fieldsOf(yield* takePayload(this.#feed));
    const layout = readLayout(fields);
    fields.end();
    if (layout.image !== this.#images++) throw corrupt('its images are out of order');
    this.#nextTile = 0;
    this.#tileCount = tileCount(layout);
    const metadata = yield* this.#readAttachment(ChunkType.metadata, layout.image);
    return {
      layout,
      metadata,
      readTile: (tile) => this.#readTile(tile),
      locateTile: (tile) => this.#locateTile(tile),
    };
  }

  *nextTrailer(): Reading<Uint8Array | undefined> {
    while (yield* this.nextImage());
    return yield* this.#readAttachment(ChunkType.trailer, this.#images);
  }

  *finish(): Reading<number | undefined> {
    while (yield* this.nextTrailer());
    const hasDigest = (yield* this.#peekType()) === ChunkType.source;
    const digest = hasDigest ? fieldsOf(yield* takePayload(this.#feed)).word() : undefined;
    yield* this.#expect(ChunkType.index);
    yield* this.#feed.finish();
    return digest;
  }

  *#readTile(tile: number): Reading<CodedTile> {
    yield* this.#enterTile(tile);
    return { tile, ...(yield* this.#feed.take()) };
  }

  *#locateTile(tile: number): Reading<ChunkPlace> {
    yield* this.#enterTile(tile);
    return yield* this.#feed.locate();
  }

  *#enterTile(tile: number): Reading<void> {
    yield* this.#skipToTile(tile);
    yield* this.#expect(ChunkType.tile);
    this.#nextTile++;
  }

  *#skipToTile(tile: number): Reading<void> {
    for (; this.#nextTile < tile; this.#nextTile++) {
      yield* this.#expect(ChunkType.tile);
      yield* this.#feed.skip();
    }
  }

  *#readAttachment(type: string, image: number): Reading<Uint8Array | undefined> {
    const payloads: Uint8Array[] = [];
    while ((yield* this.#peekType()) === type) {
      payloads.push(yield* takePayload(this.#feed));
      const { offset, bytes, total } = readPiece(payloads[payloads.length - 1]);
      if (offset + bytes.length === total) break;
    }
    return joinAttachment(image, payloads);
  }

  *#peekType(): Reading<string> {
    for (;;) {
      const type = yield* this.#feed.peekType();
      if (!isSkippable(type)) return type;
      yield* this.#feed.skip();
    }
  }

  *#expect(type: string): Reading<void> {
    if ((yield* this.#peekType()) !== type) throw corrupt('a chunk is missing or out of place');
  }
}

/** Reads and checks every byte. */
export function sequentialArchive(): Archive {
  return new IntactArchive(sequentialFeed());
}

/** Reads and checks only what is asked for. */
export function* indexedArchive(size: number): Reading<Archive> {
  const places = yield* readIndex(size);
  if (places) return new IntactArchive(indexedFeed(places));
  // The file is not whole. A walk through it throws the error that says what is wrong.
  yield* sequentialArchive().finish();
  throw corrupt('its end is missing');
}
