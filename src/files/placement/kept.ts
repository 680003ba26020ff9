// Kept bytes: stretches of a file with their positions.

export interface Stretch {
  offset: number;
  bytes: Uint8Array;
  /** In a trailer, the bytes may be `count` equal parts that lie `stride` apart, such as line prefixes. */
  repeat?: { count: number; stride: number };
  /** Says that the bytes are a table of evenly rising numbers, which is then stored in less room. */
  words?: { size: 2 | 4 | 8; bigEndian: boolean };
}

const ZEROS = new Uint8Array(2 ** 12);

export function isZero(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at += ZEROS.length) {
    const piece = bytes.subarray(at, at + ZEROS.length);
    if (Buffer.compare(piece, ZEROS.subarray(0, piece.length)) !== 0) return false;
  }
  return true;
}

export function stretchEnd({
  offset,
  bytes,
  repeat: { count, stride } = { count: 1, stride: 0 },
}: Stretch): number {
  return offset + (count - 1) * stride + bytes.length / count;
}
