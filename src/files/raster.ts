// Uncompressed samples at a known place in a file: the body of Netpbm, raw, FITS, ENVI and TIFF.

import { bytesOf, bytesPerSample, type ImageShape, type SampleArray, sampleCount } from '../core/image.js';
import type { ByteSink } from '../core/io/byte-sink.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from '../core/limits.js';
import { type Appender, checkSize, fill, PIECE_BYTES } from './bytes.js';
import type { ImageWriter, PortableRows } from './contract.js';
import type { Interleave } from './file-types.js';
import type { StoredImage } from './format.js';
import {
  asUnsigned,
  copyStrided,
  flipBit,
  packedRowBytes,
  packRows,
  type SampleStorage,
  swapBytes,
  swapTriples,
  unpackRows,
  unsignedSamples,
} from './samples.js';

export interface RasterLayout extends SampleStorage {
  interleave: Interleave;
  /** Called on reading a packed row whose spare bits, which are written as 0, are not all 0. */
  onSpareBits?: () => void;
}

/** The file as planes of rows: a plane for each band, or one plane that holds them all. */
export class Raster {
  readonly planes: number;
  readonly rowBytes: number;
  readonly byteLength: number;
  readonly #shape: ImageShape;
  readonly #layout: RasterLayout;
  readonly #bits: number;
  readonly #rowLength: number;
  readonly #rowsAtOnce: number;
  #interleaved: SampleArray | undefined;
  #packed: Uint8Array | undefined;

