// The envelope around every family's metadata. docs/rlt-metadata.md gives the layout, which is permanent.

import { concatBytes, varints } from '../core/bits/bytes.js';
import { FieldReader } from '../core/bits/field-reader.js';
import { RiceletError } from '../core/errors.js';
import type { SampleType } from '../core/image.js';
import { ENVELOPE_VERSION, HAS_NO_DATA, noDataBytes, readNoData } from '../core/metadata-head.js';
import type { Stretch } from './placement/kept.js';
import type { Placement } from './placement/placement.js';
import { packKept, packPlacement, readKept, readPlacement } from './placement/stored.js';

/** By Deflate in version 1, and by Brotli in version 2. */
const COMPRESSED = 1;
const HAS_EXTENSION = 2;
const HAS_DEPTH = 4;
const HAS_PLACEMENT = 8;
const HAS_KEPT = 16;
const HAS_HEADER = 32;
const HAS_LENGTH = 64;
/** The container compresses a smaller body better, but would be slow on a larger one. */
const MOST_PLAIN_BYTES = 2 ** 18;
/** The most bytes, besides samples, that go with one image or in one piece of the trailer. */
const MAX_METADATA_BYTES = 2 ** 29;
/** Of the kept bytes in one piece. */
const MAX_PIECE_BYTES = 2 ** 25;
export const NO_BYTES: Uint8Array = new Uint8Array(0);

export interface Metadata {
  /** One byte, whose meaning belongs to the family. */
  variant: number;
  /** Each family gives the places their meaning. A missing field counts as empty. */
  fields: Uint8Array[];
  /** If a file's first image has one, they all have, and the file is given back from these and kept bytes. */
  placement?: Placement;
  /** Of an image, the bytes that describe it. Of a piece of the trailer, any others. */
  kept?: Stretch[];
  /** A header or label that is a file of its own. */
  header?: Uint8Array;
  /** The sample value, as ricelet reads it, that marks a pixel without data. */
  noData?: number;
  /** The source's extension in lower case, kept only where its type does not imply it. */
  extension?: string;
  /** Present when the user declared another depth than the file has. */
  depth?: { declared: number; stored: SampleType };
  /** Of the envelope that it was read from: 1 in the first release. */
  version?: number;
}

/** What can be told about the source file without unpacking the rest. `code` is its family's. */
export type Origin = Pick<Metadata, 'variant' | 'noData' | 'extension' | 'depth' | 'version'> & {
  code: number;
  isPiece: boolean;
};

export function damagedMetadata(cause?: unknown): RiceletError {
  return new RiceletError(
    'CORRUPT',
    'The stored description of the source file is damaged. Compress the source again, or write the samples without it.',
    { cause },
  );
}

export function checkMetadataSize(length: number): void {
  if (length <= MAX_METADATA_BYTES) return;
  throw new RiceletError(
    'LIMIT_EXCEEDED',
    `The file has over ${MAX_METADATA_BYTES / 2 ** 20} MiB in one stretch that is not an image, ` +
      'which is more than ricelet carries along. Split the file first.',
  );
}

/** Unsigned LEB128 numbers, one after another. */
export function packNumbers(...numbers: number[]): Uint8Array {
  return Uint8Array.from(varints(...numbers));
}

function readerOf(bytes: Uint8Array): FieldReader {
  return new FieldReader(bytes, () => damagedMetadata());
}

export function unpackNumbers(bytes: Uint8Array | undefined, count: number): number[] {
  const reader = readerOf(bytes ?? NO_BYTES);
  return Array.from({ length: count }, () => reader.varint('number'));
}

export function packFields(fields: readonly Uint8Array[]): Uint8Array {
  return concatBytes(fields.flatMap((field) => [packNumbers(field.length), field]));
}

export function unpackFields(bytes: Uint8Array): Uint8Array[] {
  const fields: Uint8Array[] = [];
  for (const reader = readerOf(bytes); reader.left > 0; ) {
    if (fields.push(reader.take(reader.varint('length'))) > 2 ** 20) throw damagedMetadata();
  }
  return fields;
}

export function newerMetadata(): RiceletError {
  return new RiceletError(
    'UNSUPPORTED',
    'The description of the source file was written by a newer ricelet, or is damaged. Update ricelet.',
  );
}

