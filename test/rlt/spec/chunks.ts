// docs/rlt-format.md, "Chunks".
import { checksum } from './checksum.js';
import { check, Reader } from './reader.js';

const SYNC = 0x4c5289;
const FRAME = 12;
const isSkippable = ({ type }) => /[a-z]/.test(type);

function readChunk(file) {
  const { offset } = file;
  check(file.bits(24) === SYNC, 'a chunk starts with the sync bytes');
  const type = String.fromCharCode(file.byte());
  const length = file.word();
  check(length <= 2 ** 26, 'a payload has at most 2^26 bytes');
  const payload = new Reader(file.bytes(length));
  const sum = checksum(file.source.subarray(offset, file.offset));
  check(file.word() === sum, "a chunk's checksum holds");
  return { type, offset, length: length + FRAME, sum, payload };
}

function checkIndex(earlier, index, end) {
  for (const { type, length, sum } of earlier) {
    const { payload } = index;
    const listed =
      payload.byte() === type.charCodeAt(0) && payload.varint() === length && payload.word() === sum;
    check(listed, 'the index lists every earlier chunk');
  }
  index.payload.end('the index');
  check(end.payload.bits(64) === index.offset, 'the end chunk has the offset of the index');
  end.payload.end('the end chunk');
}

/** Checks the frames, the version, the order and the index. Gives the chunks of types I, M, D and F. */
export function readChunks(bytes) {
  const file = new Reader(bytes);
  const chunks = [readChunk(file)];
  check(chunks[0].type === 'T' && chunks[0].payload.byte() === 1, 'the file starts with version 1');
  chunks[0].payload.end('the start chunk');
  while (file.left > 0) chunks.push(readChunk(file));

  const order = chunks.map(({ type }) => type).join('');
  const known = order.replace(/[a-z]/g, '');
  check(order.endsWith('XE') && /^T(IM*D+)+F*XE$/.test(known), 'the chunks come in order');
  checkIndex(chunks.slice(0, -2), chunks.at(-2), chunks.at(-1));
  return chunks.slice(1, -2).filter((chunk) => !isSkippable(chunk));
}

/** Joins the pieces of metadata, or of the trailer, that belong to `number`. */
export function joinPieces(chunks, number) {
  const pieces = chunks.map(({ payload }) => [...payload.varints(3), payload.bytes(payload.left)]);
  const joined = new Uint8Array(pieces.reduce((sum, [, , , piece]) => sum + piece.length, 0));
  let filled = 0;
  for (const [owner, length, offset, piece] of pieces) {
    check(owner === number && length === joined.length && offset === filled, 'the pieces make a whole');
    joined.set(piece, offset);
    filled += piece.length;
  }
  return joined;
}
