// Decodes a window of an image from the tiles that touch it.
import { allocateSamples, type Image, type SampleArray, sampleCount } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkHeldSamples, type LimitOptions } from '../../core/limits.js';
import {
  clipToWindow,
  type LostRectangle,
  noSuchImage,
  type Window,
  type WindowOptions,
  windowOf,
  windowShape,
} from '../../core/window.js';
import type { Archive, ArchiveImage } from './archive.js';
import { type Layout, tileBox, tileGrid } from './layout.js';
import { unlessDamaged } from './salvage.js';
import { type CodedTile, decodeTile } from './tile-decoder.js';

export function* tilesOfWindow(layout: Layout, window: Window): Generator<number> {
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

export interface DecodeJob {
  layout: Layout;
  window: Window;
  /** The window's tiles; a bare number stands for one that is lost. */
  tiles: (CodedTile | number)[];
  salvage: boolean;
  target: SampleArray;
}

/** Returns the tiles that are lost. Their part of `target` is left as it was. */
export function decodeTiles({ layout, window, tiles, salvage, target }: DecodeJob): LostRectangle[] {
  const lost = tiles.flatMap((coded) => {
    if (typeof coded === 'number') return [tileBox(layout, coded)];
    const decode = (): LostRectangle[] => {
      decodeTile(layout, coded, window, target);
      return [];
    };
    return salvage ? (unlessDamaged(decode) ?? [tileBox(layout, coded.tile)]) : decode();
  });
  return clipToWindow(lost, window);
}

export function* seekImage(archive: Archive, wanted: number | undefined): Reading<ArchiveImage> {
  let count = 0;
  for (let image = yield* archive.nextImage(); image; image = yield* archive.nextImage()) {
    if (wanted === undefined || image.layout.image === wanted) return image;
    count = image.layout.image + 1;
  }
  yield* archive.finish();
  throw noSuchImage(count);
}

/** Decodes into one array, a tile at a time. */
export function* decodeImage(
  archive: Archive,
  options: WindowOptions & LimitOptions,
  salvage = false,
): Reading<{ image: Image; lost: LostRectangle[] }> {
  const { layout, readTile } = yield* seekImage(archive, options.image);
  const window = windowOf(layout, options);
  const shape = windowShape(layout, window);
  checkHeldSamples('The image', sampleCount(shape), options);
  const target = allocateSamples(shape, sampleCount(shape));
  const lost: LostRectangle[] = [];
  for (const tile of tilesOfWindow(layout, window)) {
    lost.push(...decodeTiles({ layout, window, tiles: [(yield* readTile(tile)) ?? tile], salvage, target }));
  }
  yield* archive.finish();
  return { image: { ...shape, samples: target }, lost };
}
