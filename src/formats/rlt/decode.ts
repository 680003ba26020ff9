// Decodes windows of a file's images from the tiles that touch them.
import type { SampleArray } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { clipToWindow, type LostRectangle, type Window } from '../../core/window.js';
import type { CodedImage, Decoder, DecoderContext } from '../format.js';
import { type Archive, type ArchiveImage, indexedArchive, sequentialArchive } from './archive.js';
import { type Layout, shapeOfLayout, tileBox, tileGrid } from './layout.js';
import { findDamage, salvagedArchive } from './salvage.js';
import { unlessDamaged } from './scan.js';
import { type CodedTile, decodeTile, readTileAt, type TilePlace } from './tile-decoder.js';

export interface Coding {
  image: ArchiveImage;
  canSeek: boolean;
}

interface DecodingPlan {
  layout: Layout;
  /** Of the tiles that are wanted, and not lost. */
  places: Map<number, TilePlace>;
  salvage: boolean;
}

function* tilesOfWindow(layout: Layout, window: Window): Generator<number> {
  const { across, groups } = tileGrid(layout);
  const { x, y, width, height, reduce } = window;
  const wantedGroups =
    window.bands && new Set(window.bands.map((band) => Math.floor(band / layout.tileBands)));
  const lastColumn = Math.floor(((x + width - 1) * reduce) / layout.tileWidth);
  const lastRow = Math.floor(((y + height - 1) * reduce) / layout.tileHeight);
  for (let row = Math.floor((y * reduce) / layout.tileHeight); row <= lastRow; row++) {
    for (let column = Math.floor((x * reduce) / layout.tileWidth); column <= lastColumn; column++) {
      for (let group = 0; group < groups; group++) {
        if (wantedGroups?.has(group) ?? true) yield (row * across + column) * groups + group;
      }
    }
  }
}

/** Returns the tiles that are lost. */
function* decodeTiles(
  { layout, readTile }: Pick<ArchiveImage, 'layout' | 'readTile'>,
  window: Window,
  target: SampleArray,
  salvage: boolean,
): Reading<LostRectangle[]> {
  const lost: LostRectangle[] = [];
  const decode = (coded: CodedTile): true => {
    decodeTile(layout, coded, window, target);
    return true;
  };
  if (salvage) target.fill(0);
  for (const tile of tilesOfWindow(layout, window)) {
    const coded = yield* readTile(tile);
    const isDecoded = coded && (salvage ? unlessDamaged(() => decode(coded)) : decode(coded));
    if (!isDecoded) lost.push(tileBox(layout, tile));
  }
  return clipToWindow(lost, window);
}

export function decodeWindow(
  { layout, places, salvage }: DecodingPlan,
  window: Window,
  target: SampleArray,
): Reading<LostRectangle[]> {
  function* readTile(tile: number): Reading<CodedTile | undefined> {
    const place = places.get(tile);
    return place && { tile, ...(yield* readTileAt(place)) };
  }
  return decodeTiles({ layout, readTile }, window, target, salvage);
}

function codedImage(image: ArchiveImage, salvage: boolean, canSeek: boolean): CodedImage {
  const { layout } = image;
  let metadata: Uint8Array | undefined;
  return {
    number: layout.image,
    shape: shapeOfLayout(layout),
    // Decoded on demand, so that images which are passed over cost nothing.
    get metadata() {
      metadata ??= image.metadata?.();
      return metadata;
    },
    auxiliary: layout.auxiliary,
    stripRows: layout.tileHeight,
    tileColumns: layout.tileWidth,
    read: (window, target) => decodeTiles(image, window, target, salvage),
    *share(window): Reading<DecodingPlan> {
      const places = new Map<number, TilePlace>();
      for (const tile of tilesOfWindow(layout, window)) {
        const place = yield* image.locateTile(tile);
        if (place) places.set(tile, place);
      }
      return { layout, places, salvage };
    },
    coding: { image, canSeek } satisfies Coding,
  };
}

export function* openRlt(context: DecoderContext): Reading<Decoder> {
  const { size, wants, checkFirst, salvage = false } = context;
  const checksAll = size !== undefined && (salvage || (checkFirst && wants === 'all'));
  const damage = checksAll ? yield* findDamage() : undefined;
  if (damage && !salvage) throw damage;
  let archive: Archive = sequentialArchive();
  if (size !== undefined && damage) archive = yield* salvagedArchive(size, context);
  else if (size !== undefined && wants !== 'all') archive = yield* indexedArchive(size);
  return {
    get holdsFile() {
      return archive.start.holdsFile;
    },
    lossy: false,
    damage,
    *nextImage() {
      const image = yield* archive.nextImage();
      return image && codedImage(image, salvage, size !== undefined);
    },
    *nextTrailer() {
      return (yield* archive.nextTrailer())?.();
    },
    finish: () => archive.finish(),
    findings: () => archive.start,
  };
}
