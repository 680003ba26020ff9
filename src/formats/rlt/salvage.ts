// Finds the intact chunks of a damaged file. Each tile carries its image's layout and its own
// number, so it needs no other chunk to survive.

import { DamageError, RiceletError } from '../../core/errors.js';
import { describeShape, sampleCount } from '../../core/image.js';
import { known, type Reading } from '../../core/io/reading.js';
import type { LimitOptions } from '../../core/limits.js';
import { option } from '../../core/wording.js';
import { type Archive, type ArchiveImage, sequentialArchive } from './archive.js';
import { joinAttachment, readPiece } from './attachments.js';
import { readPlace } from './chunk-feeds.js';
import {
  type ChunkPlace,
  ChunkType,
  checkVersion,
  HEAD_BYTES,
  isIntact,
  payloadOf,
  peekChunk,
  SYNC,
  storedChecksum,
} from './chunks.js';
import { fieldsOf } from './fields.js';
import { type Layout, readLayout, sameLayout, tileCount } from './layout.js';

const SCAN_BYTES = 2 ** 16;
/** False chunk heads can each claim most of the file, so the checking of them is rationed. */
const WASTE_PER_BYTE = 16;
const WASTE_ALLOWANCE = 2 ** 28;

const MAX_LOST_TILES = 2 ** 16;
const MAX_LOST_SAMPLES = 2 ** 32;

interface Remains {
  layout?: Layout;
  metadata: Uint8Array[];
  tiles: Map<number, ChunkPlace>;
}

function* scanChunks(size: number, found: (place: ChunkPlace, payload: Uint8Array) => void): Reading<void> {
  let wasted = 0;
  for (let start = 0; start + HEAD_BYTES <= size; ) {
    const window = yield { offset: start, length: SCAN_BYTES + HEAD_BYTES };
    let resume = SCAN_BYTES;
    for (let at = window.indexOf(SYNC[0]); at >= 0 && at < SCAN_BYTES; ) {
      const head = peekChunk(window, at);
      let step = 1;
      if (
        head &&
        start + at + head.length <= size &&
        wasted + head.length < WASTE_ALLOWANCE + WASTE_PER_BYTE * (start + at)
      ) {
        const chunk = yield { offset: start + at, length: head.length };
        if (isIntact(chunk)) {
          found({ ...head, offset: start + at, checksum: storedChecksum(chunk) }, payloadOf(chunk));
          step = head.length;
        } else {
          wasted += head.length;
        }
      }
      resume = Math.max(resume, at + step);
      at = window.indexOf(SYNC[0], at + step);
    }
    start += resume;
  }
}

/** Runs `read`, and gives undefined where it finds damage. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DamageError) return undefined;
    throw error;
  }
}

/** Checks every chunk and the index, without decoding a tile. */
export function* findDamage(): Reading<DamageError | undefined> {
  try {
    yield* sequentialArchive().finish();
    return undefined;
  } catch (error) {
    if (error instanceof DamageError) return error;
    throw error;
  }
}

/** A lone header can claim any size, and salvage would fill it all with zeros. */
function checkLoss(layout: Layout, intactTiles: number, { maxSamples }: LimitOptions): void {
  const lostTiles = tileCount(layout) - intactTiles;
  const lostSamples = (sampleCount(layout) * lostTiles) / tileCount(layout);
  if (maxSamples !== undefined || (lostTiles <= MAX_LOST_TILES && lostSamples <= MAX_LOST_SAMPLES)) return;
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `${lostTiles} tiles of an image of ${describeShape(layout)} are lost. To fill that much with zeros, allow its size with ${option('maxSamples')}.`,
  );
}

/** An archive of whatever is intact. Images of which nothing is left are not in it. */
export function* salvagedArchive(size: number, limit: LimitOptions): Reading<Archive> {
  const images = new Map<number, Remains>();
  const trailer: Uint8Array[] = [];
  const remainsOf = (image: number): Remains => {
    const remains = images.get(image) ?? { metadata: [], tiles: new Map() };
    images.set(image, remains);
    return remains;
  };

  function note(place: ChunkPlace, payload: Uint8Array): void {
    if (place.type === ChunkType.start) checkVersion(payload);
    if (place.type === ChunkType.trailer) trailer.push(Uint8Array.from(payload));
    if (place.type === ChunkType.metadata)
      remainsOf(readPiece(payload).image).metadata.push(Uint8Array.from(payload));
    if (place.type !== ChunkType.image && place.type !== ChunkType.tile) return;
    const fields = fieldsOf(payload);
    const layout = readLayout(fields);
    const remains = remainsOf(layout.image);
    remains.layout ??= layout;
    if (place.type !== ChunkType.tile || !sameLayout(layout, remains.layout)) return;
    const tile = fields.varint('tile number', 0, tileCount(layout) - 1);
    if (!remains.tiles.has(tile)) remains.tiles.set(tile, place);
  }

  yield* scanChunks(size, (place, payload) => unlessDamaged(() => note(place, payload)));

  const found = [...images.values()].flatMap(({ layout, metadata, tiles }): ArchiveImage[] => {
    if (!layout) return [];
    checkLoss(layout, tiles.size, limit);
    function* readTile(tile: number): ReturnType<ArchiveImage['readTile']> {
      const place = tiles.get(tile);
      return place && { tile, ...(yield* readPlace(place)) };
    }
    const locateTile: ArchiveImage['locateTile'] = (tile) => known(tiles.get(tile));
    return [
      { layout, metadata: unlessDamaged(() => joinAttachment(layout.image, metadata)), readTile, locateTile },
    ];
  });
  if (found.length === 0) {
    throw new RiceletError(
      'CORRUPT',
      'Nothing can be salvaged: no part of an .rlt image is intact, and no other stream starts here. Get a good copy.',
    );
  }
  found.sort((a, b) => a.layout.image - b.layout.image);
  const imageCount = found[found.length - 1].layout.image + 1;
  return {
    start: { version: 0, holdsFile: false },
    nextImage: () => known(found.shift()),
    nextTrailer: () => known(unlessDamaged(() => joinAttachment(imageCount, trailer.splice(0)))),
    finish: () => known(undefined),
  };
}
