import { roundUp } from '../../core/bits/integers.js';
import { bytesPerSample, type SampleArray, type SampleType, sampleArrayClass } from '../../core/image.js';
import { reserveMemory } from '../../kernels/loader.js';
import { STAGING_BYTES } from './checksum.js';
import { type RltKernel, rltKernel } from './kernel.js';

/** The kernel's loops run a little past the end of their data, and a tile is framed where it lies. */
const SLACK = 192;

export interface Sides {
  width: number;
  height: number;
  bands: number;
}

/** The kernel's memory, arranged for one tile. It is valid until the next one is made. */
export interface Workspace {
  kernel: RltKernel;
  /** The tile's samples, band after band. */
  samples: SampleArray;
  /** Room for the tile's coded form. */
  coded: Uint8Array;
}

export function prepareWorkspace(
  type: SampleType,
  { width, height, bands }: Sides,
  codedBytes: number,
  kernel = rltKernel(),
): Workspace {
  const count = width * height * bands;
  const samplesAt = roundUp(kernel.layOutWorkspace(kernel.heapStart() + STAGING_BYTES, width, height), 64);
  const codedAt = samplesAt + count * bytesPerSample(type.bitDepth) + SLACK;
  reserveMemory(kernel, codedAt + codedBytes + SLACK);
  const { buffer } = kernel.memory;
  return {
    kernel,
    samples: new (sampleArrayClass(type))(buffer, samplesAt, count),
    coded: new Uint8Array(buffer, codedAt, codedBytes),
  };
}
