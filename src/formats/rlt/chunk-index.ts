// The index lists every chunk before it, and the fixed-size end chunk says where the index starts.
import { concatBytes, varints, wordBytes } from '../../core/bits/bytes.js';
import { RiceletError } from '../../core/errors.js';
import type { Reading } from '../../core/io/reading.js';
import {
  type ChunkPlace,
  ChunkType,
  END_CHUNK_BYTES,
  FRAME_BYTES,
  isIntact,
  MAX_PAYLOAD_BYTES,
  makeChunk,
  payloadOf,
  peekChunk,
} from './chunks.js';
import { corrupt, fieldsOf } from './fields.js';

/** Follows a file's chunks in order, to give the index that the file must end with. */
export class IndexBuilder {
  readonly #entries: number[] = [];
  #offset = 0;

  /** Where the next chunk starts. */
  get offset(): number {
    return this.#offset;
  }

  add({ type, length, checksum }: Omit<ChunkPlace, 'offset'>): void {
    this.#entries.push(type.charCodeAt(0), ...varints(length), ...wordBytes(checksum));
    this.#offset += length;
    if (this.#entries.length > MAX_PAYLOAD_BYTES) {
      throw new RiceletError('LIMIT_EXCEEDED', 'An .rlt file holds about 8 million tiles. Split the input.');
    }
  }

  /** The index and end chunks. */
  closingBytes(): Uint8Array {
    const offset = [...wordBytes(this.#offset % 2 ** 32), ...wordBytes(Math.floor(this.#offset / 2 ** 32))];
    return concatBytes([makeChunk(ChunkType.index, this.#entries), makeChunk(ChunkType.end, offset)]);
  }
}

/** The places of all chunks before the index, or undefined if the file has no end chunk. */
export function* readIndex(size: number): Reading<ChunkPlace[] | undefined> {
  const endOffset = size - END_CHUNK_BYTES;
  const end = yield { offset: Math.max(0, endOffset), length: END_CHUNK_BYTES };
  if (endOffset < 0 || peekChunk(end)?.type !== ChunkType.end || !isIntact(end)) return undefined;
  const pointer = fieldsOf(payloadOf(end));
  const indexOffset = pointer.word() + pointer.word() * 2 ** 32;
  const length = endOffset - indexOffset;
  if (length < FRAME_BYTES || length > FRAME_BYTES + MAX_PAYLOAD_BYTES)
    throw corrupt('its index is not where it should be');
  const index = yield { offset: indexOffset, length };
  if (peekChunk(index)?.type !== ChunkType.index || !isIntact(index))
    throw corrupt('its index fails its checksum');

  const places: ChunkPlace[] = [];
  let offset = 0;
  for (
    const fields = fieldsOf(payloadOf(index));
    fields.left > 0;
    offset += places[places.length - 1].length
  ) {
    const type = String.fromCharCode(fields.byte());
    const length = fields.varint('chunk length', FRAME_BYTES, FRAME_BYTES + MAX_PAYLOAD_BYTES);
    places.push({ type, offset, length, checksum: fields.word() });
  }
  if (offset !== indexOffset) throw corrupt('its index does not add up');
  return places;
}
