// Codes an image a strip at a time, with a few strips under way at once where there are threads.
import { allocateSamples, type ImageShape, type SampleArray, sampleCount } from '../image.js';
import type { ByteSource } from '../io/byte-source.js';
import { readFromSource } from '../io/reading.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from '../limits.js';
import type { SelectionRule } from '../rice/selection.js';
import { intersect, type LostRectangle, type Window, windowShape } from '../window.js';
import type { ArchiveImage } from './archive.js';
import { type DecodeJob, decodeTiles, tilesOfWindow } from './decode.js';
import { type EncodeJob, encodeTiles, maxEncodedBytes } from './tile-encoder.js';
import type { RltWriter } from './writer.js';

/** A job's buffers may move to another thread, so each result brings the job back. */
export interface TileRunner {
  /** How many jobs it can work on at once. */
  readonly lanes: number;
  encode(job: EncodeJob): Promise<EncodeJob & { length: number }>;
  decode(
    job: DecodeJob & { arena: Uint8Array },
  ): Promise<{ target: SampleArray; arena: Uint8Array; lost: LostRectangle[] }>;
}

export const thisThread: TileRunner = {
  lanes: 1,
  encode: async (job) => ({ ...job, length: encodeTiles(job) }),
  decode: async (job) => ({ target: job.target, arena: job.arena, lost: decodeTiles(job) }),
};

const MAX_BYTES_UNDER_WAY = 2 ** 25;

interface Slot {
  samples: SampleArray;
  coded: Uint8Array;
}

/** The whole of the buffer that `view` starts. */
function wholeOf<T extends SampleArray>(view: T): T {
  return new (view.constructor as new (buffer: ArrayBufferLike) => T)(view.buffer);
}

/**
 * Starts `count` jobs, each on a slot of buffers, and yields their results in order. A slot is reused
 * once its result has been consumed, which is what keeps memory flat.
 */
async function* inOrder<T>(
  count: number,
  lanes: number,
  newSlot: () => Slot,
  start: (index: number, slot: Slot) => Promise<{ done: Promise<{ result: T; slot: Slot }> }>,
): AsyncGenerator<T> {
  const underWay: Promise<{ result: T; slot: Slot }>[] = [];
  let slots = 1;
  for (let index = 0; index < count || underWay.length > 0; index++) {
    let slot: Slot;
    if (index < count && underWay.length < slots) {
      slot = newSlot();
      // One more than the lanes lets this thread read and write while they all work.
      if (lanes > 1)
        slots = Math.max(2, Math.min(lanes + 1, Math.floor(MAX_BYTES_UNDER_WAY / slot.samples.byteLength)));
    } else {
      const finished = await (underWay.shift() as (typeof underWay)[0]);
      yield finished.result;
      slot = { samples: wholeOf(finished.slot.samples), coded: wholeOf(finished.slot.coded) };
    }
    if (index >= count) continue;
    const { done } = await start(index, slot);
    // A failure surfaces when its turn comes, and is not an unhandled rejection before that.
    done.catch(() => {});
    underWay.push(done);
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
  const strips = inOrder(Math.ceil(height / tileHeight), runner.lanes, newSlot, async (index, slot) => {
    const top = index * tileHeight;
    const rows = Math.min(tileHeight, height - top);
    const samples = slot.samples.subarray(0, width * rows * bands);
    await source.readRows(top, rows, samples);
    const encoded = runner.encode({ layout, top, samples, rule, output: slot.coded });
    return {
      done: encoded.then(({ samples, output, length }) => ({
        result: output.subarray(0, length),
        slot: { samples, coded: output },
      })),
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
    4 * MAX_BYTES_UNDER_WAY,
  );
  const newSlot = (): Slot => ({
    samples: allocateSamples(shape, stripSamples),
    coded: new Uint8Array(arenaBytes),
  });
  const salvage = options.salvage ?? false;

  return inOrder(count, runner.lanes, newSlot, async (index, { samples, coded: arena }) => {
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
    const decoded = runner.decode({ layout, window: strip, tiles, salvage, target, arena });
    return {
      done: decoded.then(({ target, arena, lost }) => ({
        result: { rows: strip.height, samples: target, lost },
        slot: { samples: target, coded: arena },
      })),
    };
  });
}
