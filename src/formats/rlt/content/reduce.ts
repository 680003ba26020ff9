// A band at 1/2, 1/4 or 1/8 of its size, from all its samples. Values are blended only where that means something.

import { bitLength } from '../../../core/bits/integers.js';
import {
  allocateSamples,
  biasOf,
  type SampleArray,
  type SampleType,
  sampleRange,
} from '../../../core/image.js';
import { measureSamples } from '../../../kernels/measures.js';
import { MAX_UNWRAPPED_DEPTH } from '../band-header.js';
import { spareKernel } from '../kernel.js';
import type { BandNature } from '../stacks/decode.js';
import { prepareWorkspace } from '../workspace.js';

/** How many reduced samples a full-size one reaches on each side through the low-pass filters. */
const WAVELET_REACH = 4;

interface Grid {
  width: number;
  height: number;
  reduce: number;
  across: number;
  down: number;
}

/** What stopping the inverse wavelet early would have given. */
function lowPass(band: SampleArray, type: SampleType, grid: Grid): SampleArray {
  const { width, height, reduce, across, down } = grid;
  const { kernel, samples } = prepareWorkspace(type, { width, height, bands: 1 }, 0, spareKernel());
  samples.set(band);
  const [at, size, bias] = [samples.byteOffset, samples.BYTES_PER_ELEMENT, biasOf(type)];
  const [least, most] = measureSamples(kernel, samples, bias);
  const step = 2 ** (bitLength(most - least) - MAX_UNWRAPPED_DEPTH);
  if (step > 1) {
    const { min, max } = sampleRange(type);
    const coarse = Int32Array.from(band, (sample) => (sample + bias - least) / step);
    const reduced = lowPass(coarse, { bitDepth: 32, signed: true }, grid);
    return allocateSamples(type, reduced.length).map((_, index) =>
      Math.max(min, Math.min(max, least - bias + reduced[index] * step)),
    );
  }
  const levels = Math.log2(reduce);
  kernel.transformSamples(false, at, size, width, height, bias, 0, least);
  const highest = Math.min(2 ** type.bitDepth - 1 - least, 2 ** 31 - 1);
  kernel.restoreSamples(
    false,
    at,
    size,
    width,
    height,
    levels,
    Math.max(-least, -(2 ** 31)),
    highest,
    0,
    least - bias,
  );
  return samples.subarray(0, across * down);
}

/** The mean of the square around each kept sample. Its edges, which two squares share, count half. */
function means(
  band: SampleArray,
  type: SampleType,
  { width, height, reduce, across, down }: Grid,
): SampleArray {
  const reduced = allocateSamples(type, across * down);
  const half = reduce / 2;
  for (let y = 0, index = 0; y < height; y += reduce) {
    for (let x = 0; x < width; x += reduce) {
      const centre = band[y * width + x];
      let sum = 0;
      for (let dy = -half; dy <= half; dy++) {
        const row = Math.max(0, Math.min(height - 1, y + dy)) * width;
        for (let dx = -half; dx <= half; dx++) {
          const weight = (Math.abs(dx) === half ? 0.5 : 1) * (Math.abs(dy) === half ? 0.5 : 1);
          sum += weight * (band[row + Math.max(0, Math.min(width - 1, x + dx))] - centre);
        }
      }
      reduced[index++] = centre + sum / (reduce * reduce);
    }
  }
  return reduced;
}

/** Marks the reduced samples that lie within `reach` of a block with one of `fills` in it. */
function nearFills(
  band: SampleArray,
  fills: number[],
  reach: number,
  { width, height, reduce, across, down }: Grid,
): Uint8Array {
  const blocks = new Uint8Array(across * down);
  const levels = Math.log2(reduce);
  for (const fill of new Set(fills)) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        if (band[y * width + x] === fill) blocks[(y >> levels) * across + (x >> levels)] = 1;
    }
  }
  const spread = (marks: Uint8Array, step: number, period: number): Uint8Array => {
    const wider = new Uint8Array(marks.length);
    for (let index = marks.indexOf(1); index >= 0 && index < marks.length; index++) {
      if (marks[index] === 0) continue;
      const start = index - (index % period);
      const end = Math.min(start + period, index + reach * step + 1);
      for (let at = index - reach * step; at < end; at += step) if (at >= start) wider[at] = 1;
    }
    return wider;
  };
  return spread(spread(blocks, 1, across), across, blocks.length);
}

/** Floats are moved as words, since passing through a number can change a NaN. */
function movable(samples: SampleArray): SampleArray {
  const { buffer, byteOffset, byteLength } = samples;
  return samples.BYTES_PER_ELEMENT < 4 ? samples : new Uint32Array(buffer, byteOffset, byteLength / 4);
}

/** The result is valid until the next call. */
export function reduceBand(
  band: SampleArray,
  width: number,
  type: SampleType,
  reduce: number,
  { isMap, fills }: BandNature,
): SampleArray {
  const height = band.length / width;
  const [across, down] = [Math.ceil(width / reduce), Math.ceil(height / reduce)];
  const grid = { width, height, reduce, across, down };
  const reduced = isMap
    ? allocateSamples(type, across * down)
    : (type.float ? means : lowPass)(band, type, grid);
  if (!isMap && !type.float && fills.length === 0) return reduced;
  const marks = isMap ? undefined : nearFills(band, fills, type.float ? 1 : WAVELET_REACH, grid);
  const [source, target] = [movable(band), movable(reduced)];
  const parts = source.length / band.length;
  for (let y = 0, index = 0; y < height; y += reduce) {
    for (let x = 0; x < width; x += reduce, index++) {
      if (marks?.[index] === 0 && Number.isFinite(reduced[index])) continue;
      for (let part = 0; part < parts; part++)
        target[index * parts + part] = source[(y * width + x) * parts + part];
    }
  }
  return reduced;
}
