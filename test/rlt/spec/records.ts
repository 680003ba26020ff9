// docs/rlt-format.md, "Layout" and "Records". A record's `type` is I, M, D, F or E, as for a chunk that held it alone.
import { checksum } from './checksum.js';
import { check, roundUp } from './reader.js';

function makeLayout([number, width, height, bands, bitDepth, kind, across, down, tileBands], version) {
  const [signed, float, auxiliary] = [kind & 1, (kind >> 1) & 1, kind >> 2];
  check(
    [width, height, bands].every((side) => side >= 1 && side < 2 ** 31),
    'width, height and bands are 1 to 2^31 - 1',
  );
  check(kind < (version === 1 ? 2 : 8), 'the kind has no other bits');
  const isPossible = float ? signed && (bitDepth === 32 || bitDepth === 64) : bitDepth >= 1 && bitDepth <= 32;
  check(isPossible, 'integers have 1 to 32 bits, and floats a sign and 32 or 64');
  check(Math.min(across, down, tileBands) >= 1, "a tile's sides are at least 1");
  const tiling = { tileWidth: 8 * across, tileHeight: 8 * down, tileBands };
  return { number, width, height, bands, bitDepth, signed, float, auxiliary, ...tiling, version };
}

function shortLayout(reader, number, flags) {
  const [width, height] = reader.varints(2);
  const bands = flags & 32 ? reader.varint() : 1;
  const bitDepth = reader.varint();
  const tiling = flags & 64 ? reader.varints(3) : [roundUp(width, 8) / 8, roundUp(height, 8) / 8, bands];
  return [number, width, height, bands, bitDepth, (flags >> 2) & 7, ...tiling];
}

const varint = (value) => (value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))]);

function readPackedTile(reader, fields, number) {
  const digest = Buffer.alloc(4);
  digest.writeInt32LE(reader.word() ^ checksum(Uint8Array.from([...fields, number].flatMap(varint))));
  const digestAndContent = Buffer.concat([digest, reader.bytes(reader.varint())]);
  return { type: 'D', layout: makeLayout(fields, 2), number, digestAndContent };
}

function readPiece(reader, flags, images) {
  check(flags < 32, 'a piece has no other flags');
  const bytes = reader.bytes(reader.varint());
  const length = flags & 8 ? reader.varint() : undefined;
  check(bytes.length <= 2 ** 24, 'a piece has at most 2^24 bytes');
  check(
    length === undefined || (length >= 1 && length <= Math.min(2 ** 24, 2 ** 15 * (bytes.length + 3))),
    'a length is possible',
  );
  const [type, owner] = flags & 4 ? ['F', images] : ['M', images - 1];
  return { kind: 'piece', type, owner, fresh: flags & 16, bytes, length };
}

function readPack(reader, counts, seen) {
  const records = [];
  let fields = null;
  let tile = 0;
  while (reader.left > 0) {
    const flags = reader.byte();
    const kind = ['image', 'piece', 'tile', 'end'][flags & 3];
    check(flags < 8 || kind === 'image' || kind === 'piece', 'a record has no other flags');
    if (kind === 'image') {
      check(flags < 128 || (flags === 128 && fields), 'a layout that is repeated has been given in the pack');
      fields = flags === 128 ? fields.with(0, counts.images) : shortLayout(reader, counts.images, flags);
      for (const bit of [4, 8, 16, 32, 64, 128]) if (flags & bit) seen.add(`image flag: ${bit}`);
      records.push({ type: 'I', layout: makeLayout(fields, 2) });
      counts.images++;
      tile = 0;
    } else if (kind === 'tile') {
      if (flags & 4) [fields, tile] = [reader.varints(9), reader.varint()];
      check(fields, "a tile's layout has been given in the pack");
      seen.add(`packed tile: ${flags & 4 ? 'placed' : 'next'}`);
      records.push(readPackedTile(reader, fields, tile++));
    } else if (kind === 'piece') {
      records.push(readPiece(reader, flags, counts.images));
      counts.pieces++;
      if (flags & 4) counts.trailers++;
    } else {
      records.push({ type: 'E', digest: flags & 4 ? reader.word() : undefined });
    }
  }
  return records;
}

/** Gives a function that reads the records of each of a file's chunks in turn. */
export function recordsOf(seen) {
  const counts = { images: 0, pieces: 0, trailers: 0 };
  function read({ type, payload }, version) {
    seen.add(`chunk: ${type}`);
    if (type === 'P')
      check(payload.varints(3).join() === Object.values(counts).join(), "a pack's counts are right");
    if (type === 'T' || type === 'P') return version === 1 ? [] : readPack(payload, counts, seen);
    if (type === 'M' || type === 'F') {
      const [owner, total, offset] = payload.varints(3);
      if (type === 'F' && offset === 0) counts.trailers++;
      return [{ kind: 'part', type, owner, total, offset, bytes: payload.bytes(payload.left) }];
    }
    const layout = makeLayout(payload.varints(9), version);
    if (type === 'I') return [{ type, layout }];
    return [{ type, layout, number: payload.varint(), digestAndContent: payload.bytes(payload.left) }];
  }
  return (chunk, version) => {
    if (/[a-z]/.test(chunk.type)) return [];
    const records = read(chunk, version);
    chunk.payload.end('a chunk');
    return records;
  };
}
