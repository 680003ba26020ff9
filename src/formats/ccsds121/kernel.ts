import { bytesPerSample, type SampleArray, sampleArrayClass } from '../../core/image.js';
import { wasm } from '../../kernels/generated/ccsds121.js';
import { type KernelExports, kernelPool, reserveMemory } from '../../kernels/loader.js';
import { type Coding, identifierBits } from './coding.js';

/** The most samples in one call of the kernel. */
export const CHUNK_SAMPLES = 65536;

export interface Kernel extends KernelExports {
  buildTables(): void;
  samplesAddress(): number;
  configure(...settings: (number | boolean)[]): void;
  beginEncoding(exhaustive: boolean): void;
  encode(count: number, isLast: boolean, target: number): number;
  beginDecoding(): void;
  decode(startBit: number, endBit: number, count: number): number;
  inputPosition(): number;
  metImpossibleBlock(): number;
  owesBlocks(): number;
}

const MAX_KEPT_BYTES = 2 ** 22;
export const kernels = /* @__PURE__ */ kernelPool<Kernel>(wasm, MAX_KEPT_BYTES, (kernel) =>
  kernel.buildTables(),
);

/** An instance codes one stream at a time. Coded bytes lie from its `heapStart` on, with room for a chunk's. */
export function acquireKernel(coding: Coding): Kernel {
  const kernel = kernels.acquire();
  reserveMemory(kernel, kernel.heapStart() + 6 * CHUNK_SAMPLES);
  const { bitDepth, signed, blockSize, referenceInterval, preprocess, padInterval } = coding;
  const sizes = [bytesPerSample(bitDepth), blockSize, referenceInterval, identifierBits(coding)];
  kernel.configure(bitDepth, signed, ...sizes, preprocess, padInterval);
  return kernel;
}

/** The kernel's samples, from index `first` on. */
export function samplesOf(kernel: Kernel, coding: Coding, first: number, count: number): SampleArray {
  const address = kernel.samplesAddress() + first * bytesPerSample(coding.bitDepth);
  return new (sampleArrayClass(coding))(kernel.memory.buffer, address, count);
}
