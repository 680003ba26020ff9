import { RiceletError } from '../core/errors.js';

const PAGE_BYTES = 65536;

/** What every kernel module exports besides its functions. */
export interface KernelExports {
  memory: WebAssembly.Memory;
  /** The first address past the module's own tables. The caller lays out everything above it. */
  heapStart(): number;
}

/** Returns a function that makes instances, each with its own memory. Compiles on first use. */
export function kernelFactory<T extends KernelExports>(wasm: () => Uint8Array<ArrayBuffer>): () => T {
  let module: WebAssembly.Module | undefined;
  return () => {
    try {
      module ??= new WebAssembly.Module(wasm());
      return new WebAssembly.Instance(module).exports as unknown as T;
    } catch (cause) {
      throw new RiceletError(
        'NO_WEBASSEMBLY',
        'WebAssembly with SIMD could not start here. Use Node 20 or a current browser, lift any limit on ' +
          "virtual memory, and allow 'wasm-unsafe-eval' in a page's content security policy.",
        { cause },
      );
    }
  };
}

/** Grows the memory to hold every address below `end`. Growing detaches earlier views of it. */
export function reserveMemory({ memory }: KernelExports, end: number): void {
  const missing = end - memory.buffer.byteLength;
  if (missing <= 0) return;
  try {
    memory.grow(Math.ceil(missing / PAGE_BYTES));
  } catch (cause) {
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      `This needs ${Math.ceil(end / 2 ** 20)} MiB of WebAssembly memory, which is not available. ` +
        'Use a narrower image or smaller segments.',
      { cause },
    );
  }
}
