// A plain decoder of .rlt, written from docs/rlt-format.md alone. It shares no code with src, so it shows that
// the page is complete and that the encoder keeps to it. It treats every statement of the page as a check.

import { Run } from './bytes.js';
import { readChunks } from './chunks.js';
import { check, Reader, roundUp } from './reader.js';
import { recordsOf } from './records.js';
import { readTile } from './tile.js';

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

function readImage(layout, tiles, seen) {
  const { width, height, bands, bitDepth } = layout;
  const samples = new (layout.float ? BigUint64Array : Float64Array)(width * height * bands);
  let count = 0;
  for (const box of tileBoxes(layout)) {
    const record = tiles[count];
    check(record?.number === count++, 'tiles follow in order');
    check(JSON.stringify(record.layout) === JSON.stringify(layout), "a tile has its image's layout");
    const tile = readTile(new Reader(record.digestAndContent), layout, box, seen);
    for (let row = 0; row < box.bands * box.height; row++) {
      const band = box.band + Math.floor(row / box.height);
      const y = box.y + (row % box.height);
      samples.set(tile.subarray(row * box.width, (row + 1) * box.width), (band * height + y) * width + box.x);
    }
    const later = ['x', 'y', 'band'].filter((axis) => box[axis] > 0);
    if (later.length > 0) seen.add(`tile: later in ${later.join(' and ')}`);
  }
  check(count === tiles.length, 'no tile is extra');
  return { width, height, bands, bitDepth, signed: layout.signed === 1, samples };
}

/** Decodes the pieces and joins the parts, so that each attachment is one record with its `bytes`. */
function withAttachments(records, seen) {
  const joined = [];
  let run = null;
  for (const record of records) {
    const last = joined.at(-1);
    if (record.kind === 'piece') {
      if (record.fresh) run = new Run();
      check(run?.length < 2 ** 18, 'a piece starts a run, or joins one of under 2^18 bytes');
      seen.add(`piece: ${record.length ? 'coded' : 'stored'}, ${record.fresh ? 'fresh' : 'joining'}`);
      joined.push({
        ...record,
        bytes: record.length ? run.decode(record.bytes, record.length) : run.store(record.bytes),
      });
    } else if (record.kind === 'part' && record.offset > 0) {
      const follows = ['kind', 'type', 'owner', 'total'].every((field) => last[field] === record[field]);
      check(follows && record.offset === last.bytes.length, 'parts come in order and leave no gap');
      last.bytes = Buffer.concat([last.bytes, record.bytes]);
    } else {
      joined.push(record);
    }
  }
  check(
    joined.every(({ kind, total, bytes }) => kind !== 'part' || total === bytes.length),
    'the parts make a whole',
  );
  return joined;
}

/** All that a file holds. `seen` collects the names of the features that it uses. */
export function decode(bytes, seen = new Set()) {
  const { version, holdsFile, chunks } = readChunks(bytes, recordsOf(seen));
  const records = withAttachments(
    chunks.flatMap((chunk) => chunk.records),
    seen,
  );
  const order = records.map(({ type }) => type).join('');
  check((version === 1 ? /^(IM?D+)+F?$/ : /^(IM?D+)+F*E$/).test(order), 'the records come in order');
  const takeRun = (type) => {
    const end = records.findIndex((record) => record.type !== type);
    return records.splice(0, end < 0 ? records.length : end);
  };
  const takeAttached = (type, owner) =>
    takeRun(type).map((record) => {
      check(record.owner === owner, 'an attachment has the number of its image');
      return record.bytes;
    });
  const images = [];
  while (records[0]?.type === 'I') {
    const { layout } = records.shift();
    check(layout.number === images.length, 'images are numbered in order');
    check(layout.auxiliary ? images.length > 0 : !images.at(-1)?.auxiliary, 'auxiliary images come last');
    const [metadata = new Uint8Array(0)] = takeAttached('M', images.length);
    images.push({ ...readImage(layout, takeRun('D'), seen), auxiliary: layout.auxiliary === 1, metadata });
  }
  const pieces = takeAttached('F', images.length);
  return {
    images,
    pieces,
    trailer: new Uint8Array(Buffer.concat(pieces)),
    holdsFile,
    digest: records[0]?.digest,
  };
}
