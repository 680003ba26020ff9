// Rows of a page, put together from its strips or tiles.
import { bytesOf, type SampleArray, sampleCount } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from '../../core/limits.js';
import { PIECE_BYTES } from '../bytes.js';
import { asUnsigned, copyStrided, swapBytes, swapTriples, unpackRows, unsignedSamples } from '../samples.js';
import { ChunkOpener, checkHeldBytes, holdsChunks, readFromChunk } from './chunks.js';
import { isSparse, type Page, rowsIn } from './page.js';

/** About what a decoder takes for a chunk that is not held whole. */
const STREAM_BYTES = 2 ** 21;

export function checkPageLimits(page: Page, limits: LimitOptions): void {
  const { shape, planes, chunksAcross, chunkWidth, rowBytes } = page;
  checkStreamedSamples('The image', sampleCount(shape), limits);
  checkHeldSamples('A row of the image', shape.width * shape.bands, limits);
  checkHeldSamples('A row of tiles', chunksAcross * chunkWidth * shape.bands);
  if (page.compression === 'none') return;
  checkHeldBytes(planes * chunksAcross * (holdsChunks(page) ? rowBytes * rowsIn(page, 0) : STREAM_BYTES));
}

function undoDifferences(samples: SampleArray, rowLength: number, step: number): void {
  for (let start = 0; start < samples.length; start += rowLength) {
    for (let first = start; first < start + step; first++) {
      for (let at = first, sum = 0; at < start + rowLength; at += step) {
        sum = (sum + samples[at]) | 0;
        samples[at] = sum;
      }
    }
  }
}

/** Clears the bits above `bits`, or copies the sign into them. */
function confine(samples: SampleArray, bits: number, signed: boolean): void {
  const spare = 32 - bits;
  for (let at = 0; at < samples.length; at++) {
    samples[at] = signed ? (samples[at] << spare) >> spare : (samples[at] << spare) >>> spare;
  }
}

export class PageRows {
  readonly #page: Page;
  readonly #opener: ChunkOpener;
  readonly #noData: number;
  readonly #chunkBands: number;
  readonly #rowLength: number;
  readonly #rowsAtOnce: number;
  /** The chunk being read in each plane and column, and its next row. */
  readonly #open: ({ index: number; row: number; source: ByteSource } | undefined)[] = [];
  #scratch: SampleArray | undefined;
  #packed: Uint8Array | undefined;

  constructor(file: ByteSource, page: Page, noData: number) {
    this.#page = page;
    this.#opener = new ChunkOpener(file, page);
    this.#noData = noData;
    this.#chunkBands = page.shape.bands / page.planes;
    this.#rowLength = page.chunkWidth * this.#chunkBands;
    this.#rowsAtOnce = Math.min(rowsIn(page, 0), Math.ceil(PIECE_BYTES / page.rowBytes));
  }

  async read(top: number, rows: number, target: SampleArray): Promise<void> {
    const { shape, planes, chunkHeight, chunksAcross, chunksDown } = this.#page;
    const strip = asUnsigned(target);
    const bandLength = rows * shape.width;
    for (let done = 0; done < rows; ) {
      const row = (top + done) % chunkHeight;
      const count = Math.min(rows - done, chunkHeight - row, this.#rowsAtOnce);
      for (let place = 0; place < planes; place++) {
        const first = (place * chunksDown + Math.floor((top + done) / chunkHeight)) * chunksAcross;
        const out = strip.subarray(place * bandLength + done * shape.width);
        for (let column = 0; column < chunksAcross; column++) {
          const direct = chunksAcross === 1 && this.#rowLength === shape.width && this.#chunkBands === 1;
          if (!direct) this.#scratch ??= unsignedSamples(strip, this.#rowsAtOnce * this.#rowLength);
          const samples = (this.#scratch ?? out).subarray(0, count * this.#rowLength);
          await this.#decode(first + column, place * chunksAcross + column, row, samples);
          if (!direct) this.#scatter(samples, column, out, bandLength);
        }
      }
      done += count;
    }
  }

  async close(): Promise<void> {
    for (const chunk of this.#open.splice(0)) await chunk?.source.close();
  }

  #scatter(samples: SampleArray, column: number, out: SampleArray, bandLength: number): void {
    const { shape, chunkWidth } = this.#page;
    const left = column * chunkWidth;
    const width = Math.min(chunkWidth, shape.width - left);
    for (let row = 0; row * this.#rowLength < samples.length; row++) {
      for (let index = 0; index < this.#chunkBands; index++) {
        const from = row * this.#rowLength + index;
        copyStrided(
          samples,
          from,
          this.#chunkBands,
          out,
          index * bandLength + row * shape.width + left,
          1,
          width,
        );
      }
    }
  }

  /** Fills `samples` with rows of chunk `index` from `row` on. */
  async #decode(index: number, slot: number, row: number, samples: SampleArray): Promise<void> {
    const page = this.#page;
    const { bitDepth, signed } = page.shape;
    if (isSparse(page, index)) {
      samples.fill(this.#noData);
      return;
    }
    const isPacked = bitDepth !== 8 * samples.BYTES_PER_ELEMENT;
    if (isPacked) this.#packed ??= new Uint8Array(this.#rowsAtOnce * page.rowBytes);
    const bytes =
      this.#packed?.subarray(0, (samples.length / this.#rowLength) * page.rowBytes) ?? bytesOf(samples);
    await this.#readBytes(index, slot, row, bytes);
    if (bitDepth === 24 && page.bigEndian) swapTriples(bytes);
    if (isPacked) unpackRows(bytes, this.#rowLength, bitDepth, samples);
    else if (page.bigEndian) swapBytes(samples);
    if (page.differenced) undoDifferences(samples, this.#rowLength, this.#chunkBands);
    if (isPacked && (signed || page.differenced)) confine(samples, bitDepth, signed);
  }

  async #readBytes(index: number, slot: number, row: number, bytes: Uint8Array): Promise<void> {
    const { rowBytes, compression, chunkHeight } = this.#page;
    let chunk = this.#open[slot];
    if (chunk?.index !== index || chunk.row > row) {
      await chunk?.source.close();
      chunk = { index, row, source: await this.#opener.open(index, slot) };
      this.#open[slot] = chunk;
    }
    await readFromChunk(chunk.source, row * rowBytes, bytes);
    chunk.row = row + bytes.length / rowBytes;
    // Reading past the end makes zlib compare its checksum.
    if (compression === 'deflate' && chunk.row === rowsIn(this.#page, index)) {
      await chunk.source.read(chunkHeight * rowBytes, new Uint8Array(1));
    }
  }
}
