// BITPIX 64, which NumPy's default integers end up as. It is coded if 32 bits hold every sample:
// the high word of each is then implied by the low one.
import type { ImageShape } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import type { LimitOptions } from '../../core/limits.js';
import { Appender, bufferOf, fill, PIECE_BYTES } from '../bytes.js';
import type { ImageWriter } from '../contract.js';
import type { StoredImage } from '../format.js';
import { Raster } from '../raster.js';

export class WideRaster {
  readonly #narrow: Raster;
  readonly #signed: boolean;
  #wide: Buffer | undefined;

  constructor(shape: ImageShape) {
    this.#narrow = new Raster(shape, { interleave: 'bsq', bigEndian: true });
    this.#signed = shape.signed;
  }

  async fits(source: ByteSource, offset: number): Promise<boolean> {
    await source.makeSeekable();
    for (const { start, wide } of this.#pieces(this.#narrow.byteLength)) {
      await fill(source, offset + 2 * start, wide);
      for (let at = 0; at < wide.length; at += 8) {
        if (wide.readInt32BE(at) !== this.#highWord(wide.readInt32BE(at + 4))) return false;
      }
    }
    return true;
  }

  reader(source: ByteSource, offset: number, limits: LimitOptions): Omit<StoredImage, 'metadata'> {
    const size = this.#narrow.byteLength;
    const read = async (from: number, target: Uint8Array): Promise<number> => {
      const narrow = bufferOf(target);
      for (const { start, wide } of this.#pieces(target.length)) {
        await fill(source, offset + 2 * (from + start), wide);
        for (let at = 0; at < wide.length; at += 8)
          narrow.writeInt32BE(wide.readInt32BE(at + 4), start + at / 2);
      }
      return target.length;
    };
    const narrow = { size, read, makeSeekable: async () => size, close: async () => {} };
    return { ...this.#narrow.reader(narrow, 0, limits), portable: undefined };
  }

  writer(output: Appender): ImageWriter {
    const { sink, position } = output;
    output.position += 2 * this.#narrow.byteLength;
    const write = async (from: number, bytes: Uint8Array): Promise<void> => {
      const narrow = bufferOf(bytes);
      for (const { start, wide } of this.#pieces(bytes.length)) {
        for (let at = 0; at < wide.length; at += 8) {
          const low = narrow.readInt32BE(start + at / 2);
          wide.writeInt32BE(this.#highWord(low), at);
          wide.writeInt32BE(low, at + 4);
        }
        await sink.write(position + 2 * (from + start), wide);
      }
    };
    const narrow = new Appender({ write, makeSeekable: () => sink.makeSeekable() });
    return { writeRows: this.#narrow.writer(narrow).writeRows };
  }

  /** The unsigned convention stores the top bit inverted. */
  #highWord(low: number): number {
    return this.#signed ? low >> 31 : -(2 ** 31);
  }

  /** Room for the wide form of each stretch of `length` narrow bytes. */
  *#pieces(length: number): Generator<{ start: number; wide: Buffer }> {
    this.#wide ??= Buffer.alloc(2 * Math.min(PIECE_BYTES, this.#narrow.byteLength));
    for (let start = 0; start < length; start += PIECE_BYTES) {
      yield { start, wide: this.#wide.subarray(0, 2 * Math.min(PIECE_BYTES, length - start)) };
    }
  }
}
