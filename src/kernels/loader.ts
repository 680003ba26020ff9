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

/** Returns a function that gives this thread's one instance, which it makes on first use. */
export function sharedKernel<T>(create: () => T): () => T {
  let instance: T | undefined;
  return () => {
    instance ??= create();
    return instance;
  };
}

/**
 * For a kernel that holds a coder's state between calls, so that each coder needs one to itself. Releasing is
 * optional: it saves the next coder from making one, unless its memory has grown past `mostKeptBytes`.
 */
export function kernelPool<T extends KernelExports>(
  wasm: () => Uint8Array<ArrayBuffer>,
  mostKeptBytes: number,
  prepare?: (kernel: T) => void,
): { acquire(): T; release(kernel: T): void } {
  const create = kernelFactory<T>(wasm);
  let spare: T | undefined;
  return {
    acquire() {
      const kernel = spare ?? create();
      if (!spare) prepare?.(kernel);
      spare = undefined;
      return kernel;
    },
    release(kernel) {
      if (kernel.memory.buffer.byteLength <= mostKeptBytes) spare = kernel;
    },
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
