import type { SampleArray } from '../../core/image.js';
import type { Window } from '../../core/window.js';
import { type ChunkPlace, openChunk } from './chunks.js';
import { decodeContent, type SubbandObserver } from './content/decode.js';
import { corrupt, fieldsOf } from './fields.js';
import { type Layout, readLayout, sameLayout, tileBox } from './layout.js';
import { prepareWorkspace } from './workspace.js';

/** A tile's chunk as it was read, not yet checked. */
export interface CodedTile {
  tile: number;
  place: ChunkPlace;
  chunk: Uint8Array;
}

/** Checks and decodes a tile, and only then copies its part of the window into `target`. */
export function decodeTile(
  layout: Layout,
  { tile, place, chunk }: CodedTile,
  window: Window,
  target: SampleArray,
  observe?: SubbandObserver,
): void {
  const damaged = (problem: string): Error => corrupt(`the tile at byte ${place.offset} ${problem}`);
  const box = tileBox(layout, tile);
  const space = prepareWorkspace(layout, box, chunk.length);
  space.coded.set(chunk);
  const fields = fieldsOf(openChunk(space.coded, place));
  if (!sameLayout(readLayout(fields), layout) || fields.varint('tile number') !== tile)
    throw damaged('is out of place');
  const digest = fields.word();
  decodeContent(
    { layout, box, space, bytes: fields.take(fields.left), digest, damaged },
    window,
    target,
    observe,
  );
}
