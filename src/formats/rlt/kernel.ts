import { wasm } from '../../kernels/generated/rlt.js';
import { type KernelExports, kernelFactory, sharedKernel } from '../../kernels/loader.js';
import { sumThresholds } from '../../stages/selection.js';

/** See assembly/look. */
export interface Looking {
  gatherPoints(
    samples: number,
    size: number,
    bias: number,
    valid: number,
    width: number,
    height: number,
    bands: number,
    visits: number,
    out: number,
  ): void;
  sampleRoom(): number;
  residualRoom(): number;
  predictedBits(shift: number, start: number, stop: number): number;
  sparsenessBits(shift: number): number;
  matchedBits(guide: number, shift: number): number;
  learntBits(count: number): number;
  timesSeen(value: number): number;
  isRepeated(
    samples: number,
    size: number,
    count: number,
    width: number,
    start: number,
    reach: number,
  ): number;
}

/** See assembly/rlt/exports.ts. Numbers named for data are addresses in `memory`. */
export interface RltKernel extends KernelExports, Looking {
  thresholdTable(): number;
  layOutWorkspace(start: number, width: number, height: number): number;
  beginChecksum(): void;
  continueChecksum(data: number, length: number): void;
  endChecksum(data: number, length: number, totalLength: number, seed: number): number;
  measureSamples(samples: number, size: number, count: number, bias: number): number;
  packSamples(
    samples: number,
    size: number,
    count: number,
    bias: number,
    shift: number,
    base: number,
    bits: number,
    out: number,
  ): void;
  unpackSamples(
    fields: number,
    bits: number,
    samples: number,
    size: number,
    count: number,
    shift: number,
    offset: number,
  ): number;
  transformSamples(
    narrow: boolean,
    samples: number,
    size: number,
    width: number,
    height: number,
    bias: number,
    shift: number,
    centre: number,
  ): void;
  encodePlane(
    narrow: boolean,
    width: number,
    height: number,
    rule: number,
    hasReference: boolean,
    out: number,
  ): number;
  swapPlanes(): void;
  /** Returns the end of the subband, or 0 if it is invalid. */
  decodeSubband(
    narrow: boolean,
    subband: number,
    width: number,
    height: number,
    hasReference: boolean,
    at: number,
    end: number,
  ): number;
  decodedOptions(): number;
  decodedDepth(): number;
  keepAsReference(width: number, height: number): void;
  restoreSamples(
    narrow: boolean,
    samples: number,
    size: number,
    width: number,
    height: number,
    keptLevels: number,
    least: number,
    most: number,
    shift: number,
    offset: number,
  ): void;
}

const instantiate = kernelFactory<RltKernel>(wasm);

/** It keeps no state from tile to tile, so a failed call cannot harm the next. */
export const rltKernel = sharedKernel(() => {
  const kernel = instantiate();
  const { geometric, uncoded } = sumThresholds(16);
  new Float64Array(kernel.memory.buffer, kernel.thresholdTable()).set([...geometric, ...uncoded]);
  return kernel;
});

/** A second instance, which transforms a band while the first still holds its tile. */
export const spareKernel = sharedKernel(instantiate);
