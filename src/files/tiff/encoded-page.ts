// Compresses a page's strips or tiles into a spool, where they wait until their places in the file are known.
import { createHash } from 'node:crypto';
import type { SampleArray } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { Spool } from '../../core/io/spool.js';
import { PIECE_BYTES } from '../bytes.js';
import type { ImageWriter } from '../contract.js';
import { rowWriter } from '../placement/rows.js';
import { reverseBits } from '../samples.js';
import { type Chunks, placementOf } from './chunks.js';
import { type Encoder, encoderFor } from './codecs/encoders.js';
import { predict } from './codecs/predictor.js';
import { DecodedPage, LARGEST_HELD_BY_CHOICE } from './decoded-page.js';
import { type Page, plainBytes, rowsIn } from './page.js';

const MOST_UNDER_WAY = 6;

/** Its offsets are those in the spool. An absent chunk has no bytes. */
export class EncodedPage implements Chunks {
  readonly page: Page;
  readonly offsets: number[];
  readonly byteCounts: number[];
  readonly #spool: Spool;
  readonly #absent: Set<number>;
  /** Only where equal chunks are to share their bytes. */
  readonly #offsetsByHash: Map<string, number> | undefined;
  readonly #underWay: Promise<void>[] = [];
  #staging: Spool | undefined;

  /** A chunk in `absent` is left out if it holds nothing but `page.fill`. */
  constructor(page: Page, spool: Spool, absent: number[] = [], sharesChunks = false) {
    this.page = page;
    this.offsets = Array(page.chunkCount).fill(0);
    this.byteCounts = Array(page.chunkCount).fill(0);
    this.#spool = spool;
    this.#absent = new Set(absent);
    this.#offsetsByHash = sharesChunks ? new Map() : undefined;
  }

