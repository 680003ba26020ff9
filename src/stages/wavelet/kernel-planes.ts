import type { KernelExports } from '../../kernels/loader.js';
import { type Plane, SUBBANDS, subbandRectangle } from './plane.js';

/** See assembly/plane-exports.ts. */
export interface PlaneKernel extends KernelExports {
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

/** Pairs each subband row of the kernel's plane at `address` with its index in a plane arranged as figure 3-2. */
export function forEachSubbandRow(
  kernel: PlaneKernel,
  address: number,
  size: Pick<Plane, 'width' | 'height'>,
  visit: (row: Int32Array, index: number) => void,
): void {
  const { buffer } = kernel.memory;
  SUBBANDS.forEach((name, subband) => {
    const { x, y, width, height } = subbandRectangle(size, name);
    const start = address + kernel.offsetOf(size.width, subband);
    const step = kernel.strideOf(size.width) * 2 ** Number(name[2]);
    for (let row = 0; row < height; row++)
      visit(new Int32Array(buffer, start + row * step, width), (y + row) * size.width + x);
  });
}
