import type { ByteSink } from '../../core/io/byte-sink.js';
import { isZero, type Stretch, stretchEnd } from './kept.js';

/**
 * Writes a file's bytes at their positions. A pipe is spooled only from the first write out of turn,
 * and what it has taken by then is final: a later write of the same bytes is dropped.
 */
export class Patchwork implements ByteSink {
  /** The furthest byte written. */
  end = 0;
  readonly file: ByteSink['file'];
  readonly #sink: ByteSink;
  #seekableFrom: number | undefined;

  constructor(sink: ByteSink) {
    this.#sink = sink;
    this.file = sink.file;
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    if (offset > this.end) await this.makeSeekable();
    const skipped = Math.max(0, (this.#seekableFrom ?? this.end) - offset);
    if (skipped >= bytes.length) return;
    this.end = Math.max(this.end, offset + bytes.length);
    await this.#sink.write(offset + skipped, bytes.subarray(skipped));
  }

  async makeSeekable(): Promise<void> {
    if (this.#seekableFrom !== undefined) return;
    this.#seekableFrom = this.end;
    await this.#sink.makeSeekable();
  }

  async keep(kept: readonly Stretch[] = []): Promise<void> {
    for (const stretch of kept) {
      const { offset, bytes, repeat: { count, stride } = { count: 1, stride: 0 } } = stretch;
      // What was passed over reads as 0 already.
      if (stretchEnd(stretch) <= this.end && isZero(bytes)) continue;
      const length = bytes.length / count;
      for (let part = 0; part < count; part++)
        await this.write(offset + part * stride, bytes.subarray(part * length, (part + 1) * length));
    }
  }
}