/** A piece of the trailer gets a length, so that pieces can be joined. */
export async function packMetadata(code: number, metadata: Metadata, isPiece = false): Promise<Uint8Array> {
  const { variant, extension, depth, fields, placement, kept, header } = metadata;
  checkMetadataSize(kept?.reduce((length, { bytes }) => length + bytes.length, 0) ?? 0);
  let body = concatBytes([
    placement ? packPlacement(placement) : NO_BYTES,
    kept?.length ? packKept(kept) : NO_BYTES,
    packFields(header ? [header] : []),
    packFields(fields.slice(0, fields.findLastIndex((field) => field.length > 0) + 1)),
  ]);
  checkMetadataSize(body.length);
  const isLarge = body.length > MOST_PLAIN_BYTES;
  if (isLarge) body = (await import('./brotli.js')).compressLarge(body);
  const noData = Number.isNaN(metadata.noData ?? Number.NaN) ? [] : noDataBytes(metadata.noData as number);
  const present = [
    isLarge,
    extension !== undefined,
    depth,
    placement,
    kept?.length,
    header,
    isPiece,
    noData.length,
  ];
  return concatBytes([
    Uint8Array.of(
      ENVELOPE_VERSION,
      code,
      variant,
      present.reduce((flags: number, is, bit) => flags | (is ? 1 << bit : 0), 0),
    ),
    Uint8Array.from(noData),
    extension === undefined ? NO_BYTES : packFields([Buffer.from(extension)]),
    depth ? Uint8Array.of(depth.declared, depth.stored.bitDepth, Number(depth.stored.signed)) : NO_BYTES,
    isPiece ? packNumbers(body.length) : NO_BYTES,
    body,
  ]);
}

function openEnvelope(reader: FieldReader): { origin: Origin; flags: number; body: Uint8Array } {
  const [version, code, variant, flags] = reader.take(4);
  if (version < 1 || version > ENVELOPE_VERSION || (version === 1 && flags >= HAS_PLACEMENT))
    throw newerMetadata();
  const origin: Origin = { code, variant, version, isPiece: (flags & HAS_LENGTH) !== 0 };
  if (flags & HAS_NO_DATA) origin.noData = readNoData(reader);
  if (flags & HAS_EXTENSION)
    origin.extension = Buffer.from(reader.take(reader.varint('length', 0, 1024))).toString();
  if (flags & HAS_DEPTH) {
    const [declared, bitDepth, signed] = reader.take(3);
    if (bitDepth < 1 || bitDepth > 32) throw damagedMetadata();
    origin.depth = { declared, stored: { bitDepth, signed: signed === 1 } };
  }
  return { origin, flags, body: reader.take(flags & HAS_LENGTH ? reader.varint('length') : reader.left) };
}

export function originOf(bytes: Uint8Array | undefined): Origin | undefined {
  return bytes?.length ? openEnvelope(readerOf(bytes)).origin : undefined;
}

async function expand(body: Uint8Array, { version }: Origin): Promise<Uint8Array> {
  const { inflateRawSync } = await import('node:zlib');
  const { expandLarge } = await import('./brotli.js');
  try {
    return version === 1
      ? inflateRawSync(body, { maxOutputLength: MAX_METADATA_BYTES })
      : expandLarge(body, MAX_METADATA_BYTES);
  } catch (cause) {
    throw damagedMetadata(cause);
  }
}

/** Each envelope of `bytes`, which may be pieces of a trailer that were joined. */
export async function* unpackPieces(bytes: Uint8Array = NO_BYTES): AsyncGenerator<Metadata & Origin> {
  for (const envelopes = readerOf(bytes); envelopes.left > 0; ) {
    const { origin, flags, body } = openEnvelope(envelopes);
    const reader = readerOf(flags & COMPRESSED ? await expand(body, origin) : body);
    yield {
      ...origin,
      ...(flags & HAS_PLACEMENT && { placement: readPlacement(reader) }),
      ...(flags & HAS_KEPT && {
        kept: readKept(reader, origin.isPiece ? MAX_PIECE_BYTES : MAX_METADATA_BYTES, damagedMetadata),
      }),
      ...(flags & HAS_HEADER && { header: reader.take(reader.varint('length')) }),
      fields: unpackFields(reader.take(reader.left)),
    };
  }
}

export async function unpackMetadata(
  bytes: Uint8Array | undefined,
): Promise<(Metadata & Origin) | undefined> {
  return (await unpackPieces(bytes).next()).value;
}
