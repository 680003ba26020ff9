import { roundUp } from '../bits/integers.js';
import { bytesOf, type SampleArray, typedArrayName } from '../image.js';
import { wasmBase64 } from '../kernels/generated/transform.js';
import { type KernelExports, kernelFactory, reserveMemory } from '../kernels/loader.js';
import { type Plane, SUBBANDS, subbandRectangle } from './plane.js';

interface TransformKernel extends KernelExports {
  strideOf(width: number): number;
  offsetOf(width: number, subband: number): number;
  transform(
    samples: number,
    size: number,
    width: number,
    height: number,
    bias: number,
    plane: number,
    scratch: number,
  ): void;
}

const instantiate = kernelFactory<TransformKernel>(wasmBase64);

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

  const words = new Int32Array(kernel.memory.buffer, plane, (stride * padded.height) / 4);
  const values = new Int32Array(padded.width * padded.height);
  SUBBANDS.forEach((name, subband) => {
    const area = subbandRectangle(padded, name);
    const rowStep = (stride / 4) * 2 ** Number(name[2]);
    for (let y = 0, start = kernel.offsetOf(width, subband) / 4; y < area.height; y++, start += rowStep) {
      values.set(words.subarray(start, start + area.width), (area.y + y) * padded.width + area.x);
    }
  });
  return { ...padded, values };
}
