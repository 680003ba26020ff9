// Compresses the strips of one image on several threads.
import { ByteBuilder } from '../../core/bits/byte-builder.js';
import type { ImageShape } from '../../core/image.js';
import type { Strips } from '../../core/strips.js';
import type { ImageReader, PortableRows } from '../../files/contract.js';
import { rowReader } from '../../files/placement/rows.js';
import type { ImageEncoder, StripCoder } from '../../formats/format.js';
import { type AnyFormat, type FormatName, formatNamed } from '../../formats/table.js';
import { type BlockSums, Digester } from '../digest.js';
import type { Output } from '../output.js';
import type { Source } from '../source.js';
import {
  announceChange,
  newRun,
  type Run,
  runTogether,
  type SharedFile,
  State,
  sharedMemoryFor,
  sharedSink,
  sharedSource,
  stripRoom,
  stripsInSharedRun,
  takeStrip,
} from './crew.js';

interface EncodeTask extends Run {
  format: FormatName;
  plan: unknown;
  shape: ImageShape;
  stripRows: number;
  mostSamples: number;
  /** The samples are in a file, or else in `memory`. */
  from?: { rows: PortableRows; file: SharedFile; size: number; digests: boolean };
  memory?: SharedArrayBuffer;
  /** Without it, the coded strips come back with the result. */
  to?: { file: SharedFile; offset: number };
  /** Each strip's coded length plus one, and 0 until that is known. It tells the strips after it where to go. */
  lengths: BigUint64Array;
}

interface EncodeResult {
  strips: { index: number; receipt: unknown; bytes?: Uint8Array }[];
  sums: BlockSums | undefined;
}

/** A thread runs this far ahead of a slower one before it waits. */
const MOST_WAITING = 3;

/** Writes a thread's coded strips, each once the lengths of all before it are known. */
class Placer {
  readonly #task: EncodeTask;
  readonly #waiting: { index: number; coded: ByteBuilder }[] = [];
  readonly #spare: ByteBuilder[] = [];
  #next: number;
  #offset: number;

  constructor(task: EncodeTask) {
    this.#task = task;
    this.#next = task.first;
    this.#offset = task.to?.offset ?? 0;
  }

  builder(): ByteBuilder {
    const builder = this.#spare.pop() ?? new ByteBuilder();
    builder.clear();
    return builder;
  }

  add(index: number, coded: ByteBuilder): void {
    Atomics.store(this.#task.lengths, index - this.#task.first, BigInt(coded.bytes.length + 1));
    announceChange(this.#task);
    if (this.#task.to) this.#waiting.push({ index, coded });
    else this.#spare.push(coded);
  }

  /** Writes what it can, and waits for other threads while more than `most` strips are left. */
  async flush(most: number): Promise<void> {
    const { state, lengths, first, to } = this.#task;
    while (to && this.#waiting.length > 0 && !Atomics.load(state, State.stopped)) {
      const changes = Atomics.load(state, State.changes);
      const length = Number(Atomics.load(lengths, this.#next - first)) - 1;
      if (length < 0 && this.#waiting.length <= most) return;
      if (length < 0) {
        await Atomics.waitAsync(state, State.changes, changes).value;
        continue;
      }
      const { index, coded } = this.#waiting[0];
      if (index === this.#next++) {
        await sharedSink(to.file).write(this.#offset, coded.bytes);
        this.#spare.push(coded);
        this.#waiting.shift();
      }
      this.#offset += length;
    }
  }
}

export async function encodeShare(
  task: EncodeTask,
  betweenStrips?: () => Promise<void>,
): Promise<EncodeResult> {
  const { plan, shape, stripRows, from } = task;
  const coder = formatNamed(task.format).strips as StripCoder;
  const digester = from?.digests ? new Digester() : undefined;
  const readRows = from && rowReader(from.rows, sharedSource(from.file, from.size, task, digester));
  const room = stripRoom(shape, task.mostSamples, task.memory);
  const placer = new Placer(task);
  const strips: EncodeResult['strips'] = [];
  for (let index = takeStrip(task); index !== undefined; index = takeStrip(task)) {
    const top = index * stripRows;
    const rows = Math.min(stripRows, shape.height - top);
    const samples = room(index - task.first, rows);
    await readRows?.(top, rows, samples);
    const coded = placer.builder();
    coded.reserve(samples.byteLength >> 1);
    const receipt = coder.encode(plan, top, samples, (piece) => coded.add(piece));
    strips.push({ index, receipt, bytes: task.to ? undefined : coded.bytes.slice() });
    placer.add(index, coded);
    await placer.flush(MOST_WAITING - 1);
    await betweenStrips?.();
  }
  await placer.flush(0);
  return { strips, sums: digester?.sums };
}

export async function encodeOnThreads(job: {
  format: AnyFormat;
  image: ImageReader;
  encoder: ImageEncoder;
  strips: Strips;
  source: Source;
  output: Output;
  threads: number;
}): Promise<void> {
  const { image, strips, source, output, threads } = job;
  const { opening, plan, record } = (job.encoder as Required<ImageEncoder>).share();
  for (const piece of opening) await output.write(output.size, piece);
  const { descriptor, size = 0, input, digester } = source;
  const from =
    image.portable && descriptor !== undefined
      ? {
          rows: image.portable,
          file: { descriptor, name: input.path },
          size,
          digests: digester !== undefined,
        }
      : undefined;
  const runLength = from && output.file ? strips.count : stripsInSharedRun(strips, threads);
  const memory = from ? undefined : sharedMemoryFor(strips, runLength);
  const { shape, rows: stripRows, mostSamples } = strips;
  for (let first = 0; first < strips.count; first += runLength) {
    const run = newRun(first, Math.min(strips.count, first + runLength));
    for (let index = first; memory && index < run.end; index++) {
      const { y, height } = strips.window(index);
      await image.readRows(y, height, stripRoom(shape, mostSamples, memory)(index - first, height));
    }
    const lengths = new BigUint64Array(new SharedArrayBuffer(8 * (run.end - first)));
    const to = output.file && { file: output.file, offset: output.size };
    const task = {
      ...run,
      format: job.format.name,
      plan,
      shape,
      stripRows,
      mostSamples,
      from,
      memory,
      to,
      lengths,
    };
    const results = await runTogether('encode', task, threads, source, encodeShare);
    for (const { sums } of results) if (sums) digester?.merge(sums);
    for (const { index, receipt, bytes } of results
      .flatMap((result) => result.strips)
      .sort((a, b) => a.index - b.index)) {
      record(receipt);
      if (bytes) await output.write(output.size, bytes);
      else output.size += Number(lengths[index - first]) - 1;
    }
  }
}
