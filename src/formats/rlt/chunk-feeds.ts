// Two ways through a file's chunks: reading every byte in order, or stepping by the index.
import { equalBytes } from '../../core/bits/bytes.js';
import { known, type Reading } from '../../core/io/reading.js';
import { IndexBuilder } from './chunk-index.js';
import {
  type ChunkPlace,
  ChunkType,
  HEAD_BYTES,
  openChunk,
  peekChunk,
  storedChecksum,
  truncated,
} from './chunks.js';
import { corrupt } from './fields.js';

export interface ReadChunk {
  place: ChunkPlace;
  /** Not yet checked against `place`. */
  chunk: Uint8Array;
}

export interface ChunkFeed {
  /** The type of the next chunk. The index counts as the last. */
  peekType(): Reading<string>;
  take(): Reading<ReadChunk>;
  /** Passes a chunk that the caller will read and check. */
  locate(): Reading<ChunkPlace>;
  skip(): Reading<void>;
  /** Call at the index. */
  finish(): Reading<void>;
}

export function* readPlace(place: ChunkPlace): Reading<ReadChunk> {
  return {
    place,
    chunk: yield { offset: place.offset, length: place.length, isTransient: place.type === ChunkType.tile },
  };
}

export function* takePayload(feed: ChunkFeed): Reading<Uint8Array> {
  const { chunk, place } = yield* feed.take();
  return openChunk(chunk, place);
}

/** Never looks back further than a chunk's head, so it suits pipes. It checks skipped chunks too. */
export function sequentialFeed(): ChunkFeed {
  const index = new IndexBuilder();
  let next: Pick<ChunkPlace, 'type' | 'length'> | undefined;

  function* readWhole(length: number, isTransient = false): Reading<Uint8Array> {
    const bytes = yield { offset: index.offset, length, isTransient };
    if (bytes.length < length) throw truncated(index.offset + bytes.length);
    return bytes;
  }

  function* peek(): Reading<Pick<ChunkPlace, 'type' | 'length'>> {
    next ??= peekChunk(yield* readWhole(HEAD_BYTES));
    if (!next) throw corrupt(`no chunk starts at byte ${index.offset}`);
    return next;
  }

  return {
    *peekType() {
      return (yield* peek()).type;
    },
    *take() {
      const { type, length } = yield* peek();
      const chunk = yield* readWhole(length, type === ChunkType.tile);
      const place = { type, length, offset: index.offset, checksum: storedChecksum(chunk) };
      index.add(place);
      next = undefined;
      return { place, chunk };
    },
    *locate() {
      const { type, length } = yield* peek();
      const last = yield { offset: index.offset + length - 4, length: 4 };
      if (last.length < 4) yield* readWhole(length);
      const place = { type, length, offset: index.offset, checksum: storedChecksum(last) };
      index.add(place);
      next = undefined;
      return place;
    },
    *skip() {
      yield* takePayload(this);
    },
    *finish() {
      const expected = index.closingBytes();
      if (!equalBytes(yield* readWhole(expected.length), expected))
        throw corrupt('its index does not match its chunks');
      const extra = yield { offset: index.offset + expected.length, length: 1 };
      if (extra.length > 0)
        throw corrupt(`other bytes follow its end at byte ${index.offset + expected.length}`);
    },
  };
}

/** Reads only the chunks that are taken. */
export function indexedFeed(places: ChunkPlace[]): ChunkFeed {
  let next = 0;
  return {
    peekType: () => known(places[next]?.type ?? ChunkType.index),
    take: () => readPlace(places[next++]),
    locate: () => known(places[next++]),
    skip: () => known(void next++),
    finish: () => known(undefined),
  };
}
