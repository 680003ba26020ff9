// Where a job writes: a file that gets its name only when all is well, or a consumer of bytes in order.
import type { ByteSink } from '../core/io/byte-sink.js';
import type { PendingFile } from '../core/io/pending-file.js';
import { Spool } from '../core/io/spool.js';
import type { Digester } from './digest.js';
import type { JobContext } from './job.js';
import { letEventsRun } from './pace.js';

export interface Output extends ByteSink {
  /** The furthest byte written. */
  size: number;
  /** Set it before the first write, to be able to ask for the digest. */
  digester?: Digester;
  /** Call after the last write. */
  digest(header?: Uint8Array): Promise<number | undefined>;
  commit(): Promise<void>;
  /** Undoes all that was not committed. */
  close(): Promise<void>;
}

export function fileOutput(file: PendingFile, name: string, context: JobContext): Output {
  return {
    size: 0,
    file: { descriptor: file.descriptor as number, name },
    makeSeekable: () => file.makeSeekable(),
    async write(offset, bytes) {
      this.size = Math.max(this.size, offset + bytes.length);
      this.digester?.replace(offset, bytes);
      await file.write(offset, bytes);
      await letEventsRun(context);
    },
    async digest(header) {
      return this.digester?.finish(this.size, file, header);
    },
    commit: async () => file.commit(),
    close: async () => file.discard(),
  };
}

/** Small writes are joined up to this size, so a failure in the first strip also leaves nothing behind. */
const HELD_BYTES = 2 ** 16;
const COPY_BYTES = 2 ** 20;

export class SequentialOutput implements Output {
  size = 0;
  digester: Digester | undefined;
  readonly #consume: (bytes: Uint8Array, offset: number) => Promise<void>;
  readonly #context: JobContext;
  /** Room for what is held and for one write more, since the writer's bytes do not outlast a wait. */
  #held = new Uint8Array(0);
  #heldLength = 0;
  #sent = 0;
  #spooled: { spool: Spool; start: number } | undefined;

  constructor(consume: (bytes: Uint8Array, offset: number) => Promise<void>, context: JobContext) {
    this.#consume = consume;
    this.#context = context;
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    this.size = Math.max(this.size, offset + bytes.length);
    if (this.#spooled) {
      await this.#spooled.spool.write(offset - this.#spooled.start, bytes);
    } else {
      if (offset !== this.#sent + this.#heldLength)
        throw new Error(`Byte ${offset} of a stream came out of turn.`);
      this.#hold(bytes);
      if (this.#heldLength > HELD_BYTES) await this.#sendHeld();
    }
    await letEventsRun(this.#context);
  }

  async makeSeekable(): Promise<void> {
    this.#spooled ??= { spool: new Spool(), start: this.size };
  }

  async digest(header?: Uint8Array): Promise<number | undefined> {
    await this.commit();
    return this.digester?.finish(this.size, undefined, header);
  }

  async commit(): Promise<void> {
    await this.#sendHeld();
    const spooled = this.#spooled;
    const buffer = new Uint8Array(spooled ? Math.min(COPY_BYTES, this.size - this.#sent) : 0);
    while (spooled && this.#sent < this.size) {
      await this.#send(buffer.subarray(0, await spooled.spool.read(this.#sent - spooled.start, buffer)));
      await letEventsRun(this.#context);
    }
  }

  async close(): Promise<void> {
    await this.#spooled?.spool.close();
  }

  #hold(bytes: Uint8Array): void {
    if (this.#heldLength + bytes.length > this.#held.length) {
      const grown = new Uint8Array(HELD_BYTES + 2 * bytes.length);
      grown.set(this.#held.subarray(0, this.#heldLength));
      this.#held = grown;
    }
    this.#held.set(bytes, this.#heldLength);
    this.#heldLength += bytes.length;
  }

  async #sendHeld(): Promise<void> {
    if (this.#heldLength > 0) await this.#send(this.#held.subarray(0, this.#heldLength));
    this.#heldLength = 0;
  }

  async #send(bytes: Uint8Array): Promise<void> {
    this.digester?.add(this.#sent, bytes);
    await this.#consume(bytes, this.#sent);
    this.#sent += bytes.length;
  }
}

/** For a job that only wants the digest, or to know that nothing fails. */
export function nowhere(context: JobContext): Output {
  return new SequentialOutput(async () => {}, context);
}
