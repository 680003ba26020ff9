// A job's input, opened once. All reading goes through here, which gives its progress and its digest.
import { RiceletError } from '../core/errors.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { openFileSource } from '../core/io/file-source.js';
import { PipeSource } from '../core/io/pipe-source.js';
import { Digester } from './digest.js';
import type { Input, JobContext } from './job.js';
import { letEventsRun } from './pace.js';

export function openBytes(path: string): ByteSource {
  if (path !== '-') return openFileSource(path);
  if (process.stdin.isTTY)
    throw new RiceletError('IO', 'It is a terminal. Pipe the data in, or name a file.');
  return new PipeSource(process.stdin, 'standard input');
}

export class Source implements ByteSource {
  readonly input: Input;
  /** Only where the digest is wanted. */
  readonly digester: Digester | undefined;
  readonly #bytes: ByteSource;
  #context: Pick<JobContext, 'progress' | 'signal'>;
  #furthest = 0;
  #bytesRead = 0;

  constructor(
    input: Input,
    context: Pick<JobContext, 'progress' | 'signal'>,
    { digests = false, bytes = openBytes(input.path) } = {},
  ) {
    this.input = input;
    this.digester = digests ? new Digester() : undefined;
    this.#context = context;
    this.#bytes = bytes;
    // A pipe drops what its reader passes over, and may wait for ever.
    if (bytes instanceof PipeSource)
      bytes.watch(context.signal, (offset, chunk) => this.digester?.add(offset, chunk));
  }

  get size(): number | undefined {
    return this.#bytes.size;
  }

  get descriptor(): number | undefined {
    return this.#bytes.descriptor;
  }

  /** A pipe does not tell its size, so this is then as far as it was read. */
  get length(): number {
    return this.size ?? this.#furthest;
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    const count = await this.#bytes.read(offset, target);
    if (count > 0) this.#furthest = Math.max(this.#furthest, offset + count);
    if (!(this.#bytes instanceof PipeSource)) this.digester?.add(offset, target.subarray(0, count));
    await this.countRead(count);
    return count;
  }

  /** For bytes that were read by way of the descriptor. */
  countRead(count: number): Promise<void> {
    this.#bytesRead += count;
    if (this.size) this.#context.progress?.(Math.min(1, this.#bytesRead / this.size));
    return letEventsRun(this.#context);
  }

  /** Starts to count again, for a further pass through the input. */
  beginPass(context: Pick<JobContext, 'progress' | 'signal'>): this {
    this.#context = context;
    this.#bytesRead = 0;
    return this;
  }

  /** Reads a pipe to its end, to learn its size. */
  async lengthAtEnd(): Promise<number> {
    const rest = new Uint8Array(this.size === undefined ? 2 ** 16 : 0);
    while (this.size === undefined && (await this.read(this.#furthest, rest)) > 0);
    return this.length;
  }

  async digest(header?: Uint8Array): Promise<number | undefined> {
    return this.digester?.finish(await this.lengthAtEnd(), this.#bytes, header);
  }

  makeSeekable(): Promise<number> {
    return this.#bytes.makeSeekable();
  }

  close(): Promise<void> {
    return this.#bytes.close();
  }
}
