// The kernels and the tables in data/ travel packed by the byte coder's kernel, which more than halves what a browser downloads of them.
import { decodeBase64 } from './base64.js';
import { wasm } from './generated/bytes.js';
import { type KernelExports, kernelFactory, reserveMemory } from './loader.js';

/** See assembly/bytes/exports.ts. */
export interface BytesKernel extends KernelExports {
  expectCode(): void;
  rankLocals(undoes: boolean, start: number, end: number): void;
  prime(length: number): void;
  forget(): void;
  codePiece(
    decodes: boolean,
    previous: number,
    start: number,
    end: number,
    coded: number,
    limit: number,
  ): number;
}

export const newBytesKernel = /* @__PURE__ */ kernelFactory<BytesKernel>(wasm);

/** Undoes `pack` of build.js. A kernel has another as its `history`, and a table has none. */
export function unpack(
  base64: string,
  length: number,
  history: Uint8Array = new Uint8Array(0),
): Uint8Array<ArrayBuffer> {
  const kernel = newBytesKernel();
  const packed = decodeBase64(base64);
  const start = kernel.heapStart() + history.length;
  const end = start + length;
  reserveMemory(kernel, end + packed.length);
  const memory = new Uint8Array(kernel.memory.buffer);
  memory.set(history, kernel.heapStart());
  memory.set(packed, end);
  const isCode = history.length > 0;
  if (isCode) kernel.expectCode();
  kernel.rankLocals(false, kernel.heapStart(), start);
  kernel.prime(history.length);
  kernel.codePiece(true, start - 1, start, end, end, end + packed.length);
  if (isCode) kernel.rankLocals(true, start, end);
  return memory.slice(start, end);
}
