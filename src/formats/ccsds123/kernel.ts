import { wasm } from '../../kernels/generated/ccsds123.js';
import { type KernelExports, kernelPool } from '../../kernels/loader.js';

/** See src/kernels/assembly/ccsds123. Its settings are globals, which `configure` sets. */
export interface Kernel extends KernelExports {
  addBias(count: number, bias: number): number;
  predictRows(top: number, rows: number, band: number, isDecoding: boolean): number;
  largestLimit: WebAssembly.Global;
  beginOutput(out: number): void;
  put(value: number, bits: number): void;
  finishOutput(): number;
  writeHybrid(top: number, rows: number, band: number): void;
  beginInput(start: number, length: number): void;
  inputPosition(): number;
  seek(position: number): void;
  take(bits: number): number;
  takeBackward(bits: number): number;
  takeWord(fork: number): number;
  codeSampleAdaptive(top: number, rows: number, band: number, isReading: boolean): number;
  readHybrid(top: number, rows: number, band: number): number;
}

/** An instance with more memory than this is not kept for the next image. */
const MAX_KEPT_BYTES = 2 ** 25;

export const kernels = kernelPool<Kernel>(wasm, MAX_KEPT_BYTES);

export function configure(kernel: Kernel, settings: Record<string, number | boolean>): void {
  for (const [name, value] of Object.entries(settings))
    (kernel as unknown as Record<string, WebAssembly.Global>)[name].value = Number(value);
}
