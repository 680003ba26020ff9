import type { SampleArray } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import type { Window } from '../../core/window.js';
import { type ChunkPlace, ChunkType, checkChunk, payloadOf, typeOf } from './chunks.js';
import { decodeContent, type SubbandObserver } from './content/decode.js';
import { corrupt } from './fields.js';
import { type Layout, sameLayout, tileBox } from './layout.js';
import { readRecords, type TileRecord } from './records.js';
import { prepareWorkspace } from './workspace.js';

/** A chunk of one tile, which is still to be checked, or the content of a tile in a pack that has been. */
export type TilePlace = ChunkPlace | Pick<TileRecord, 'offset' | 'length' | 'digest'>;

export interface TileBytes {
  place: TilePlace;
  bytes: Uint8Array;
}

export interface CodedTile extends TileBytes {
  tile: number;
}

export function contentPlace({ offset, length, digest }: TileRecord): TilePlace {
  return { offset, length, digest };
}

export function* readTileAt(place: TilePlace): Reading<TileBytes> {
  return { place, bytes: yield { offset: place.offset, length: place.length, isTransient: true } };
}

export function checkTilePlace(
  record: { kind: string } | undefined,
  layout: Layout,
  tile: number,
): TileRecord {
  const found = record as TileRecord | undefined;
  if (found?.kind === 'tile' && found.tile === tile && sameLayout(found.layout, layout)) return found;
  throw corrupt('a tile is missing or out of place');
}

/** Checks and decodes a tile, and only then copies its part of the window into `target`. */
export function decodeTile(
  layout: Layout,
  { tile, place, bytes: read }: CodedTile,
  window: Window,
  target: SampleArray,
  observe?: SubbandObserver,
): void {
  const damaged = (problem: string): Error => corrupt(`the tile at byte ${place.offset} ${problem}`);
  const box = tileBox(layout, tile);
  const space = prepareWorkspace(layout, box, read.length);
  const { coded } = space;
  coded.set(read);
  let content = { bytes: coded, digest: 'digest' in place ? place.digest : 0 };
  if ('checksum' in place) {
    checkChunk(coded, place);
    const [record] =
      typeOf(coded) === ChunkType.tile ? readRecords(ChunkType.tile, payloadOf(coded), place.offset) : [];
    content = checkTilePlace(record, layout, tile);
  }
  decodeContent(
    { layout, box, space, bytes: content.bytes, digest: content.digest, damaged },
    window,
    target,
    observe,
  );
}
