import { allocateSamples, sampleCount, shapeOf } from '../../src/core/image.js';
import { readFromBytes } from '../../src/core/io/reading.js';
import { checkHeldSamples } from '../../src/core/limits.js';
import { windowOf } from '../../src/core/window.js';
import { readBand } from '../../src/formats/rlt/band-header.js';
import { IndexBuilder } from '../../src/formats/rlt/chunk-index.js';
import { payloadOf, peekChunk, sealChunk, storedChecksum } from '../../src/formats/rlt/chunks.js';
import { Coder } from '../../src/formats/rlt/content/names.js';
import { fieldsOf } from '../../src/formats/rlt/fields.js';
import { rlt } from '../../src/formats/rlt/index.js';
import { tileBox } from '../../src/formats/rlt/layout.js';
import { readRecords } from '../../src/formats/rlt/records.js';
import { seededRandom } from '../support/random.js';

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
        const count = fields.byte() === Coder.bands ? box.bands : 0;
        const bands = Array.from({ length: count }, () => readBand(fields, layout, box.width * box.height));
        return { ...chunk, content, box, bands };
      }),
  );
}

export function randomBytes(length, seed) {
  const random = seededRandom(seed);
  return new Uint8Array(length).map(() => 256 * random());
}

/** A synthetic header, of which only a few values depend on `number`. */
export function fitsHeader(number) {
  const cards = Object.entries({
    BITPIX: 16,
    NAXIS: 2,
    EXTVER: number,
    TSTART: 812.25 + 1.5 * number,
  }).concat(Array.from({ length: 20 }, (_, at) => [`VOLT${at}`, (1000 * Math.sin(at)).toFixed(4)]));
  const text = cards.map(([key, value]) =>
    `${key.padEnd(8)}= ${`${value}`.padStart(20)} / reading`.padEnd(80),
  );
  return new TextEncoder().encode(`${text.join('')}END`.padEnd(2880));
}

/** A file of several images, each with any `metadata` and `auxiliary`, and a trailer in `pieces`. */
export function writeFile({ images, pieces = [], digest, holdsFile }) {
  const encoder = rlt.createEncoder(rlt.resolve({}), { notify() {}, holdsFile });
  const output = [];
  const add = (bytes) => {
    for (const piece of bytes) output.push(piece.slice());
  };
  for (const { samples, metadata, auxiliary, ...shape } of images)
    add(encoder.beginImage({ shape: shapeOf(shape), metadata, auxiliary }).push(0, samples));
  for (const piece of pieces) add(encoder.addTrailer(piece));
  add(encoder.finish(digest));
  return new Uint8Array(Buffer.concat(output));
}

/** What `writeFile` was given, as the format's decoder reads it. */
export function readFile(file, context = {}) {
  const read = (reading) => readFromBytes(file, reading);
  const decoder = read(rlt.open({ size: file.length, wants: 'all', ...context }));
  const result = { images: [], pieces: [] };
  for (let image = read(decoder.nextImage()); image; image = read(decoder.nextImage())) {
    const { number, shape, metadata, auxiliary } = image;
    checkHeldSamples('The image', sampleCount(shape), context);
    const samples = allocateSamples(shape, sampleCount(shape));
    const lost = read(image.read(windowOf(shape), samples));
    result.images.push({ ...shape, samples, metadata, auxiliary, number, lost });
  }
  for (let piece = read(decoder.nextTrailer()); piece; piece = read(decoder.nextTrailer()))
    result.pieces.push(piece);
  return { ...result, digest: read(decoder.finish()), holdsFile: decoder.holdsFile };
}
