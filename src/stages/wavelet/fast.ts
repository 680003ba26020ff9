import { roundUp } from '../../core/bits/integers.js';
import { bytesOf, type SampleArray, typedArrayName } from '../../core/image.js';
import { wasm } from '../../kernels/generated/transform.js';
import { kernelFactory, reserveMemory } from '../../kernels/loader.js';
import { forEachSubbandRow, type PlaneKernel } from './kernel-planes.js';
import type { Plane } from './plane.js';

const instantiate = kernelFactory<PlaneKernel>(wasm);

/** Equal to `forwardWavelet(padPlane(samples, width, height))`, on the SIMD kernel. */
export function transformBand(samples: SampleArray, width: number, height: number): Plane {
  // An instance for each call, since its memory holds the whole band and can never shrink.
  const kernel = instantiate();
  const padded = { width: roundUp(width, 8), height: roundUp(height, 8) };
  const stride = kernel.strideOf(width);
  const scratch = kernel.heapStart();
  const plane = scratch + stride + 64;
  const input = plane + stride * padded.height;
  reserveMemory(kernel, input + samples.byteLength + 64);
  new Uint8Array(kernel.memory.buffer, input, samples.byteLength).set(bytesOf(samples));
  const size = samples.BYTES_PER_ELEMENT;
  const bias = typedArrayName(samples).startsWith('Int') ? 2 ** (8 * size - 1) : 0;
  kernel.transform(input, size, width, height, bias, plane, scratch);

  const values = new Int32Array(padded.width * padded.height);
  forEachSubbandRow(kernel, plane, padded, (row, index) => values.set(row, index));
  return { ...padded, values };
}
