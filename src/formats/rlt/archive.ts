// The grammar of a file: start, then for each image its layout, metadata and tiles, then the trailer.
import type { Reading } from '../../core/io/reading.js';
import { joinAttachment } from './attachments.js';
import { type ChunkFeed, indexedFeed, sequentialFeed, takePayload } from './chunk-feeds.js';
import { readIndex } from './chunk-index.js';
import { ChunkType, checkVersion, isSkippable } from './chunks.js';
import { corrupt, FieldReader } from './fields.js';
import { type Layout, readLayout, tileCount } from './layout.js';
import type { CodedTile } from './tile-decoder.js';

export interface ArchiveImage {
  layout: Layout;
  metadata: Uint8Array | undefined;
  /** Ask in rising order. Only salvage gives undefined, for a lost tile. */
  readTile(tile: number): Reading<CodedTile | undefined>;
}

export interface Archive {
  /** Undefined after the last. Tiles that were not asked for are passed over. */
  nextImage(): Reading<ArchiveImage | undefined>;
  /** Passes over the rest, checks the end of the file, and returns the trailer. */
  finish(): Reading<Uint8Array | undefined>;
}

class IntactArchive implements Archive {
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
      checkVersion(yield* takePayload(this.#feed));
      yield* this.#expect(ChunkType.image);
    }
    yield* this.#skipToTile(this.#tileCount);
    if ((yield* this.#peekType()) !== ChunkType.image) return undefined;
    const fields = new FieldReader(yield* takePayload(this.#feed));
    const layout = readLayout(fields);
    fields.end();
    if (layout.image !== this.#images++) throw corrupt('its images are out of order');
    this.#nextTile = 0;
    this.#tileCount = tileCount(layout);
    const metadata = yield* this.#readAttachment(ChunkType.metadata, layout.image);
    return { layout, metadata, readTile: (tile) => this.#readTile(tile) };
  }

  *finish(): Reading<Uint8Array | undefined> {
    while (yield* this.nextImage());
    const trailer = yield* this.#readAttachment(ChunkType.trailer, this.#images);
    yield* this.#expect(ChunkType.index);
    yield* this.#feed.finish();
    return trailer;
  }

  *#readTile(tile: number): Reading<CodedTile> {
    yield* this.#skipToTile(tile);
    yield* this.#expect(ChunkType.tile);
    this.#nextTile++;
    return { tile, ...(yield* this.#feed.take()) };
  }

  *#skipToTile(tile: number): Reading<void> {
    for (; this.#nextTile < tile; this.#nextTile++) {
      yield* this.#expect(ChunkType.tile);
      yield* this.#feed.skip();
    }
  }

  *#readAttachment(type: string, image: number): Reading<Uint8Array | undefined> {
    const payloads: Uint8Array[] = [];
    while ((yield* this.#peekType()) === type) payloads.push(yield* takePayload(this.#feed));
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
