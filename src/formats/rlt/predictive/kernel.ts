import { wasm } from '../../../kernels/generated/predictive.js';
import { type KernelExports, kernelFactory, sharedKernel } from '../../../kernels/loader.js';

/** See assembly/predictive. Numbers named for data are addresses in `memory`. */
export interface PredictiveKernel extends KernelExports {
  setGeometry(lag: number, period: number, steps: number, validity: number, halos: number): void;
  setRuns(runs: number, runBytes: number, sampleBytes: number, least: number, span: number): void;
  markValid(runs: number, runBytes: number): void;
  setRecords(main: number, floats: number, earlier: number, isDeep: boolean): void;
  setTypicalError(typical: number): void;
  model(): number;
  setBounds(leastGuess: number, mostGuess: number, firstContext: number, lastContext: number): void;
  seek(bits: number, words: number): void;
  bitsEnd(): number;
  wordsEnd(): number;

  describePlane(): void;
  describeExcerpts(count: number): void;
  typicalRoughness(end: number, stride: number): number;
  measureErrors(first: number, end: number): void;
  products(): number;
  accumulate(
    first: number,
    end: number,
    stride: number,
    forScale: boolean,
    quiet: number,
    isInnerOnly: boolean,
    outlierShare: number,
  ): number;
  encodePlane(isDescribed: boolean, symbols: number, counts: number): void;
  encodeSymbols(symbols: number, end: number, codes: number, words: number): number;

  fillSlots(slots: number, token: number, frequency: number): void;
  loadStates(states: number): void;
  decodePlane(isAlone: boolean, tables: number, end: number): boolean;
  statesAreSpent(): boolean;
}

export const predictiveKernel = sharedKernel(kernelFactory<PredictiveKernel>(wasm));
