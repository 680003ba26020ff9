// docs/rlt-format.md, "Chunks" and "Index".
import { checksum } from './checksum.js';
import { check, Reader } from './reader.js';

const SYNC = 0x4c5289;
const FRAME = 12;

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

function checkIndex(earlier, { payload }, labelOf) {
  for (const chunk of earlier) {
    const [label, length] = payload.varints(2);
    const isListed = label === labelOf(chunk) && length === chunk.length && payload.word() === chunk.sum;
    check(isListed, 'the index lists every earlier chunk');
  }
}

function tilesOf({ type, records }) {
  const tiles = records.every((record) => record.type === 'D') ? records.length : 0;
  check(tiles !== 1 || type === 'D', 'a pack does not hold one tile alone');
  return tiles;
}

/** Checks the frames, the version and the index. Gives the chunks before the index, each with its `records`. */
export function readChunks(bytes, readRecords) {
  const file = new Reader(bytes);
  const chunks = [readChunk(file)];
  while (file.left > 0) chunks.push(readChunk(file));
  const version = chunks[0].payload.byte();
  check(version === 1 || version === 2, 'the version is 1 or 2');
  const holdsFile = version === 1 ? 0 : chunks[0].payload.varint();
  check(holdsFile <= 1, 'the flag of a whole file is 0 or 1');
  const types = chunks.map(({ type }) => type).join('');
  check((version === 1 ? /^T[IMDFa-z]*XE$/ : /^T([PMDFa-z]*PX)?$/).test(types), 'the chunks come in order');

  const [index, end] = chunks.splice(types.includes('X') ? types.indexOf('X') : 1);
  for (const chunk of chunks) chunk.records = readRecords(chunk, version);
  if (version === 1) {
    checkIndex(chunks, index, ({ type }) => type.charCodeAt(0));
    check(end.payload.bits(64) === index.offset, 'the end chunk has the offset of the index');
    end.payload.end('the end chunk');
  } else if (index) {
    checkIndex(chunks, index, tilesOf);
    check(index.payload.word() === index.length, 'the index ends with its own length');
  }
  index?.payload.end('the index');
  return { version, holdsFile: holdsFile === 1, chunks };
}
