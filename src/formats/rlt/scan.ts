// Finds the records that are left in a damaged file.
import { DamageError, RiceletError } from '../../core/errors.js';
import { allocateSamples, sampleCount } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { windowOf } from '../../core/window.js';
import { ChunkType, HEAD_BYTES, isIntact, payloadOf, peekChunk, SYNC } from './chunks.js';
import { tileBox } from './layout.js';
import { type FileRecord, readRecords, type TileRecord } from './records.js';
import { contentPlace, decodeTile } from './tile-decoder.js';

const SCAN_BYTES = 2 ** 16;
/** False chunk heads can each claim most of the file, so the checking of them is rationed. */
const WASTE_PER_BYTE = 16;
const WASTE_ALLOWANCE = 2 ** 28;
/** What a record costs to try, as a count of bytes or samples. */
const WASTE_PER_RECORD = 2 ** 10;

/** Runs `read`, and gives undefined where it finds damage. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DamageError) return undefined;
    throw error;
  }
}

function hasItsDigest(record: TileRecord): boolean {
  const { layout, tile, bytes } = record;
  const nothing = { ...windowOf(layout), bands: [], places: new Map() };
  try {
    decodeTile(layout, { tile, place: contentPlace(record), bytes }, nothing, allocateSamples(layout, 0));
    return true;
  } catch (error) {
    if (error instanceof RiceletError && error.code !== 'NO_WEBASSEMBLY') return false;
    throw error;
  }
}

/** Gives `found` the records of each intact chunk, and the tiles of a damaged pack that prove themselves. */
export function* scanRecords(size: number, found: (record: FileRecord) => void): Reading<void> {
  let wasted = 0;
  const canSpend = (cost: number, offset: number): boolean =>
    wasted + cost < WASTE_ALLOWANCE + WASTE_PER_BYTE * offset;

  function rescueTiles(type: string, payload: Uint8Array, offset: number): void {
    try {
      for (const record of readRecords(type, payload, offset)) {
        const cost =
          WASTE_PER_RECORD +
          (record.kind === 'tile'
            ? sampleCount({ ...record.layout, ...tileBox(record.layout, record.tile) })
            : 0);
        if (!canSpend(cost, offset)) return;
        wasted += cost;
        if (record.kind === 'tile' && hasItsDigest(record)) found(record);
      }
    } catch (error) {
      // Nothing in a damaged chunk is believed, not even that it is of a later version.
      if (!(error instanceof RiceletError)) throw error;
    }
  }

  for (let start = 0; start + HEAD_BYTES <= size; ) {
    const window = yield { offset: start, length: SCAN_BYTES + HEAD_BYTES };
    let resume = SCAN_BYTES;
    for (let at = window.indexOf(SYNC[0]); at >= 0 && at < SCAN_BYTES; ) {
      const head = peekChunk(window, at);
      const offset = start + at;
      const isPack = head?.type === ChunkType.pack || head?.type === ChunkType.start;
      let step = 1;
      if (head && (isPack || offset + head.length <= size) && canSpend(head.length, offset)) {
        const chunk = yield { offset, length: head.length };
        if (isIntact(chunk)) {
          for (const record of unlessDamaged(() => [...readRecords(head.type, payloadOf(chunk), offset)]) ??
            [])
            found(record);
          step = head.length;
        } else {
          wasted += head.length;
          if (isPack) rescueTiles(head.type, chunk.subarray(HEAD_BYTES), offset);
        }
      }
      resume = Math.max(resume, at + step);
      at = window.indexOf(SYNC[0], at + step);
    }
    start += resume;
  }
}
