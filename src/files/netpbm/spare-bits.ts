// The unused bits that end each row of a binary PBM. Some writers leave them set, so they are kept: a byte a row.
import type { ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { fill, PIECE_BYTES } from '../bytes.js';
import { checkMetadataSize, damagedMetadata, NO_BYTES } from '../metadata.js';
import { isZero } from '../placement/kept.js';

const maskOf = ({ width }: ImageShape): number => (1 << (-width & 7)) - 1;

/** Empty if none is set. */
export async function readSpareBits(
  source: ByteSource,
  shape: ImageShape,
  offset: number,
): Promise<Uint8Array> {
  const [mask, rowBytes] = [maskOf(shape), Math.ceil(shape.width / 8)];
  if (mask === 0) return NO_BYTES;
  if (rowBytes * shape.height > PIECE_BYTES) await source.makeSeekable();
  checkMetadataSize(shape.height);
  const spare = new Uint8Array(shape.height);
  const atOnce = Math.min(shape.height, Math.ceil(PIECE_BYTES / rowBytes));
  const room = new Uint8Array(atOnce * rowBytes);
  for (let top = 0; top < shape.height; top += atOnce) {
    const rows = Math.min(atOnce, shape.height - top);
    await fill(source, offset + top * rowBytes, room.subarray(0, rows * rowBytes));
    for (let row = 0; row < rows; row++) spare[top + row] = room[(row + 1) * rowBytes - 1] & mask;
  }
  return isZero(spare) ? NO_BYTES : spare;
}

/** Sets the spare bits in the rows that pass to `sink`, the first of which starts at `start`. */
export function withSpareBits(sink: ByteSink, shape: ImageShape, start: number, spare: Uint8Array): ByteSink {
  if (spare.length !== shape.height) throw damagedMetadata();
  const [mask, rowBytes] = [maskOf(shape), Math.ceil(shape.width / 8)];
  return {
    makeSeekable: () => sink.makeSeekable(),
    write(offset, rows) {
      for (let end = rowBytes, row = (offset - start) / rowBytes; end <= rows.length; end += rowBytes)
        rows[end - 1] |= spare[row++] & mask;
      return sink.write(offset, rows);
    },
  };
}
