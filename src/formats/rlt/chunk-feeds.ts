// Two ways through a file's chunks: reading every byte in order, or stepping by the index.
import { equalBytes } from '../../core/bits/bytes.js';
import { known, type Reading } from '../../core/io/reading.js';
import { IndexBuilder, type IndexEntry } from './chunk-index.js';
import {
  type ChunkHead,
  type ChunkPlace,
  ChunkType,
  checkChunk,
  HEAD_BYTES,
  payloadOf,
  peekChunk,
  storedChecksum,
  truncated,
  typeOf,
} from './chunks.js';
import { corrupt } from './fields.js';
import { type FileRecord, readRecords } from './records.js';
import { readTileAt, type TileBytes } from './tile-decoder.js';

export interface ChunkFeed {
  /** How many tiles the next chunk is known, unread, to consist of. Undefined at the index. */
  peekTiles(): Reading<number | undefined>;
  /** Reads and checks a chunk. */
  open(): Reading<FileRecord[]>;
  /** Reads a chunk of one tile, which the caller will check. */
  take(): Reading<TileBytes>;
  /** Passes a chunk of one tile, which the caller will read and check. */
  locate(): Reading<ChunkPlace>;
  /** Passes a chunk of tiles. */
  skip(): Reading<unknown>;
  /** Passes all chunks but the last unread, if it may and there are any. */
  leapToLast(): boolean;
  /** Call after the last record. */
  finish(): Reading<void>;
}

function openChunk(chunk: Uint8Array, place: ChunkPlace): FileRecord[] {
  checkChunk(chunk, place);
  return [...readRecords(typeOf(chunk), payloadOf(chunk), place.offset)];
}

function tilesAmong(records: FileRecord[]): number {
  return records.every(({ kind }) => kind === 'tile') ? records.length : 0;
}

/** Never looks back further than a chunk's head, so it suits pipes. It checks skipped chunks too. */
export function sequentialFeed(): ChunkFeed {
  const index = new IndexBuilder();
  let next: ChunkHead | undefined;

  function* readWhole(length: number, isTransient = false): Reading<Uint8Array> {
    const bytes = yield { offset: index.offset, length, isTransient };
    if (bytes.length < length) throw truncated(index.offset + bytes.length);
    return bytes;
  }

  function* peek(): Reading<ChunkHead> {
    next ??= peekChunk(yield* readWhole(HEAD_BYTES));
    if (!next) throw corrupt(`no chunk starts at byte ${index.offset}`);
    return next;
  }

  function* read(): Reading<{ place: ChunkPlace; bytes: Uint8Array }> {
    const { type, length } = yield* peek();
    const bytes = yield* readWhole(length, type === ChunkType.tile);
    return { place: { offset: index.offset, length, checksum: storedChecksum(bytes) }, bytes };
  }

  function pass(place: ChunkPlace, tiles: number): ChunkPlace {
    const { type } = next as ChunkHead;
    if (type === (index.version === 1 ? ChunkType.pack : ChunkType.image))
      throw corrupt('a chunk is of another version');
    if (tiles === 1 && type !== ChunkType.tile) throw corrupt('a pack holds one tile alone');
    index.add({ ...place, tiles }, type);
    next = undefined;
    return place;
  }

  function* open(): Reading<FileRecord[]> {
    const { place, bytes } = yield* read();
    const records = openChunk(bytes, place);
    if (records[0]?.kind === 'start') index.version = records[0].version;
    pass(place, tilesAmong(records));
    return records;
  }

  return {
    *peekTiles() {
      const { type } = yield* peek();
      return type === ChunkType.index ? undefined : Number(type === ChunkType.tile);
    },
    open,
    *take() {
      const { place, bytes } = yield* read();
      return { place: pass(place, 1), bytes };
    },
    *locate() {
      const { length } = yield* peek();
      const last = yield { offset: index.offset + length - 4, length: 4 };
      if (last.length < 4) yield* readWhole(length);
      return pass({ offset: index.offset, length, checksum: storedChecksum(last) }, 1);
    },
    skip: open,
    leapToLast: () => false,
    *finish() {
      const expected = index.closingBytes();
      if (expected.length > 0 && !equalBytes(yield* readWhole(expected.length), expected))
        throw corrupt('its index does not match its chunks');
      const extra = yield { offset: index.offset + expected.length, length: 1 };
      if (extra.length > 0)
        throw corrupt(`other bytes follow its end at byte ${index.offset + expected.length}`);
    },
  };
}

/** Reads only the chunks that are opened or taken. */
export function indexedFeed(places: (IndexEntry & ChunkPlace)[]): ChunkFeed {
  let next = 0;
  return {
    peekTiles: () => known(places[next]?.tiles),
    *open() {
      const place = places[next++];
      const records = openChunk(yield { offset: place.offset, length: place.length }, place);
      if (tilesAmong(records) !== place.tiles) throw corrupt('its index does not match its chunks');
      return records;
    },
    take: () => readTileAt(places[next++]),
    locate: () => known(places[next++]),
    skip: () => known(next++),
    leapToLast() {
      if (next >= places.length - 1) return false;
      next = places.length - 1;
      return true;
    },
    finish() {
      if (next < places.length) throw corrupt('chunks follow its end');
      return known(undefined);
    },
  };
}
