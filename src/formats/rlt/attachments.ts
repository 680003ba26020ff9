// Metadata and trailers: opaque bytes of any length, cut into chunks.
import { concatBytes, varints } from '../../core/bits/bytes.js';
import { RiceletError } from '../../core/errors.js';
import { makeChunk } from './chunks.js';
import { corrupt, fieldsOf } from './fields.js';

const PIECE_BYTES = 2 ** 24;
const MAX_ATTACHMENT_BYTES = 2 ** 31;

/** `image` is the image that the bytes describe, or for a trailer the count of images. */
export function attachmentChunks(type: string, image: number, bytes: Uint8Array | undefined): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  if (bytes && bytes.length > MAX_ATTACHMENT_BYTES) {
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      'The file has over 2 GiB of data beside its images. Split it first.',
    );
  }
  for (let offset = 0; bytes && offset < bytes.length; offset += PIECE_BYTES) {
    chunks.push(
      makeChunk(type, varints(image, bytes.length, offset), bytes.subarray(offset, offset + PIECE_BYTES)),
    );
  }
  return chunks;
}

export function readPiece(payload: Uint8Array): {
  image: number;
  total: number;
  offset: number;
  bytes: Uint8Array;
} {
  const fields = fieldsOf(payload);
  const image = fields.varint('image number');
  const total = fields.varint('metadata length', 1, MAX_ATTACHMENT_BYTES);
  const offset = fields.varint('metadata offset', 0, total);
  return { image, total, offset, bytes: fields.take(fields.left) };
}

export function joinAttachment(image: number, payloads: Uint8Array[]): Uint8Array | undefined {
  if (payloads.length === 0) return undefined;
  const pieces = payloads.map(readPiece);
  const total = pieces.reduce((length, piece) => length + piece.bytes.length, 0);
  let offset = 0;
  for (const piece of pieces) {
    if (piece.image !== image || piece.total !== total || piece.offset !== offset)
      throw corrupt('part of its metadata is missing');
    offset += piece.bytes.length;
  }
  return concatBytes(pieces.map((piece) => piece.bytes));
}
