// The flags of .rlt, and an image's tiles and their coders for `info`.
import type { Reading } from '../../core/io/reading.js';
import { counted } from '../../core/wording.js';
import { SELECTION_RULES } from '../../stages/selection.js';
import { type Description, oneOf, type Presentation } from '../presentation.js';
import type { ArchiveImage } from './archive.js';
import { ChunkType, HEAD_BYTES } from './chunks.js';
import { CODER_HEAD_BYTES, nameCoders } from './content/names.js';
import type { Coding } from './decode.js';
import { tileCount } from './layout.js';
import { EFFORTS } from './options.js';
import { readRecords, type TileRecord } from './records.js';
import type { TileBytes } from './tile-decoder.js';

const MOST_SAMPLED_TILES = 256;
/** Enough for the fields before a tile's content. */
const LEADING_BYTES = 128;

function* readStart(image: ArchiveImage, tile: number): Reading<TileBytes | undefined> {
  const place = yield* image.locateTile(tile);
  return (
    place && { place, bytes: yield { offset: place.offset, length: Math.min(place.length, LEADING_BYTES) } }
  );
}

/** The first bytes of a tile's content, unchecked. */
function* contentHead(image: ArchiveImage, tile: number, canSeek: boolean): Reading<Uint8Array | undefined> {
  const read = yield* canSeek ? readStart(image, tile) : image.readTile(tile);
  if (!read || 'digest' in read.place) return read?.bytes;
  const [record] = readRecords(ChunkType.tile, read.bytes.subarray(HEAD_BYTES), 0);
  return (record as TileRecord).bytes;
}

function* describeImage({ image, canSeek }: Coding): Reading<Description> {
  const { tileWidth, tileHeight, tileBands } = image.layout;
  const tiles = tileCount(image.layout);
  const sampled = Math.min(tiles, MOST_SAMPLED_TILES);
  const coders: Record<string, number> = {};
  for (let index = 0; index < sampled; index++) {
    const head = yield* contentHead(image, Math.floor((index * tiles) / sampled), canSeek);
    for (const name of head ? nameCoders(head.subarray(0, CODER_HEAD_BYTES)) : [])
      coders[name] = (coders[name] ?? 0) + 1;
  }
  const uses = Object.entries(coders).map(([name, count]) => `${name} (${counted(count, 'tile')})`);
  return {
    lines: [
      `tiles: ${tiles} of up to ${tileWidth}×${tileHeight}${tileBands > 1 ? `×${tileBands}` : ''}`,
      `coders${sampled < tiles ? `, in a sample of ${sampled} tiles` : ''}: ${uses.join(', ')}`,
    ],
    facts: { tiles, tileWidth, tileHeight, tileBands, coders: Object.keys(coders) },
  };
}

export const presentation: Presentation<{ version: number }, Coding> = {
  parameters: [
    {
      name: 'effort',
      use: 'writing',
      value: oneOf('effort', EFFORTS),
      help: 'best is smaller and slower (default: fast)',
    },
    {
      name: 'select',
      use: 'writing',
      value: oneOf('rule', SELECTION_RULES),
      help: "how each block's code is chosen (default: simple; exhaustive for the CCSDS formats)",
    },
  ],
  headings: {},
  describe: ({ version }) => ({ title: `rlt version ${version}`, lines: [], facts: { version } }),
  describeImage,
};