  constructor(shape: ImageShape, layout: RasterLayout) {
    this.#shape = shape;
    this.#layout = layout;
    this.#bits = layout.packedBits ?? 8 * bytesPerSample(shape.bitDepth);
    this.planes = layout.interleave === 'bsq' ? shape.bands : 1;
    this.#rowLength = (shape.width * shape.bands) / this.planes;
    this.rowBytes = packedRowBytes(this.#rowLength, this.#bits);
    this.byteLength = this.planes * shape.height * this.rowBytes;
    this.#rowsAtOnce = Math.min(shape.height, Math.ceil(PIECE_BYTES / this.rowBytes));
  }

  reader(source: ByteSource, offset: number, limits: LimitOptions): Omit<StoredImage, 'metadata'> {
    const shape = this.#shape;
    checkSize(source, offset + this.byteLength);
    checkStreamedSamples('The image', sampleCount(shape), limits);
    checkHeldSamples('A row of the image', this.#rowLength, limits);
    return {
      shape,
      allowRereading: () => source.makeSeekable(),
      portable: this.#portable(offset),
      readRows: async (top, rows, target) => {
        if (this.planes > 1 && rows < shape.height) await source.makeSeekable();
        const samples = asUnsigned(target);
        for (const piece of this.#pieces(top, rows, samples)) {
          await this.#read(source, offset + piece.offset, piece.stored);
          this.#forEachRun(piece, rows, (inFile, step, inStrip, count) =>
            copyStrided(piece.stored, inFile, step, samples, inStrip, 1, count),
          );
        }
      },
    };
  }

  /** Takes the next `byteLength` bytes of `output`. */
  writer(output: Appender): ImageWriter {
    const { sink, position } = output;
    output.position += this.byteLength;
    let top = 0;
    return {
      handOver: () => this.#portable(position),
      writeRows: async (rows, strip) => {
        if (top === 0 && this.planes > 1 && rows < this.#shape.height) await sink.makeSeekable();
        await this.writeRowsAt(sink, position, top, rows, strip);
        top += rows;
      },
    };
  }

  /** Scrambles `strip`. */
  async writeRowsAt(
    sink: ByteSink,
    offset: number,
    top: number,
    rows: number,
    strip: SampleArray,
  ): Promise<void> {
    const samples = asUnsigned(strip);
    for (const piece of this.#pieces(top, rows, samples)) {
      this.#forEachRun(piece, rows, (inFile, step, inStrip, count) =>
        copyStrided(samples, inStrip, 1, piece.stored, inFile, step, count),
      );
      await sink.write(offset + piece.offset, this.#encode(piece.stored));
    }
  }

  #portable(offset: number): PortableRows | undefined {
    const { onSpareBits, ...layout } = this.#layout;
    return onSpareBits ? undefined : { shape: this.#shape, offset, layout };
  }

  /** Cuts a strip into stretches of the file. Unless bands are interleaved, they are views of `strip`. */
  *#pieces(top: number, rows: number, strip: SampleArray): Generator<Piece> {
    const { height, width } = this.#shape;
    if (this.#rowLength > width)
      this.#interleaved ??= unsignedSamples(strip, this.#rowsAtOnce * this.#rowLength);
    for (let plane = 0; plane < this.planes; plane++) {
      for (let row = 0; row < rows; row += this.#rowsAtOnce) {
        const count = Math.min(this.#rowsAtOnce, rows - row);
        const start = this.#interleaved ? 0 : (plane * rows + row) * width;
        yield {
          row,
          count,
          offset: (plane * height + top + row) * this.rowBytes,
          stored: (this.#interleaved ?? strip).subarray(start, start + count * this.#rowLength),
        };
      }
    }
  }

  /** Pairs each row of each band in an interleaved piece with its place in the strip. */
  #forEachRun(
    piece: Piece,
    rows: number,
    visit: (inFile: number, step: number, inStrip: number, count: number) => void,
  ): void {
    if (!this.#interleaved) return;
    const { width, bands } = this.#shape;
    const [bandStep, step] = this.#layout.interleave === 'bil' ? [width, 1] : [1, bands];
    for (let row = 0; row < piece.count; row++) {
      for (let index = 0; index < bands; index++) {
        const inFile = row * this.#rowLength + index * bandStep;
        visit(inFile, step, (index * rows + piece.row + row) * width, width);
      }
    }
  }

  async #read(source: ByteSource, offset: number, samples: SampleArray): Promise<void> {
    const bytes = this.#bytesFor(samples);
    await fill(source, offset, bytes);
    if (this.#layout.onSpareBits && this.#hasSpareBits(bytes)) this.#layout.onSpareBits();
    if (this.#layout.packedBits) unpackRows(bytes, this.#rowLength, this.#bits, samples);
    else if (this.#layout.bigEndian) swapBytes(samples);
    if (this.#layout.flipped) flipBit(samples, this.#bits - 1);
  }

  #hasSpareBits(bytes: Uint8Array): boolean {
    const mask = (1 << (8 * this.rowBytes - this.#rowLength * this.#bits)) - 1;
    for (let end = this.rowBytes; end <= bytes.length; end += this.rowBytes)
      if (bytes[end - 1] & mask) return true;
    return false;
  }

  #encode(samples: SampleArray): Uint8Array {
    const bytes = this.#bytesFor(samples);
    if (this.#layout.flipped) flipBit(samples, this.#bits - 1);
    if (this.#layout.packedBits) packRows(samples, this.#rowLength, this.#bits, bytes);
    else if (this.#layout.bigEndian) swapBytes(samples);
    if (this.#bits === 24 && this.#layout.bigEndian) swapTriples(bytes);
    return bytes;
  }

  #bytesFor(samples: SampleArray): Uint8Array {
    if (!this.#layout.packedBits) return bytesOf(samples);
    this.#packed ??= new Uint8Array(this.#rowsAtOnce * this.rowBytes);
    return this.#packed.subarray(0, (samples.length / this.#rowLength) * this.rowBytes);
  }
}

/** `count` rows from `row` of a strip, which lie together at `offset` in the raster. */
interface Piece {
  row: number;
  count: number;
  offset: number;
  stored: SampleArray;
}

/** Serves an image that was decoded whole, with each pixel's bands together. */
export function heldImage(shape: ImageShape, pixels: SampleArray): Omit<StoredImage, 'metadata'> {
  const { width, bands } = shape;
  return {
    shape,
    async readRows(top, rows, target) {
      const count = rows * width;
      for (let index = 0; index * count < target.length; index++) {
        copyStrided(pixels, top * width * bands + index, bands, target, index * count, 1, count);
      }
    },
  };
}
