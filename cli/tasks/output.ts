// A task's outputs: files that get their names only when all is well, or a stream.
import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import type { ByteSink } from '../../src/core/io/byte-sink.js';
import { PendingFile } from '../../src/core/io/pending-file.js';
import { Spool } from '../../src/core/io/spool.js';
import { systemError } from '../../src/core/io/system-error.js';
import type { TaskContext } from '../batch/task.js';
import { type Input, statOf } from '../inputs.js';
import { errorOf } from '../messages.js';

export interface Output extends ByteSink {
  /** The furthest byte written. */
  readonly size: number;
}

interface Destination extends ByteSink {
  commit(): void | Promise<void>;
  discard(): void | Promise<void>;
}

/** Small writes are joined up to this size, so a failure in the first strip also leaves nothing behind. */
const HELD_BYTES = 2 ** 16;
const COPY_BYTES = 2 ** 20;

class StreamDestination implements Destination {
  readonly #stream: Writable;
  readonly #name: string;
  readonly #held = new Uint8Array(HELD_BYTES);
  #heldLength = 0;
  #end = 0;
  #spool: Spool | undefined;

  constructor(path: string) {
    this.#name = path === '-' ? 'standard output' : path;
    // Each write's callback reports its error.
    this.#stream = (path === '-' ? process.stdout : createWriteStream(path)).on('error', () => {});
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    if (this.#spool) return this.#spool.write(offset - this.#end, bytes);
    this.#end += bytes.length;
    if (this.#heldLength + bytes.length > HELD_BYTES) await this.#flush();
    if (bytes.length > HELD_BYTES) return this.#send(bytes);
    this.#held.set(bytes, this.#heldLength);
    this.#heldLength += bytes.length;
  }

  async makeSeekable(): Promise<void> {
    this.#spool ??= new Spool();
  }

  async commit(): Promise<void> {
    await this.#flush();
    const buffer = new Uint8Array(this.#spool ? COPY_BYTES : 0);
    for (let offset = 0; this.#spool && offset < this.#spool.size; offset += COPY_BYTES) {
      await this.#send(buffer.subarray(0, await this.#spool.read(offset, buffer)));
    }
  }

  async discard(): Promise<void> {
    await this.#spool?.close();
    if (this.#stream !== process.stdout) this.#stream.destroy();
  }

  async #flush(): Promise<void> {
    if (this.#heldLength > 0) await this.#send(this.#held.subarray(0, this.#heldLength));
    this.#heldLength = 0;
  }

  #send(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#stream.write(bytes, (error) =>
        error ? reject(systemError(`write ${this.#name}`, error)) : resolve(),
      );
    });
  }
}

function counted(destination: Destination): Output {
  const output = {
    size: 0,
    makeSeekable: () => destination.makeSeekable(),
    write(offset: number, bytes: Uint8Array) {
      output.size = Math.max(output.size, offset + bytes.length);
      return destination.write(offset, bytes);
    },
  };
  return output;
}

/** Runs `fill` on the outputs and then commits them. Undefined if --skip-existing passes over them. */
export async function writeOutputs<T>(
  paths: string[],
  input: Input,
  force: boolean | undefined,
  context: TaskContext,
  fill: (outputs: Output[]) => Promise<T>,
): Promise<T | undefined> {
  const claim = await context.claim(paths);
  if ('skip' in claim) return undefined;
  if ('refusal' in claim) throw errorOf(claim.refusal);
  // As with gzip, a private input does not become a public output.
  const source = input.path === '-' ? undefined : statOf(input.path);
  const mode = source?.isFile() ? (source.mode & 0o666) | 0o600 : undefined;
  const destinations: Destination[] = [];
  try {
    for (const [index, temporaryPath] of claim.temporaryPaths.entries()) {
      destinations.push(
        temporaryPath
          ? new PendingFile(paths[index], { temporaryPath, overwrite: force, mode })
          : new StreamDestination(paths[index]),
      );
    }
    const result = await fill(destinations.map(counted));
    // The first is the data, so once it has its name, its header has one too.
    for (const destination of destinations.toReversed()) await destination.commit();
    return result;
  } finally {
    for (const destination of destinations) await destination.discard();
  }
}
