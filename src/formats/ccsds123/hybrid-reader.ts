// The hybrid entropy coder (5.4.3.3), reading. Its body can only be read from the end, and the predictor
// needs the start. So one pass goes backwards and notes the coder's state after each strip, and each strip
// is then read again in its turn. Only the first strips' indices are kept, to save small images that.
import { allocateSamples, bytesOf, type SampleArray } from '../../core/image.js';
import { known, type Reading } from '../../core/io/reading.js';
import { checkHeldSamples, type LimitOptions } from '../../core/limits.js';
import { type BodyReader, limitCount, readPiece, type StripContents } from './body-readers.js';
import { accumulatorBits } from './body-writers.js';
import { damaged, type Input } from './input.js';
import { listOf } from './lists.js';
import { CODES } from './low-entropy.js';
import type { Workspace } from './workspace.js';

const KEPT_SAMPLES = 2 ** 23;

/** The body runs from `offset` to the end of the input. A pipe, which has no `size`, is held in memory. */
export function* hybridReader(
  workspace: Workspace,
  input: Input,
  offset: number,
  context: LimitOptions & { size: number | undefined },
): Reading<BodyReader> {
  const { kernel, plan, prefixes, accumulators, stripCount, stripBands, mostBytes } = workspace;
  const size = context.size ?? offset + (yield* input.read(offset, Infinity)).length;
  let position = 8 * size;

  function* fetch(start: number, end: number): Reading<Uint8Array> {
    const length = end - start;
    return context.size === undefined
      ? yield* input.read(start, length)
      : yield { offset: start, length, isTransient: true };
  }

  function requireSound(isSound: unknown): void {
    if (isSound) return;
    throw damaged(
      'it is cut short, changed, or followed by other bytes. The hybrid coder is read from its end, so no sample can be recovered',
      'Get a good copy.',
    );
  }

  /** Runs `take` on the bits before the position, none of which lies before byte `least`. */
  function* backwards<T>(least: number, take: () => T): Reading<T> {
    const end = Math.ceil(position / 8);
    const start = Math.max(least, end - mostBytes);
    let result!: T;
    const left = readPiece(workspace, yield* fetch(start, end), position - 8 * start, () => {
      result = take();
    });
    requireSound(left >= 0);
    position = 8 * start + left;
    return result;
  }

  function takeStrip(index: number): StripContents {
    const { top, rows, band } = workspace.strip(index);
    requireSound(kernel.readHybrid(top, rows, band));
    const limits = workspace
      .limitsBefore(top)
      .toReversed()
      .map((each) => listOf(limitCount(each, workspace), () => kernel.takeBackward(each.depth)).reverse());
    return { limits: limits.reverse(), rows };
  }

  /** 5.4.3.3.5.4. */
  function takeTail(): void {
    const bits = accumulatorBits(workspace);
    for (let band = plan.bands - 1; band >= 0; band--) {
      const low = kernel.takeBackward(Math.min(32, bits)) >>> 0;
      accumulators[band] = BigInt(low + 2 ** 32 * kernel.takeBackward(Math.max(0, bits - 32)));
    }
    for (let code = CODES - 1; code >= 0; code--) prefixes[code] = kernel.takeWord(CODES + code);
  }

  for (let last = -1; last < 0; ) {
    requireSound(position > 8 * offset);
    const start = Math.max(offset, position / 8 - 2 ** 12);
    const bytes = yield* fetch(start, position / 8);
    last = bytes.findLastIndex(Boolean);
    position = 8 * start + (last < 0 ? 0 : 8 * last + Math.clz32(bytes[last] & -bytes[last]) - 24);
  }
  const end = position + 1;
  yield* backwards(offset, takeTail);

  checkHeldSamples("The hybrid coder's state", stripCount * stripBands, context);
  const stateBytes = prefixes.byteLength + 8 * stripBands;
  const states = allocateSamples({ bitDepth: 8, signed: false }, stripCount * stateBytes);
  const ends = new Float64Array(stripCount);
  const stateOf = (index: number): Uint8Array => {
    const { band } = workspace.strip(index);
    return bytesOf(accumulators.subarray(band, band + stripBands));
  };
  const kept: (StripContents & { indices: SampleArray })[] = [];
  const keptStrips = KEPT_SAMPLES / workspace.indices.length;
  for (let index = stripCount - 1; index >= 0; index--) {
    ends[index] = position;
    states.set(bytesOf(prefixes), index * stateBytes);
    states.set(stateOf(index), index * stateBytes + prefixes.byteLength);
    const contents = yield* backwards(offset, () => takeStrip(index));
    if (index > keptStrips) continue;
    const indices = allocateSamples({ ...plan, signed: false }, workspace.indices.length);
    indices.set(workspace.indices);
    kept.push({ ...contents, indices });
  }
  requireSound(position === 8 * offset && prefixes.every((node, code) => node === code));

  return {
    *read(index) {
      const contents = kept.pop();
      if (contents) {
        workspace.indices.set(contents.indices);
        return contents;
      }
      const state = states.subarray(index * stateBytes, (index + 1) * stateBytes);
      bytesOf(prefixes).set(state.subarray(0, prefixes.byteLength));
      stateOf(index).set(state.subarray(prefixes.byteLength));
      position = ends[index];
      return yield* backwards(Math.floor(ends[index - 1] / 8), () => takeStrip(index));
    },
    finish() {
      if (context.size !== undefined) input.release(Math.floor(end / 8));
      return known(end);
    },
  };
}