  /** Gathers a few rows of chunks at a time in `staging`, as they would lie uncompressed. */
  writer(): ImageWriter {
    const { page } = this;
    const { shape, planes, chunksAcross, chunksDown, chunkHeight, rowBytes } = page;
    const chunkBytes = rowBytes * chunkHeight;
    const down = Math.min(chunksDown, Math.ceil(PIECE_BYTES / (planes * chunksAcross * chunkBytes)));
    const staged = { ...shape, height: down * chunkHeight };
    const staging = new Spool();
    const stage = rowWriter(
      { shape: staged, placement: placementOf({ ...page, lowBitFirst: false }) },
      staging,
    );
    const encoder = encoderFor(page, 0) as Encoder;
    this.#staging = staging;
    let top = 0;
    const encodeStaged = async (first: number): Promise<void> => {
      for (let plane = 0; plane < planes; plane++) {
        for (let at = 0; at < Math.min(down, chunksDown - first) * chunksAcross; at++) {
          const index = (plane * chunksDown + first) * chunksAcross + at;
          if (!this.#absent.has(index))
            await this.#encode(
              index,
              encoder,
              page,
              staging,
              (plane * down * chunksAcross + at) * chunkBytes,
            );
        }
      }
    };
    return {
      writeRows: async (rows, samples) => {
        if (this.#absent.size > 0) this.#notePresent(top, rows, samples);
        for (let done = 0; done < rows; ) {
          const row = top % staged.height;
          const count = Math.min(rows - done, staged.height - row);
          await stage(row, count, someRows(samples, shape.bands, rows, done, count));
          done += count;
          top += count;
          if (row + count === staged.height || top === shape.height)
            await encodeStaged((top - count - row) / chunkHeight);
        }
        if (top === shape.height) await this.#settle();
      },
    };
  }

  /** Compresses every chunk again, and keeps those that shrink. False if there is no such attempt. */
  async tryAgain(attempt: number): Promise<boolean> {
    const page = { ...this.page, predictor: 1 };
    const encoder = encoderFor(page, attempt);
    if (!encoder) return false;
    const decoded = new DecodedPage(this.#spool, page, this, new Map());
    try {
      for (let index = 0; index < page.chunkCount; index++)
        if (this.byteCounts[index] > 0)
          await this.#encode(index, encoder, page, decoded, index * page.rowBytes * page.chunkHeight);
      await this.#settle();
    } finally {
      await decoded.close();
    }
    return true;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#underWay.splice(0));
    await this.#staging?.close();
    this.#staging = undefined;
  }

  async #settle(): Promise<void> {
    await Promise.all(this.#underWay);
    await this.close();
  }

  #notePresent(top: number, rows: number, samples: SampleArray): void {
    const { shape, planes, chunkWidth, chunkHeight, chunksAcross, chunksDown, fill } = this.page;
    for (let line = 0; line < shape.bands * rows; line++) {
      const plane = planes > 1 ? Math.floor(line / rows) : 0;
      const first = (plane * chunksDown + Math.floor((top + (line % rows)) / chunkHeight)) * chunksAcross;
      for (let column = 0; column < chunksAcross; column++) {
        if (!this.#absent.has(first + column)) continue;
        const end = line * shape.width + Math.min(shape.width, (column + 1) * chunkWidth);
        let at = line * shape.width + column * chunkWidth;
        while (at < end && Object.is(samples[at], fill)) at++;
        if (at < end) this.#absent.delete(first + column);
      }
    }
  }

  async #encode(
    index: number,
    encoder: Encoder,
    page: Page,
    from: ByteSource,
    offset: number,
  ): Promise<void> {
    const [length, inImage] = [plainBytes(page, index), page.rowBytes * rowsIn(page, index)];
    const ordered = (bytes: Uint8Array): Uint8Array => {
      if (page.lowBitFirst) reverseBits(bytes);
      return bytes;
    };
    async function read(start: number, count: number): Promise<Uint8Array> {
      const bytes = new Uint8Array(Math.min(count, length - start));
      if (start < inImage) await from.read(offset + start, bytes.subarray(0, inImage - start));
      predict(bytes, page, 'apply');
      return bytes;
    }
    async function* pieces(): AsyncGenerator<Uint8Array> {
      const step = Math.ceil(PIECE_BYTES / page.rowBytes) * page.rowBytes;
      for (let start = 0; start < length; start += step) yield await read(start, step);
    }
    if (length > LARGEST_HELD_BY_CHOICE) {
      await Promise.all(this.#underWay);
      // zstd has one context, so a chunk that is tried again must be decoded before it is encoded.
      await from.read(offset, new Uint8Array(1));
      const start = this.#spool.size;
      await encoder.inPieces(pieces(), (bytes) => this.#spool.append(ordered(bytes)));
      this.#offer(index, this.#spool.size - start, () => start);
      return;
    }
    if (this.#underWay.length === MOST_UNDER_WAY) await this.#underWay.shift();
    const work = encoder
      .whole(await read(0, length))
      .then((bytes) => this.#offer(index, bytes.length, () => this.#store(ordered(bytes))));
    // Its failure is met when it is awaited.
    work.catch(() => {});
    this.#underWay.push(work);
  }

  #offer(index: number, length: number, store: () => number): void {
    if (this.byteCounts[index] > 0 && this.byteCounts[index] <= length) return;
    this.offsets[index] = store();
    this.byteCounts[index] = length;
  }

  #store(bytes: Uint8Array): number {
    if (!this.#offsetsByHash) return this.#spool.append(bytes);
    const hash = createHash('sha256').update(bytes).digest('base64');
    const offset = this.#offsetsByHash.get(hash) ?? this.#spool.append(bytes);
    this.#offsetsByHash.set(hash, offset);
    return offset;
  }
}

/** `count` of the `rows` rows of each band, from `first` on. */
function someRows(
  samples: SampleArray,
  bands: number,
  rows: number,
  first: number,
  count: number,
): SampleArray {
  const width = samples.length / (bands * rows);
  if (count === rows || bands === 1) return samples.subarray(first * width, (first + count) * width * bands);
  const part = samples.slice(0, bands * count * width);
  for (let band = 0; band < bands; band++) {
    const start = (band * rows + first) * width;
    part.set(samples.subarray(start, start + count * width), band * count * width);
  }
  return part;
}
