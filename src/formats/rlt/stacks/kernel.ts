import { wasm } from '../../../kernels/generated/stacks.js';
import { type KernelExports, kernelFactory, sharedKernel } from '../../../kernels/loader.js';
import type { Looking } from '../kernel.js';

type Matching = [
  words: number,
  valid: number,
  width: number,
  height: number,
  bands: number,
  least: number,
  settings: number,
  scratch: number,
  bytes: number,
  end: number,
];
type Words = [words: number, wide: boolean, valid: number, count: number];
export type Part = [start: number, end: number, stride: number];
export type FloatParameters = [
  knee: number,
  dropped: number,
  zeros: number,
  lowest: number,
  signsZero: boolean,
  base: bigint,
];

/** See assembly/stacks. Numbers named for data are addresses in `memory`. */
export interface StackKernel extends KernelExports, Pick<Looking, 'gatherPoints'> {
  widen(samples: number, size: number, words: number, count: number, bias: number): void;
  narrow(words: number, size: number, count: number, bias: number): void;
  measureWords(words: number, valid: number, first: number, count: number): number;
  rescale(
    words: number,
    target: number,
    count: number,
    before: number,
    right: number,
    left: number,
    after: number,
  ): void;
  markValue(words: number, wide: boolean, count: number, value: number, mark: number, mask: number): void;
  maskValid(mask: number, kept: number, valid: number, target: number, count: number): void;
  fillInvalid(words: number, valid: number, count: number, value: number, target: number): void;
  matchingScratch(width: number): number;
  codeMatching(decodes: boolean, ...parameters: Matching): number;
  collectValues(
    ...parameters: [
      words: number,
      wide: boolean,
      valid: number,
      ...Part,
      slots: number,
      slotBits: number,
      values: number,
      most: number,
      places: number,
    ]
  ): number;
  rankValues(
    values: number,
    count: number,
    wide: boolean,
    float: boolean,
    scratch: number,
    ranks: number,
    lows: number,
    highs: number,
  ): void;
  sumSteps(lows: number, highs: number, count: number, wide: boolean, float: boolean, values: number): number;
  lookUp(
    ...parameters: [
      places: number,
      valid: number,
      ...Part,
      table: number,
      entries: number,
      wide: boolean,
      words: number,
    ]
  ): number;
  surveyFloats(...parameters: Words): number;
  splitFloats(...parameters: [...Words, ...FloatParameters, levels: number, bits: number]): number;
  joinFloats(
    ...parameters: [...Words, ...FloatParameters, levels: number, bits: number, end: number]
  ): number;
  splitTails(words: number, wide: boolean, count: number, bits: number, heads: number, tails: number): void;
  joinTails(words: number, wide: boolean, count: number, tails: number): void;
  foldWords(words: number, count: number, keys: number): void;
  countNew(keys: number, start: number, end: number, width: number, enough: number): number;
  findCopies(
    words: number,
    wide: boolean,
    keys: number,
    count: number,
    width: number,
    slots: number,
    copies: number,
  ): number;
  applyCopy(words: number, wide: boolean, start: number, length: number, source: number, step: number): void;
}

/** It keeps no state from call to call. */
export const stackKernel = sharedKernel(kernelFactory<StackKernel>(wasm));
