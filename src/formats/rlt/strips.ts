// Codes an image a strip at a time, with a few strips under way at once where there are threads.
import { allocateSamples, type ImageShape, type SampleArray, sampleCount } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { readFromSource } from '../../core/io/reading.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from '../../core/limits.js';
import { intersect, type LostRectangle, type Window, windowShape } from '../../core/window.js';
import type { SelectionRule } from '../../stages/selection.js';
import type { ArchiveImage } from './archive.js';
import { type DecodeJob, decodeTiles, tilesOfWindow } from './decode.js';
import { type EncodeJob, encodeTiles, maxEncodedBytes } from './tile-encoder.js';
import type { RltWriter } from './writer.js';

/** A job's buffers may move to another thread, so each result brings the job back. */
export interface TileRunner {
  /** How many jobs to have under way, to keep all its threads busy. */
  readonly lanes: number;
  /** Whether a job started now would go to another thread. */
  readonly hasRoom: boolean;
  encode(job: EncodeJob): Promise<EncodeJob & { length: number }>;
  decode(
    job: DecodeJob & { arena: Uint8Array },
  ): Promise<{ target: SampleArray; arena: Uint8Array; lost: LostRectangle[] }>;
}

export const thisThread: TileRunner = {
  lanes: 1,
  hasRoom: false,
  encode: async (job) => ({ ...job, length: encodeTiles(job) }),
  decode: async (job) => ({ target: job.target, arena: job.arena, lost: decodeTiles(job) }),
};

const MAX_BYTES_UNDER_WAY = 2 ** 26;

interface Slot {
  samples: SampleArray;
  coded: Uint8Array;
}

/** The whole of the buffer that `view` starts. */
function wholeOf<T extends SampleArray>(view: T): T {
  return new (view.constructor as new (buffer: ArrayBufferLike) => T)(view.buffer);
}

type Finished<T> = { result: T; slot: Slot };

/**
 * Starts `count` jobs, each on a slot of buffers, and yields their results in order. A slot is reused
 * once its result has been consumed, which is what keeps memory flat. `prepare` reads a job's input,
 * and gives the function that sets the job going.
 */
async function* inOrder<T>(
  count: number,
  runner: TileRunner,
  newSlot: () => Slot,
  prepare: (index: number, slot: Slot) => Promise<() => Promise<Finished<T>>>,
): AsyncGenerator<T> {
  const underWay: { done: Promise<Finished<T>>; isDone: boolean }[] = [];
  const free = [newSlot()];
  const mostUnderWay = Math.min(
    runner.lanes,
    Math.max(2, Math.floor(MAX_BYTES_UNDER_WAY / free[0].samples.byteLength)),
  );
  for (let next = 0; next < count || underWay.length > 0; ) {
    // Feeding other threads comes first, then passing results on, and only then working here.
    if (next < count && underWay.length < mostUnderWay && (runner.hasRoom || !underWay[0]?.isDone)) {
      const start = await prepare(next++, free.pop() ?? newSlot());
      const job = { done: start(), isDone: false };
      // This also keeps a failure from being an unhandled rejection before its turn comes.
      const markDone = (): void => {
        job.isDone = true;
      };
      job.done.then(markDone, markDone);
      underWay.push(job);
    } else {
      const { result, slot } = await underWay[0].done;
      underWay.shift();
      yield result;
      free.push({ samples: wholeOf(slot.samples), coded: wholeOf(slot.coded) });
    }
  }
}

export interface StripSource {
  shape: ImageShape;
  metadata?: Uint8Array;
  readRows(top: number, rows: number, target: SampleArray): Promise<void>;
}

/** Yields an image's bytes in order, each piece valid until the next is asked for. */
export async function* encodeStrips(
  writer: RltWriter,
  source: StripSource,
  rule: SelectionRule,
  runner: TileRunner,
  limit: LimitOptions,
): AsyncGenerator<Uint8Array> {
  const { layout, bytes } = writer.beginImage(source.shape, source.metadata);
  const { width, height, bands, tileHeight } = layout;
  const mostRows = Math.min(tileHeight, height);
  checkStreamedSamples('The image', sampleCount(layout), limit);
  checkHeldSamples('A strip of the image', width * mostRows * bands, limit);
  yield bytes;
  const newSlot = (): Slot => ({
    samples: allocateSamples(layout, width * mostRows * bands),
    coded: new Uint8Array(maxEncodedBytes(layout, mostRows)),
  });
  const strips = inOrder(Math.ceil(height / tileHeight), runner, newSlot, async (index, slot) => {
    const top = index * tileHeight;
    const rows = Math.min(tileHeight, height - top);
    const samples = slot.samples.subarray(0, width * rows * bands);
    await source.readRows(top, rows, samples);
    return async () => {
      const job = await runner.encode({ layout, top, samples, rule, output: slot.coded });
      return {
        result: job.output.subarray(0, job.length),
        slot: { samples: job.samples, coded: job.output },
      };
    };
  });
  for await (const tiles of strips) yield writer.addChunks(tiles);
}

export interface DecodedStrip {
  rows: number;
  /** Valid until the next strip is asked for. */
  samples: SampleArray;
  lost: LostRectangle[];
}

export function decodeStrips(
  source: Pick<ByteSource, 'size' | 'read'>,
  { layout, readTile }: ArchiveImage,
  window: Window,
  runner: TileRunner,
  options: LimitOptions & { salvage?: boolean },
): AsyncGenerator<DecodedStrip> {
  const shape = windowShape(layout, window);
  const tileRows = layout.tileHeight / window.reduce;
  const stripSamples = shape.width * Math.min(tileRows, shape.height) * shape.bands;
  checkStreamedSamples('The image', sampleCount(shape), options);
  checkHeldSamples('A strip of the image', stripSamples, options);
  const first = Math.floor(window.y / tileRows);
  const count = Math.ceil((window.y + window.height) / tileRows) - first;
  const arenaBytes = Math.min(
    maxEncodedBytes(layout, Math.min(layout.tileHeight, layout.height)),
    source.size ?? Infinity,
    2 * MAX_BYTES_UNDER_WAY,
  );
  const newSlot = (): Slot => ({
    samples: allocateSamples(shape, stripSamples),
    coded: new Uint8Array(arenaBytes),
  });
  const salvage = options.salvage ?? false;

  return inOrder(count, runner, newSlot, async (index, { samples, coded: arena }) => {
    const strip = {
      ...window,
      ...intersect(window, { ...window, y: (first + index) * tileRows, height: tileRows }),
    };
    let used = 0;
    const allocate = (length: number): Uint8Array => {
      if (used + length > arena.length) return new Uint8Array(length);
      used += length;
      return arena.subarray(used - length, used);
    };
    const tiles: DecodeJob['tiles'] = [];
    for (const tile of tilesOfWindow(layout, strip))
      tiles.push((await readFromSource(source, readTile(tile), allocate)) ?? tile);
    const target = samples.subarray(0, strip.width * strip.height * shape.bands);
    if (salvage) target.fill(0);
    return async () => {
      const job = await runner.decode({ layout, window: strip, tiles, salvage, target, arena });
      return {
        result: { rows: strip.height, samples: job.target, lost: job.lost },
        slot: { samples: job.target, coded: job.arena },
      };
    };
  });
}
