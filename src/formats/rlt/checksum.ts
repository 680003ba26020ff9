import { reserveMemory } from '../../kernels/loader.js';
import { rltKernel } from './kernel.js';

/** The start of the kernel's heap takes outside bytes a piece at a time. */
export const STAGING_BYTES = 16384;

/** The checksum of docs/rlt-format.md. `bytes` may lie in the kernel's memory or anywhere else. */
export function checksum(bytes: Uint8Array, seed = 0): number {
  const kernel = rltKernel();
  const { length } = bytes;
  kernel.beginChecksum();
  if (bytes.buffer === kernel.memory.buffer)
    return kernel.endChecksum(bytes.byteOffset, length, length, seed) >>> 0;
  const staging = kernel.heapStart();
  reserveMemory(kernel, staging + STAGING_BYTES);
  const memory = new Uint8Array(kernel.memory.buffer);
  let offset = 0;
  for (; length - offset > STAGING_BYTES; offset += STAGING_BYTES) {
    memory.set(bytes.subarray(offset, offset + STAGING_BYTES), staging);
    kernel.continueChecksum(staging, STAGING_BYTES);
  }
  memory.set(bytes.subarray(offset), staging);
  return kernel.endChecksum(staging, length - offset, length, seed) >>> 0;
}
