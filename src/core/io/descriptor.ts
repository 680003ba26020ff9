// Positioned reads and writes. They are synchronous: from the page cache that is faster than a
// trip through the thread pool, and callers let the event loop turn between strips.
import { fstatSync, readSync, writeSync } from 'node:fs';

/** One system call moves less than 2 GiB. */
const MAX_TRANSFER = 2 ** 30;

export function readAt(descriptor: number, offset: number, target: Uint8Array): number {
  let filled = 0;
  while (filled < target.length) {
    const length = Math.min(target.length - filled, MAX_TRANSFER);
    const count = readSync(descriptor, target.subarray(filled), 0, length, offset + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** A null `offset` writes at the descriptor's own position. A short write is followed up, and so fails. */
export function writeAt(descriptor: number, offset: number | null, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    const length = Math.min(bytes.length - written, MAX_TRANSFER);
    written += writeSync(
      descriptor,
      bytes.subarray(written),
      0,
      length,
      offset === null ? null : offset + written,
    );
  }
}

/** Node's own standard streams ignore a short write to a file or device, so a full disk would go unnoticed. */
export function needsDirectWrites(descriptor: 1 | 2): boolean {
  const status = fstatSync(descriptor);
  if (status.isCharacterDevice()) return !(descriptor === 1 ? process.stdout : process.stderr).isTTY;
  return !status.isFIFO() && !status.isSocket();
}
