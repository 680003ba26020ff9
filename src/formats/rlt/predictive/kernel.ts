import { wasmBase64 } from '../../../kernels/generated/predictive.js';
import { type KernelExports, kernelFactory } from '../../../kernels/loader.js';

/** See assembly/predictive. Numbers named for data are addresses in `memory`. */
export interface PredictiveKernel extends KernelExports {
  setGeometry(
    width: number,
    height: number,
    period: number,
    steps: number,
    valid: number,
    above: number,
  ): void;
  markValid(mask: number, stride: number): void;
  loadPlane(samples: number, size: number, least: number, field: number): void;
  storePlane(samples: number, size: number, least: number, span: number, field: number): void;
  setFields(...fields: number[]): void;
  fillSurroundings(field: number, stepsBefore: number, stepsBelowTop: number, value: number): void;
  sums(): number;
  setBounds(leastGuess: number, mostGuess: number, firstContext: number, lastContext: number): void;
  seek(bits: number, words: number): void;
  bitsEnd(): number;
  wordsEnd(): number;

  describePlane(): void;
  measureErrors(choices: number): void;
  accumulate(
    first: number,
    stride: number,
    choices: number,
    predictors: number,
    batches: number,
    matrices: number,
  ): void;
  scorePredictors(first: number, stride: number, predictors: number, costs: number): void;
  encodePlane(choices: number, symbols: number, counts: number): void;
  encodeSymbols(symbols: number, end: number, codes: number, words: number): number;

  fillSlots(slots: number, token: number, frequency: number): void;
  loadStates(states: number): void;
  decodePlane(choices: number, tables: number, end: number): boolean;
  statesAreSpent(): boolean;
}

let instance: PredictiveKernel | undefined;

/** This thread's one instance, made on first use. */
export function predictiveKernel(): PredictiveKernel {
  instance ??= kernelFactory<PredictiveKernel>(wasmBase64)();
  return instance;
}
