import { wrongValue } from '../errors.js';
import { typedArrayName } from '../image.js';

export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

/** Unsigned LEB128. */
export function varints(...values: number[]): number[] {
  const bytes: number[] = [];
  for (let value of values) {
    for (; value >= 128; value = Math.floor(value / 128)) bytes.push(128 + (value % 128));
    bytes.push(value);
  }
  return bytes;
}

/** Little-endian. */
export function wordBytes(value: number): number[] {
  return [value & 255, (value >>> 8) & 255, (value >>> 16) & 255, value >>> 24];
}

export function wordAt(bytes: Uint8Array, offset: number): number {
  return (
    (bytes[offset] | (bytes[offset + 1] << 8) | (bytes[offset + 2] << 16) | (bytes[offset + 3] << 24)) >>> 0
  );
}

/** `what` starts the sentence: "The compressed data". */
export function requireBytes(bytes: unknown, what = 'The compressed data'): Uint8Array {
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  if (typedArrayName(bytes) === 'Uint8Array') {
    // A plain view, since the `slice` and `subarray` of Node's Buffer differ and are slower.
    const { buffer, byteOffset, byteLength } = bytes as Uint8Array;
    return byteLength === 0 ? new Uint8Array(0) : new Uint8Array(buffer, byteOffset, byteLength);
  }
  throw wrongValue(what, 'a Uint8Array', bytes);
}
