import { bytesOf, type SampleArray } from '../../core/image.js';
import type { PortableRows } from '../contract.js';
import { unsignedSamples } from '../samples.js';
import { type Axis, extentOf, storedBits } from './placement.js';
import { denseAxes, samplesIn, type Window } from './windows.js';

/** Memory that is used again, and grows when it must. */
function scratch(): (length: number) => Uint8Array {
  let bytes = new Uint8Array(0);
  return (length) => {
    if (bytes.length < length) bytes = new Uint8Array(length);
    return bytes.subarray(0, length);
  };
}

/** A window in its three forms. Where two forms are alike, they are the same memory. */
interface Forms {
  /** As in the file. */
  spread: Uint8Array;
  /** Without the gaps: runs of `runLength` samples, each starting on a byte. */
  dense: Uint8Array;
  runLength: number;
  /** The axes along which the runs are repeated. */
  repeats: Axis[];
  /** In the file's order. */
  samples: SampleArray;
  isInStrip: boolean;
}

export function formMaker({ shape, placement }: PortableRows): (window: Window, strip: SampleArray) => Forms {
  const bits = storedBits(shape, placement);
  const [spreadRoom, denseRoom, sampleRoom] = [scratch(), scratch(), scratch()];
  return ({ at, axes }, strip) => {
    const count = samplesIn(axes);
    const isInStrip = denseAxes(axes, 1, ({ step }) => step) === axes.length;
    const samples = isInStrip
      ? strip.subarray(at, at + count)
      : unsignedSamples(strip, count, sampleRoom(count * strip.BYTES_PER_ELEMENT));
    const repeats = axes.slice(denseAxes(axes, bits / 8, ({ stride }) => stride));
    const runLength = count / samplesIn(repeats);
    const dense =
      placement.packedBits || placement.widened
        ? denseRoom(samplesIn(repeats) * Math.ceil((runLength * bits) / 8))
        : bytesOf(samples);
    const extent = Math.ceil(extentOf(axes, bits));
    const spread = extent === dense.length ? dense : spreadRoom(extent);
    return { spread, dense, runLength, repeats, samples, isInStrip };
  };
}

export function copyRuns({ spread, dense, repeats }: Forms, isReading: boolean): void {
  const [from, to] = isReading ? [spread, dense] : [dense, spread];
  const once = { count: 1, stride: 0 };
  const [a = once, b = once, c = once] = repeats;
  const length = dense.length / samplesIn(repeats);
  for (let k = 0, inDense = 0; k < c.count; k++) {
    for (let j = 0; j < b.count; j++) {
      for (let i = 0; i < a.count; i++, inDense += length) {
        const inSpread = i * a.stride + j * b.stride + k * c.stride;
        const source = isReading ? inSpread : inDense;
        const target = isReading ? inDense : inSpread;
        if (length > 64) to.set(from.subarray(source, source + length), target);
        else for (let byte = 0; byte < length; byte++) to[target + byte] = from[source + byte];
      }
    }
  }
}
