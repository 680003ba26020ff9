// A plain decoder of .rlt, written from docs/rlt-format.md alone. It shares no code with src, so it shows that
// the page is complete and that the encoder keeps to it. It treats every statement of the page as a check.
import { joinPieces, readChunks } from './chunks.js';
import { check, roundUp } from './reader.js';
import { readTile } from './tile.js';

function readLayout(reader) {
  const [number, width, height, bands, bitDepth, signed, across, down, tileBands] = reader.varints(9);
  const sidesFit = [width, height, bands].every((side) => side >= 1 && side < 2 ** 31);
  check(sidesFit, 'width, height and bands are 1 to 2^31 - 1');
  check(bitDepth >= 1 && bitDepth <= 32, 'the bit depth is 1 to 32');
  check(signed <= 1, 'signed is 0 or 1');
  check(Math.min(across, down, tileBands) >= 1, "a tile's sides are at least 1");
  return {
    number,
    width,
    height,
    bands,
    bitDepth,
    signed,
    tileWidth: 8 * across,
    tileHeight: 8 * down,
    tileBands,
  };
}

function* tileBoxes({ width, height, bands, tileWidth, tileHeight, tileBands }) {
  for (let y = 0; y < height; y += tileHeight) {
    for (let x = 0; x < width; x += tileWidth) {
      for (let band = 0; band < bands; band += tileBands) {
        const [w, h] = [Math.min(tileWidth, width - x), Math.min(tileHeight, height - y)];
        const b = Math.min(tileBands, bands - band);
        check(w * h * b <= 2 ** 23 && roundUp(w, 64) * roundUp(h, 32) <= 2 ** 22, 'a tile is not too large');
        yield { x, y, band, width: w, height: h, bands: b };
      }
    }
  }
}

function readImage(imageChunk, tileChunks, number, seen) {
  const layout = readLayout(imageChunk.payload);
  imageChunk.payload.end('an image chunk');
  check(layout.number === number, 'images are numbered in order');
  const { width, height, bands, bitDepth } = layout;
  const samples = new Float64Array(width * height * bands);
  let count = 0;
  for (const box of tileBoxes(layout)) {
    check(count < tileChunks.length, 'no tile is missing');
    const { payload } = tileChunks[count];
    check(
      JSON.stringify(readLayout(payload)) === JSON.stringify(layout),
      "a tile repeats its image's layout",
    );
    check(payload.varint() === count++, 'tiles follow in order');
    const tile = readTile(payload, layout, box, seen);
    for (let row = 0; row < box.bands * box.height; row++) {
      const band = box.band + Math.floor(row / box.height);
      const y = box.y + (row % box.height);
      samples.set(tile.subarray(row * box.width, (row + 1) * box.width), (band * height + y) * width + box.x);
    }
    const later = ['x', 'y', 'band'].filter((axis) => box[axis] > 0);
    if (later.length > 0) seen.add(`tile: later in ${later.join(' and ')}`);
  }
  check(count === tileChunks.length, 'no tile is extra');
  return { width, height, bands, bitDepth, signed: layout.signed === 1, samples };
}

/** All of a file's images, and its trailer. `seen` collects the names of the features that the file uses. */
export function decode(bytes, seen = new Set()) {
  const chunks = readChunks(bytes);
  const takeRun = (type) => {
    const end = chunks.findIndex((chunk) => chunk.type !== type);
    return chunks.splice(0, end < 0 ? chunks.length : end);
  };
  const images = [];
  while (chunks[0]?.type === 'I') {
    const imageChunk = chunks.shift();
    const metadata = joinPieces(takeRun('M'), images.length);
    images.push({ ...readImage(imageChunk, takeRun('D'), images.length, seen), metadata });
  }
  return { images, trailer: joinPieces(takeRun('F'), images.length) };
}
