import type { SampleArray } from '../core/image.js';
import type { KernelExports } from './loader.js';

/** See assembly/samples.ts. */
export interface MeasuringKernel extends KernelExports {
  measureSamples(samples: number, size: number, count: number, bias: number): number;
}

/** Of samples in the kernel's memory, each plus `bias`: the least, the most, and the bits that vary. */
export function measureSamples(kernel: MeasuringKernel, samples: SampleArray, bias: number): Uint32Array {
  const at = kernel.measureSamples(samples.byteOffset, samples.BYTES_PER_ELEMENT, samples.length, bias);
  return new Uint32Array(kernel.memory.buffer, at, 3);
}
