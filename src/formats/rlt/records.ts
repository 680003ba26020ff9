// What a file says is a run of records. A pack is a chunk of several; any other chunk, as all of version 1, is one.
import { varints } from '../../core/bits/bytes.js';
import type { FieldReader } from '../../core/bits/field-reader.js';
import { checksum } from './checksum.js';
import { ChunkType, FORMAT_VERSION, HEAD_BYTES, isSkippable, tooNew } from './chunks.js';
import { corrupt, fieldsOf } from './fields.js';
import { type Layout, layoutBytes, readLayout, tileCount } from './layout.js';

/** The two lowest bits of a packed record's first byte. The others are flags, or a layout's form. */
export const Tag = { image: 0, piece: 1, tile: 2, end: 3 } as const;
export const Flag = { sameLayout: 128, trailer: 4, coded: 8, fresh: 16, placed: 4, digest: 4 } as const;
const ALLOWED_FLAGS = [252, Flag.trailer | Flag.coded | Flag.fresh, Flag.placed, Flag.digest];

export const MAX_PIECE_BYTES = 2 ** 24;
export const MAX_ATTACHMENT_BYTES = 2 ** 31;
/** The byte coder spends over 1/2900 of a bit on every byte, and holds back at most three bytes. */
const MAX_EXPANSION = 2 ** 15;

/** How many of each came before. With them a pack can be read alone. */
export interface Counts {
  images: number;
  pieces: number;
  trailers: number;
}

export interface Start {
  version: number;
  holdsFile: boolean;
}

/** Bytes of a record, and where in the file they lie. */
interface Body {
  offset: number;
  length: number;
  bytes: Uint8Array;
}

/** `owner` is the number of the image that metadata describes, or for a trailer the count of images. */
interface Attached extends Body {
  isTrailer: boolean;
  owner: number;
}

export interface PieceRecord extends Attached {
  kind: 'piece';
  serial: number;
  /** It starts a run. */
  isFresh: boolean;
  /** Of a piece that is coded. */
  plainLength: number | undefined;
}

/** Part of an attachment that is too long for a piece. */
export interface PartRecord extends Attached {
  kind: 'part';
  total: number;
  position: number;
}

export interface TileRecord extends Body {
  kind: 'tile';
  layout: Layout;
  tile: number;
  digest: number;
}

export type FileRecord =
  | ({ kind: 'start' } & Start)
  | { kind: 'image'; layout: Layout }
  | PieceRecord
  | PartRecord
  | TileRecord
  | ({ kind: 'end'; digest: number | undefined } & Counts);

export function placeBytes(layout: Layout, tile: number): number[] {
  return [...layoutBytes(layout), ...varints(tile)];
}

export function readTilePlace(fields: FieldReader): { layout: Layout; tile: number } {
  const layout = readLayout(fields);
  return { layout, tile: fields.varint('tile number', 0, tileCount(layout) - 1) };
}

/** A packed tile does not repeat its layout, so its digest vouches for that too. This also undoes itself. */
export function bindDigest(digest: number, layout: Layout, tile: number): number {
  return (digest ^ checksum(Uint8Array.from(placeBytes(layout, tile)))) >>> 0;
}

function readStart(fields: FieldReader): Start {
  const version = fields.byte();
  if (version > FORMAT_VERSION) throw tooNew(`format version ${version}`);
  if (version === 0) throw corrupt('its version is not valid');
  return { version, holdsFile: version > 1 && fields.varint('kind of content', 0, 1) === 1 };
}

function* readPack(
  fields: FieldReader,
  counts: Counts,
  take: (length: number) => Body,
): Generator<FileRecord> {
  let layout: Layout | undefined;
  let tile = 0;
  while (fields.left > 0) {
    const flags = fields.byte();
    const tag = flags & 3;
    if (flags & ~(ALLOWED_FLAGS[tag] | 3)) throw corrupt('a record is of no known kind');
    if (tag === Tag.image) {
      const image = counts.images++;
      if (flags < Flag.sameLayout) layout = readLayout(fields, { image, form: flags >> 2 });
      else layout = layout && flags === Flag.sameLayout ? { ...layout, image } : undefined;
      if (!layout) throw corrupt('an image has no layout');
      tile = 0;
      yield { kind: 'image', layout };
    } else if (tag === Tag.tile) {
      if (flags & Flag.placed) ({ layout, tile } = readTilePlace(fields));
      if (layout?.image !== counts.images - 1 || tile >= tileCount(layout))
        throw corrupt('a tile is out of place');
      const digest = bindDigest(fields.word(), layout, tile);
      yield { kind: 'tile', layout, tile: tile++, digest, ...take(fields.varint('tile length')) };
    } else if (tag === Tag.piece) {
      const isTrailer = (flags & Flag.trailer) !== 0;
      const body = take(fields.varint('metadata length', 0, MAX_PIECE_BYTES));
      const most = Math.min(MAX_PIECE_BYTES, MAX_EXPANSION * (body.length + 3));
      const plainLength = flags & Flag.coded ? fields.varint('metadata length', 1, most) : undefined;
      if (isTrailer) counts.trailers++;
      const owner = isTrailer ? counts.images : counts.images - 1;
      const isFresh = (flags & Flag.fresh) !== 0;
      yield { kind: 'piece', isTrailer, owner, serial: counts.pieces++, isFresh, plainLength, ...body };
    } else {
      yield { kind: 'end', ...counts, digest: flags & Flag.digest ? fields.word() : undefined };
      break;
    }
  }
}

/** The records of the chunk at `offset`. */
export function* readRecords(type: string, payload: Uint8Array, offset: number): Generator<FileRecord> {
  if (isSkippable(type)) return;
  const fields = fieldsOf(payload);
  const take = (length = fields.left): Body => ({
    offset: offset + HEAD_BYTES + payload.length - fields.left,
    length,
    bytes: fields.take(length),
  });
  const count = (): number => fields.varint('count');
  if (type === ChunkType.start) {
    const start = readStart(fields);
    yield { kind: 'start', ...start };
    if (start.version > 1) yield* readPack(fields, { images: 0, pieces: 0, trailers: 0 }, take);
  } else if (type === ChunkType.pack) {
    yield* readPack(fields, { images: count(), pieces: count(), trailers: count() }, take);
  } else if (type === ChunkType.tile) {
    yield { kind: 'tile', ...readTilePlace(fields), digest: fields.word(), ...take() };
  } else if (type === ChunkType.image) {
    yield { kind: 'image', layout: readLayout(fields) };
  } else if (type === ChunkType.metadata || type === ChunkType.trailer) {
    const owner = count();
    const total = fields.varint('metadata length', 1, MAX_ATTACHMENT_BYTES);
    const position = fields.varint('metadata offset', 0, total);
    yield { kind: 'part', isTrailer: type === ChunkType.trailer, owner, total, position, ...take() };
  } else {
    throw corrupt('a chunk is missing or out of place');
  }
  fields.end();
}
