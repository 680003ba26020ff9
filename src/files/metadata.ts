// The envelope around every format's metadata. docs/formats.md gives the layout, which is permanent.

import { concatBytes, varints } from '../core/bits/bytes.js';
import { FieldReader } from '../core/bits/field-reader.js';
import { RiceletError } from '../core/errors.js';
import type { SampleType } from '../core/image.js';

/** A family's code is its place here, counted from 1. */
const FAMILIES = ['netpbm', 'raw', 'fits', 'envi', 'tiff', 'png', 'picture'] as const;
export type Family = (typeof FAMILIES)[number];

const VERSION = 1;
const DEFLATED = 1;
const HAS_EXTENSION = 2;
const HAS_DEPTH = 4;
const SMALLEST_DEFLATED = 128;
/** The most bytes, besides samples, that go with one image or follow the last. */
export const MAX_METADATA_BYTES = 2 ** 29;
export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** What can be told about the source file without unpacking the rest. */
export interface Origin {
  family: Family;
  /** One byte, whose meaning belongs to the family. */
  variant: number;
  /** The source's extension in lower case, kept only where its type does not imply it. */
  extension?: string;
  /** Present when the user declared another depth than the file has. */
  depth?: { declared: number; stored: SampleType };
}

export interface Metadata extends Origin {
  /** Each family gives the places their meaning. A missing field counts as empty. */
  fields: Uint8Array[];
}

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
    `The file has over ${MAX_METADATA_BYTES / 2 ** 20} MiB in one stretch that is not an integer image, ` +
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

export async function packMetadata(metadata: Metadata): Promise<Uint8Array> {
  const { family, variant, extension, depth, fields } = metadata;
  let body = packFields(fields.slice(0, fields.findLastIndex((field) => field.length > 0) + 1));
  checkMetadataSize(body.length);
  let flags = (extension === undefined ? 0 : HAS_EXTENSION) | (depth ? HAS_DEPTH : 0);
  if (body.length >= SMALLEST_DEFLATED) {
    const { deflateRawSync } = await import('node:zlib');
    const deflated = deflateRawSync(body, { level: body.length > 2 ** 22 ? 1 : 6 });
    if (deflated.length < body.length) [body, flags] = [deflated, flags | DEFLATED];
  }
  return concatBytes([
    Uint8Array.of(VERSION, FAMILIES.indexOf(family) + 1, variant, flags),
    extension === undefined ? NO_BYTES : packFields([Buffer.from(extension)]),
    depth ? Uint8Array.of(depth.declared, depth.stored.bitDepth, Number(depth.stored.signed)) : NO_BYTES,
    body,
  ]);
}

function openEnvelope(bytes: Uint8Array): { origin: Origin; body: Uint8Array } {
  if (bytes.length < 4) throw damagedMetadata();
  const [version, code, variant, flags] = bytes;
  if (version !== VERSION || !FAMILIES[code - 1] || flags > (DEFLATED | HAS_EXTENSION | HAS_DEPTH)) {
    throw new RiceletError(
      'UNSUPPORTED',
      'The description of the source file was written by a newer ricelet, or is damaged. Update ricelet.',
    );
  }
  const origin: Origin = { family: FAMILIES[code - 1], variant };
  const reader = readerOf(bytes.subarray(4));
  if (flags & HAS_EXTENSION)
    origin.extension = Buffer.from(reader.take(reader.varint('length', 0, 1024))).toString();
  if (flags & HAS_DEPTH) {
    const [declared, bitDepth, signed] = reader.take(3);
    if (bitDepth < 1 || bitDepth > 32) throw damagedMetadata();
    origin.depth = { declared, stored: { bitDepth, signed: signed === 1 } };
  }
  return { origin, body: reader.take(reader.left) };
}

export function originOf(bytes: Uint8Array | undefined): Origin | undefined {
  return bytes?.length ? openEnvelope(bytes).origin : undefined;
}

export async function unpackMetadata(bytes: Uint8Array | undefined): Promise<Metadata | undefined> {
  if (!bytes?.length) return undefined;
  let { origin, body } = openEnvelope(bytes);
  if (bytes[3] & DEFLATED) {
    const { inflateRawSync } = await import('node:zlib');
    try {
      body = inflateRawSync(body, { maxOutputLength: MAX_METADATA_BYTES });
    } catch (cause) {
      throw damagedMetadata(cause);
    }
  }
  return { ...origin, fields: unpackFields(body) };
}
