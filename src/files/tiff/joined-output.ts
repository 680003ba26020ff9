import type { ByteSink } from '../../core/io/byte-sink.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { memorySource } from '../../core/io/byte-source.js';
import { fill, PIECE_BYTES } from '../bytes.js';

/** Writes forward from `position`, joining the many small parts of a TIFF file into few writes. */
export class JoinedOutput {
  position: number;
  readonly #sink: ByteSink;
  readonly #buffer = new Uint8Array(PIECE_BYTES);
  #held = 0;

  constructor(sink: ByteSink, position = 0) {
    this.#sink = sink;
    this.position = position;
  }

  /** Zeros, without a source. */
  async copy(source: ByteSource | undefined, offset: number, length: number): Promise<void> {
    for (let done = 0; done < length; ) {
      const room = this.#buffer.subarray(this.#held, this.#held + length - done);
      if (source) await fill(source, offset + done, room);
      else room.fill(0);
      done += room.length;
      this.#held += room.length;
      this.position += room.length;
      if (this.#held === PIECE_BYTES) await this.flush();
    }
  }

  add(bytes: Uint8Array): Promise<void> {
    return this.copy(memorySource(bytes), 0, bytes.length);
  }

  async flush(): Promise<void> {
    if (this.#held > 0)
      await this.#sink.write(this.position - this.#held, this.#buffer.subarray(0, this.#held));
    this.#held = 0;
  }
}
