// The three entropy coders (5.4.3), writing.
import { allocateSamples } from '../../core/image.js';
import { BlockEncoder } from '../ccsds121/block-encoder.js';
import { codingOf } from '../ccsds121/coding.js';
import type { Pieces } from '../format.js';
import { lowEntropyTables } from './low-entropy.js';
import type { Strip, Workspace } from './workspace.js';

export interface BodyWriter {
  limits(values: number[], depth: number): Pieces;
  /** The workspace's indices. */
  strip(strip: Strip): Pieces;
  /** To the end of the last byte. */
  finish(): Pieces;
}

/** The width of a final accumulator in the hybrid coder's tail (5.4.3.3.5.4.3). */
export function accumulatorBits({ plan }: Workspace): number {
  return 2 + plan.bitDepth + plan.rescaleSize;
}

function blockWriter(workspace: Workspace): BodyWriter {
  const encoder = new BlockEncoder(codingOf({ ...workspace.plan, signed: false, preprocess: false }));
  // It trusts the range of its own type of array.
  const values = allocateSamples({ ...workspace.plan, signed: false }, workspace.indices.length);
  function push(given: ArrayLike<number>): Pieces {
    values.set(given);
    return encoder.push(values.subarray(0, given.length));
  }
  return {
    limits: push,
    strip: ({ rows }) => push(workspace.indices.subarray(0, workspace.samplesIn(rows))),
    finish: () => [encoder.finish()],
  };
}

function adaptiveWriter(workspace: Workspace): BodyWriter {
  const { kernel, bytes, plan } = workspace;
  const isHybrid = plan.coder === 'hybrid';
  /** The bits of the last byte, which is not whole yet. */
  let carried = { value: 0, count: 0 };

  function written(write: () => void): Pieces {
    kernel.beginOutput(bytes.byteOffset);
    kernel.put(carried.value, carried.count);
    write();
    const bits = kernel.finishOutput();
    carried = { value: bytes[bits >>> 3] >> (8 - (bits & 7)), count: bits & 7 };
    return [bytes.subarray(0, bits >>> 3)];
  }

  /** 5.4.3.3.5.4. */
  function writeTail(): void {
    const { nodes } = lowEntropyTables();
    for (const node of workspace.prefixes) kernel.put(nodes[4 * node + 2], nodes[4 * node + 3]);
    const bits = accumulatorBits(workspace);
    for (const sum of workspace.accumulators) {
      kernel.put(Number(sum >> 32n), Math.max(0, bits - 32));
      kernel.put(Number(sum), Math.min(32, bits));
    }
    kernel.put(1, 1);
  }

  return {
    limits: (values, depth) =>
      written(() => {
        for (const value of values) kernel.put(value, depth);
      }),
    strip: ({ top, rows, band }) =>
      written(() =>
        isHybrid ? kernel.writeHybrid(top, rows, band) : kernel.codeSampleAdaptive(top, rows, band, false),
      ),
    *finish() {
      if (isHybrid) yield* written(writeTail);
      yield* written(() => kernel.put(0, -carried.count & 7));
    },
  };
}

export function bodyWriter(workspace: Workspace): BodyWriter {
  return workspace.plan.coder === 'block' ? blockWriter(workspace) : adaptiveWriter(workspace);
}
