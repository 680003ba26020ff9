import { readBand, TileCoder } from '../../src/formats/rlt/band-header.js';
import { IndexBuilder } from '../../src/formats/rlt/chunk-index.js';
import { payloadOf, peekChunk, sealChunk, storedChecksum } from '../../src/formats/rlt/chunks.js';
import { fieldsOf } from '../../src/formats/rlt/fields.js';
import { tileBox } from '../../src/formats/rlt/layout.js';
import { readRecords } from '../../src/formats/rlt/records.js';

/** Every chunk before the index, with a copy of its bytes, and its records. */
export function chunksOf(file) {
  const chunks = [];
  for (let offset = 0; offset < file.length && peekChunk(file, offset).type !== 'X'; ) {
    const { type, length } = peekChunk(file, offset);
    const bytes = new Uint8Array(file.subarray(offset, offset + length));
    const records = [...readRecords(type, payloadOf(bytes), offset)];
    const tiles = records.every(({ kind }) => kind === 'tile') ? records.length : 0;
    chunks.push({ type, offset, length, bytes, records, tiles });
    offset += length;
  }
  return chunks;
}

/** A file of these chunks, with every checksum and the index made valid. */
export function assemble(chunks, version = 2) {
  const index = Object.assign(new IndexBuilder(), { version });
  for (const { type, bytes, tiles = 0 } of chunks)
    index.add({ tiles, length: bytes.length, checksum: storedChecksum(sealChunk(type, bytes)) }, type);
  return new Uint8Array(Buffer.concat([...chunks.map(({ bytes }) => bytes), index.closingBytes()]));
}

/** Each tile's `content`, from its coder byte on, with the chunk that it lies in. */
export function tilesOf(file) {
  return chunksOf(file).flatMap((chunk) =>
    chunk.records
      .filter(({ kind }) => kind === 'tile')
      .map(({ layout, tile, bytes: content }) => {
        const box = tileBox(layout, tile);
        const fields = fieldsOf(content);
        const count = fields.byte() === TileCoder.bands ? box.bands : 0;
        const bands = Array.from({ length: count }, () => readBand(fields, layout, box.width * box.height));
        return { ...chunk, content, box, bands };
      }),
  );
}
