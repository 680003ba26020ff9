// Puts together the images of a damaged file. A tile's chunk has its image's layout and its own
// number, so it needs no other chunk to survive.
import { DamageError, RiceletError } from '../../core/errors.js';
import { describeShape, sampleCount } from '../../core/image.js';
import { known, type Reading } from '../../core/io/reading.js';
import type { LimitOptions } from '../../core/limits.js';
import { option } from '../../core/wording.js';
import { type Archive, type ArchiveImage, sequentialArchive } from './archive.js';
import { type Attachment, AttachmentReader } from './attachments.js';
import { type Layout, sameLayout, tileCount } from './layout.js';
import type { FileRecord, PartRecord, PieceRecord } from './records.js';
import { scanRecords, unlessDamaged } from './scan.js';
import { contentPlace, readTileAt, type TilePlace } from './tile-decoder.js';

const MAX_LOST_TILES = 2 ** 16;
const MAX_LOST_SAMPLES = 2 ** 32;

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

/** What a scan finds. It keeps places and no bytes. */
class Remains {
  version = 0;
  readonly images = new Map<number, { layout: Layout; tiles: Map<number, TilePlace> }>();
  readonly attached: (PieceRecord | PartRecord)[] = [];
  /** How many pieces the trailer had. */
  trailers: number | undefined;

  note(record: FileRecord): void {
    if (record.kind === 'start') this.version = record.version;
    else if (record.kind === 'end') this.trailers = record.trailers;
    else if (record.kind === 'piece' || record.kind === 'part')
      this.attached.push({ ...record, bytes: new Uint8Array(0) });
    else {
      const { layout } = record;
      const image = this.images.get(layout.image) ?? { layout, tiles: new Map() };
      this.images.set(layout.image, image);
      if (record.kind === 'tile' && sameLayout(layout, image.layout) && !image.tiles.has(record.tile))
        image.tiles.set(record.tile, contentPlace(record));
    }
  }

  /** Part of a trailer could pass for all of it, so it is given whole or not at all. */
  hasWholeTrailer(imageCount: number): boolean {
    const reader = new AttachmentReader();
    const whole = this.attached.filter(
      (record) => unlessDamaged(() => reader.add(record)) && record.isTrailer && record.owner === imageCount,
    );
    const isFirstVersion = this.version < 2 && this.attached.every(({ kind }) => kind === 'part');
    return whole.length === (this.trailers ?? (isFirstVersion ? 1 : -1));
  }
}

/** An archive of whatever is intact. Images of which nothing is left are not in it. */
export function* salvagedArchive(size: number, limit: LimitOptions): Reading<Archive> {
  const remains = new Remains();
  yield* scanRecords(size, (record) => remains.note(record));
  const images = [...remains.images.values()].sort((a, b) => b.layout.image - a.layout.image);
  if (images.length === 0) {
    throw new RiceletError(
      'CORRUPT',
      'Nothing can be salvaged: no part of an .rlt image is intact, and no other stream starts here. Get a good copy.',
    );
  }
  for (const { layout, tiles } of images) checkLoss(layout, tiles.size, limit);
  const imageCount = images[0].layout.image + 1;
  const hasTrailer = remains.hasWholeTrailer(imageCount);
  const waiting = remains.attached.reverse();
  const reader = new AttachmentReader();

  /** Passes over the attachments before it, from which its coder may have learnt. */
  function* readAttachment(isTrailer: boolean, owner: number): Reading<Attachment | undefined> {
    for (let record = waiting.at(-1); record && record.owner <= owner; record = waiting.at(-1)) {
      waiting.pop();
      const filled = { ...record, bytes: yield { offset: record.offset, length: record.length } };
      const attachment = unlessDamaged(() => reader.add(filled));
      const bytes =
        attachment && record.owner === owner && record.isTrailer === isTrailer && unlessDamaged(attachment);
      if (bytes) return () => bytes;
    }
    return undefined;
  }

  return {
    start: { version: remains.version, holdsFile: false },
    *nextImage(): Reading<ArchiveImage | undefined> {
      const image = images.pop();
      if (!image) return undefined;
      const { layout, tiles } = image;
      return {
        layout,
        metadata: yield* readAttachment(false, layout.image),
        *readTile(tile) {
          const place = tiles.get(tile);
          return place && { tile, ...(yield* readTileAt(place)) };
        },
        locateTile: (tile) => known(tiles.get(tile)),
      };
    },
    nextTrailer: () => (hasTrailer ? readAttachment(true, imageCount) : known(undefined)),
    finish: () => known(undefined),
  };
}
