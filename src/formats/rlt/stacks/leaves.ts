// The records that hand a stack of integers to the predictive coder or the wavelet.

import type { FieldReader } from '../../../core/bits/field-reader.js';
import { bitLength, roundUp } from '../../../core/bits/integers.js';
import {
  biasOf,
  bytesOf,
  bytesPerSample,
  type SampleArray,
  type SampleType,
  sampleCount,
} from '../../../core/image.js';
import { measureSamples } from '../../../kernels/measures.js';
import { BandDecoder } from '../content/band-decoder.js';
import { BandEncoder } from '../content/band-encoder.js';
import { Coder, Tool } from '../content/names.js';
import { corrupt, fieldsOf } from '../fields.js';
import { rltKernel } from '../kernel.js';
import { decodePlanes, type Effort, encodePlanes, type Planes } from '../predictive/index.js';
import { prepareWorkspace, type Sides } from '../workspace.js';
import { stackKernel } from './kernel.js';
import {
  bytesAt,
  type Coded,
  measure,
  newIntegers,
  record,
  type Stack,
  validBytes,
  withScratch,
  wordsAt,
} from './stack.js';

/** As for a whole tile. */
const MAX_PADDED_AREA = 2 ** 22;

/** Fills a stack with the bits of floats, or with the levels of integers. */
export function load(stack: Stack, samples: SampleArray, bias: number): void {
  const count = samples.length;
  const at = stack.at + Math.max(0, 4 * count - samples.byteLength);
  // The kernel writes up to 12 bytes ahead of its place in the last samples.
  const from = stack.float ? at : at + 16;
  bytesAt(from, samples.byteLength).set(bytesOf(samples));
  if (!stack.float) stackKernel().widen(from, samples.BYTES_PER_ELEMENT, stack.at, count, bias);
}

function planesOf(stack: Stack, at: number, most: number): Planes {
  const { width, height, bands } = stack;
  return {
    width,
    height,
    bands,
    values: wordsAt(at, sampleCount(stack)),
    least: 0,
    most,
    valid: validBytes(stack),
  };
}

export function encodePredicted(stack: Stack, effort: Effort): Coded | undefined {
  return withScratch(() => {
    const { least, most, shift } = measure(stack);
    const span = (most - least) >>> shift;
    const { at } = newIntegers(stack);
    stackKernel().rescale(stack.at, at, sampleCount(stack), least, shift, 0, 0);
    const bytes = encodePlanes(planesOf(stack, at, span), effort);
    return bytes && record(Tool.predictive, least, shift, span, bytes.length, bytes.slice());
  });
}

/** The same record straight from samples in the wavelet's kernel, which spares widening them. */
export function encodePredictedSamples(samples: SampleArray, bias: number, sides: Sides): Coded | undefined {
  const kernel = rltKernel();
  const [least, most, changed] = measureSamples(kernel, samples, bias);
  const bytes =
    changed & 1
      ? encodePlanes({ ...sides, values: samples, least: least - bias, most: most - bias }, 'best')
      : undefined;
  return bytes && record(Tool.predictive, least, 0, most - least, bytes.length, bytes);
}

function readPredicted(fields: FieldReader): {
  least: number;
  shift: number;
  span: number;
  bytes: Uint8Array;
} {
  const least = fields.varint('least word', 0, 2 ** 32 - 1);
  const shift = fields.varint('shift', 0, 31);
  const span = fields.varint('span', 0, (2 ** 32 - 1 - least) >>> shift);
  return { least, shift, span, bytes: fields.take(fields.varint('length of predictions')) };
}

export function decodePredicted(fields: FieldReader, stack: Stack): void {
  const { least, shift, span, bytes } = readPredicted(fields);
  decodePlanes(bytes, planesOf(stack, stack.at, span));
  stackKernel().rescale(stack.at, stack.at, sampleCount(stack), 0, 0, shift, least);
}

/** Fills `values` and returns true, if a tile's records are one of predictions that needs no widening. */
export function decodePredictedSamples(
  records: Uint8Array,
  type: SampleType,
  sides: Sides,
  values: SampleArray,
): boolean {
  const fields = fieldsOf(records);
  if (type.float || fields.byte() !== Tool.predictive) return false;
  const { least, shift, span, bytes } = readPredicted(fields);
  if (shift > 0 || least + span >= 2 ** type.bitDepth || fields.left > 0) return false;
  decodePlanes(bytes, { ...sides, values, least: least - biasOf(type), most: least + span - biasOf(type) });
  return true;
}

function fitsWavelet({ width, height }: Stack): boolean {
  return roundUp(width, 64) * roundUp(height, 32) <= MAX_PADDED_AREA;
}

export function encodeTransformed(stack: Stack): Coded | undefined {
  if (!fitsWavelet(stack)) return undefined;
  return withScratch(() => {
    const kernel = stackKernel();
    const count = sampleCount(stack);
    const { first, most } = measure(stack);
    const bitDepth = Math.max(1, bitLength(most));
    const size = bytesPerSample(bitDepth);
    const { at } = stack.valid === 0 && size === 4 ? stack : newIntegers(stack);
    if (stack.valid !== 0) kernel.fillInvalid(stack.at, stack.valid, count, first, at);
    else if (size < 4) kernel.rescale(stack.at, at, count, 0, 0, 0, 0);
    if (size < 4) kernel.narrow(at, size, count, 0);
    const encoder = new BandEncoder({ bitDepth, signed: false }, stack);
    bytesOf(encoder.samples).set(bytesAt(at, size * count));
    const { coder, records } = encoder.encode('simple');
    return record(Tool.wavelet, bitDepth, coder, records.length, records.slice());
  });
}

export function decodeTransformed(fields: FieldReader, stack: Stack): void {
  const type = { bitDepth: fields.varint('bit depth', 1, 32), signed: false };
  const coder = fields.varint('coder', Coder.stored, Coder.bands);
  const records = fields.take(fields.varint('length of band records'));
  if (!fitsWavelet(stack)) throw corrupt('a tile is larger than the format allows');
  const space = prepareWorkspace(type, stack, records.length);
  space.coded.set(records);
  new BandDecoder(type, stack, space, (problem) => corrupt(`a tile ${problem}`)).decode(
    coder,
    fieldsOf(space.coded),
  );
  load(stack, space.samples, 0);
}
