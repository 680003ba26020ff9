import { readFromBytes } from '../../src/core/io/reading.js';
import { readBand, TileCoder } from '../../src/formats/rlt/band-header.js';
import { readIndex } from '../../src/formats/rlt/chunk-index.js';
import { payloadOf, sealChunk } from '../../src/formats/rlt/chunks.js';
import { fieldsOf } from '../../src/formats/rlt/fields.js';
import { readLayout, tileBox } from '../../src/formats/rlt/layout.js';
import { RltWriter } from '../../src/formats/rlt/writer.js';

/** Every chunk before the index, with its bytes. */
export function chunksOf(bytes) {
  return readFromBytes(bytes, readIndex(bytes.length)).map((place) => ({
    ...place,
    bytes: bytes.slice(place.offset, place.offset + place.length),
  }));
}

/** A file of these chunks, with every checksum and the index made valid. */
export function assemble(chunks) {
  const writer = new RltWriter();
  const sealed = chunks.map(({ type, bytes }) => writer.addChunks(sealChunk(type, bytes)));
  return new Uint8Array(Buffer.concat([...sealed, writer.index.closingBytes()]));
}

export function tilesOf(bytes) {
  return chunksOf(bytes)
    .filter(({ type }) => type === 'D')
    .map((chunk) => {
      const fields = fieldsOf(payloadOf(chunk.bytes));
      const layout = readLayout(fields);
      const box = tileBox(layout, fields.varint('tile'));
      fields.word();
      const count = fields.byte() === TileCoder.bands ? box.bands : 0;
      return {
        ...chunk,
        box,
        bands: Array.from({ length: count }, () => readBand(fields, layout, box.width * box.height)),
      };
    });
}
