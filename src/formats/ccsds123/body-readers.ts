// The sample-adaptive and block-adaptive entropy coders (5.4.3.2 and 5.4.3.4), reading.
import { known, type Reading } from '../../core/io/reading.js';
import { BlockDecoder } from '../ccsds121/block-decoder.js';
import { codingOf } from '../ccsds121/coding.js';
import type { Input } from './input.js';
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
  /** The position in bits after the last codeword, or undefined if the body does not end as it must. */
  finish(): Reading<number | undefined>;
}

export function limitCount({ isByBand }: Limits, { plan }: Workspace): number {
  return isByBand ? plan.bands : 1;
}

/** The kernel's position of the first byte that `loadInput` gave it. It may read this far before. */
export const LEAD_BITS = 64;

export function loadInput({ kernel, bytes, mostBytes }: Workspace, piece: Uint8Array): void {
  const end = bytes.byteOffset + bytes.length;
  bytes.set(piece, bytes.length - 2 * mostBytes - 64);
  kernel.reverseBytes(end - 2 * mostBytes - 64, piece.length, end);
  kernel.beginInput(end + LEAD_BITS / 8, LEAD_BITS / 8, LEAD_BITS / 8 + piece.length);
}

export function sampleAdaptiveReader(workspace: Workspace, input: Input, offset: number): BodyReader {
  const { kernel } = workspace;
  let position = 8 * offset;
  return {
    *read(index) {
      const { top, rows, band } = workspace.strip(index);
      const start = Math.floor(position / 8);
      input.release(start);
      loadInput(workspace, yield* input.read(start, workspace.mostBytes));
      kernel.take(position % 8);
      const limits = workspace
        .limitsBefore(top)
        .map((each) => listOf(limitCount(each, workspace), () => kernel.take(each.depth)));
      const whole = kernel.codeSampleAdaptive(top, rows, band, true);
      position = 8 * start + kernel.inputPosition() - LEAD_BITS;
      return { limits, rows: whole, isCut: kernel.overran() === 1 };
    },
    finish: () => known(position),
  };
}

export function blockAdaptiveReader(workspace: Workspace, input: Input, offset: number): BodyReader {
  const decoder = new BlockDecoder(codingOf({ ...workspace.plan, signed: false, preprocess: false }), offset);
  let count = 0;

  function* take(target: Uint32Array): Reading<number> {
    count += target.length;
    input.release(decoder.offset - 1);
    return yield* input.serve(decoder.read(target));
  }

  return {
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
      return padding.some(Boolean) ? undefined : end;
    },
  };
}
