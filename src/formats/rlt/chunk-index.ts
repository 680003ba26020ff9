// The index lists every chunk before it, and a file's last bytes say where it starts.
import { ByteBuilder } from '../../core/bits/byte-builder.js';
import { concatBytes, varints, wordAt, wordBytes } from '../../core/bits/bytes.js';
import { RiceletError } from '../../core/errors.js';
import type { Reading } from '../../core/io/reading.js';
import {
  type ChunkPlace,
  ChunkType,
  FORMAT_VERSION,
  FRAME_BYTES,
  isIntact,
  MAX_PAYLOAD_BYTES,
  makeChunk,
  payloadOf,
  peekChunk,
} from './chunks.js';
import { corrupt, fieldsOf } from './fields.js';

/** Version 1 ends with a chunk that holds the offset of the index. */
const END_CHUNK_BYTES = FRAME_BYTES + 8;

export interface IndexEntry extends Omit<ChunkPlace, 'offset'> {
  /** How many the chunk holds, if it holds nothing else, and otherwise 0. */
  tiles: number;
}

/** Follows a file's chunks in order, to give the index that the file must end with. */
export class IndexBuilder {
  version = FORMAT_VERSION;
  /** Where the next chunk starts. */
  offset = 0;
  readonly #entries = new ByteBuilder();
  #count = 0;

  /** Version 1 lists a chunk's type in place of its tiles. */
  add({ tiles, length, checksum }: IndexEntry, type = ''): void {
    const label = this.version === 1 ? type.charCodeAt(0) : tiles;
    this.#entries.add(Uint8Array.from([...varints(label, length), ...wordBytes(checksum)]));
    this.offset += length;
    this.#count++;
    if (this.#entries.bytes.length + 4 > MAX_PAYLOAD_BYTES)
      throw new RiceletError('LIMIT_EXCEEDED', 'An .rlt file holds about 8 million tiles. Split the input.');
  }

  /** What follows the last of those chunks. A file of one chunk needs nothing. */
  closingBytes(): Uint8Array {
    const entries = this.#entries.bytes;
    if (this.version === 1) {
      const offset = [...wordBytes(this.offset % 2 ** 32), ...wordBytes(Math.floor(this.offset / 2 ** 32))];
      return concatBytes([makeChunk(ChunkType.index, entries), makeChunk(ChunkType.end, offset)]);
    }
    if (this.#count === 1) return new Uint8Array(0);
    return makeChunk(ChunkType.index, entries, wordBytes(FRAME_BYTES + entries.length + 4));
  }
}

/** The chunks before the index, or undefined if the file does not end with an intact one. */
export function* readIndex(size: number): Reading<(IndexEntry & ChunkPlace)[] | undefined> {
  if (size < END_CHUNK_BYTES) return undefined;
  const tail = yield { offset: size - END_CHUNK_BYTES, length: END_CHUNK_BYTES };
  const isFirstVersion = peekChunk(tail)?.type === ChunkType.end && isIntact(tail);
  const end = isFirstVersion ? size - END_CHUNK_BYTES : size;
  const start = isFirstVersion ? wordAt(tail, 8) + wordAt(tail, 12) * 2 ** 32 : size - wordAt(tail, 12);
  if (start < 0 || end - start < FRAME_BYTES || end - start > FRAME_BYTES + MAX_PAYLOAD_BYTES)
    return undefined;
  const index = yield { offset: start, length: end - start };
  if (peekChunk(index)?.type !== ChunkType.index || !isIntact(index)) return undefined;

  const fields = fieldsOf(payloadOf(index).subarray(0, isFirstVersion ? undefined : -4));
  const places: (IndexEntry & ChunkPlace)[] = [];
  let offset = 0;
  while (fields.left > 0) {
    const label = fields.varint('count of tiles', 0, MAX_PAYLOAD_BYTES);
    const tiles = isFirstVersion ? Number(label === ChunkType.tile.charCodeAt(0)) : label;
    const length = fields.varint('chunk length', FRAME_BYTES, FRAME_BYTES + MAX_PAYLOAD_BYTES);
    places.push({ tiles, offset, length, checksum: fields.word() });
    offset += length;
  }
  if (offset !== start) throw corrupt('its index does not add up');
  return places;
}
