// The sample-adaptive and block-adaptive entropy coders (5.4.3.2 and 5.4.3.4), reading.
import { known, type Reading } from '../../core/io/reading.js';
import { BlockDecoder } from '../ccsds121/block-decoder.js';
import { codingOf } from '../ccsds121/coding.js';
import { damaged, type Input } from './input.js';
import { listOf } from './lists.js';
import type { Limits } from './plan.js';
import type { Workspace } from './workspace.js';

export interface StripContents {
  /** The limits that came before its rows, as `limitsBefore` lists them. */
  limits: number[][];
  /** The rows whose indices are in the workspace: all, unless the input `isCut` or damaged. */
  rows: number;
  isCut?: boolean;
}

export interface BodyReader {
  read(index: number): Reading<StripContents>;
  /** The position in bits after the last codeword. */
  finish(): Reading<number>;
}

export function limitCount({ isByBand }: Limits, { plan }: Workspace): number {
  return isByBand ? plan.bands : 1;
}

/**
 * Runs `take` with the kernel at bit `position` of `piece`, and returns the position after it. Up to
 * `mostBytes` may be read on either side of the piece, which gives nonsense and does no harm.
 */
export function readPiece(
  workspace: Workspace,
  piece: Uint8Array,
  position: number,
  take: () => void,
): number {
  const { kernel, bytes, mostBytes } = workspace;
  bytes.set(piece, bytes.length - piece.length);
  kernel.beginInput(bytes.byteOffset + mostBytes - piece.length, mostBytes + piece.length);
  kernel.seek(8 * mostBytes + position);
  take();
  return (kernel.inputPosition() >>> 0) - 8 * mostBytes;
}

export function sampleAdaptiveReader(
  workspace: Workspace,
  input: Input,
  offset: number,
): Reading<BodyReader> {
  const { kernel } = workspace;
  let position = 8 * offset;
  return known({
    *read(index) {
      const { top, rows, band } = workspace.strip(index);
      const start = Math.floor(position / 8);
      input.release(start);
      const piece = yield* input.read(start, workspace.mostBytes);
      const contents: StripContents = { limits: [], rows };
      const end = readPiece(workspace, piece, position % 8, () => {
        for (const each of workspace.limitsBefore(top))
          contents.limits.push(listOf(limitCount(each, workspace), () => kernel.take(each.depth)));
        contents.rows = kernel.codeSampleAdaptive(top, rows, band, true);
      });
      position = 8 * start + end;
      return { ...contents, isCut: end > 8 * piece.length };
    },
    finish: () => known(position),
  });
}

export function blockAdaptiveReader(workspace: Workspace, input: Input, offset: number): Reading<BodyReader> {
  const decoder = new BlockDecoder(codingOf({ ...workspace.plan, signed: false, preprocess: false }), offset);
  let count = 0;

  function* take(target: Uint32Array): Reading<number> {
    count += target.length;
    input.release(decoder.offset - 1);
    return yield* input.serve(decoder.read(target));
  }

  return known({
    *read(index) {
      const { top, rows } = workspace.strip(index);
      const limits: number[][] = [];
      for (const each of workspace.limitsBefore(top)) {
        const values = new Uint32Array(limitCount(each, workspace));
        yield* take(values);
        if (values.some((value) => value >= 2 ** each.depth)) return { limits, rows: 0 };
        limits.push([...values]);
      }
      const taken = yield* take(workspace.indices.subarray(0, workspace.samplesIn(rows)));
      return {
        limits,
        rows: Math.floor(taken / workspace.samplesIn(1)),
        isCut: decoder.fault === 'TRUNCATED',
      };
    },
    *finish() {
      // 5.4.3.4.2.7 fills the last block with zeros.
      const padding = new Uint32Array(-count & (workspace.plan.blockSize - 1));
      yield* take(padding);
      const end = decoder.position;
      decoder.release();
      if (padding.some(Boolean)) throw damaged('its last block does not end in zeros');
      return end;
    },
  });
}
