// The predictors, applied and undone in place on whole rows as the file stores them.
import { allocateSamples, type SampleArray } from '../../../core/image.js';
import { bufferOf } from '../../bytes.js';
import { packRows, swapTriples, unpackRows } from '../../samples.js';
import type { Page } from '../page.js';

type Words = Uint8Array | Uint16Array | Uint32Array;

/** Each word and the one `step` before it in its row. Typed arrays wrap around, as the predictor must. */
function differences(words: SampleArray, rowLength: number, step: number, undo: boolean): void {
  for (let start = 0; start < words.length; start += rowLength) {
    const end = start + rowLength;
    for (let first = start; first < start + step; first++) {
      let left = 0;
      if (undo) {
        for (let at = first; at < end; at += step) {
          left = (left + words[at]) | 0;
          words[at] = left;
        }
      } else {
        for (let at = first; at < end; at += step) {
          const word = words[at] | 0;
          words[at] = word - left;
          left = word;
        }
      }
    }
  }
}

function longDifferences(words: BigUint64Array, rowLength: number, step: number, undo: boolean): void {
  for (let start = 0; start < words.length; start += rowLength) {
    if (undo) for (let at = start + step; at < start + rowLength; at++) words[at] += words[at - step];
    else for (let at = start + rowLength - 1; at >= start + step; at--) words[at] -= words[at - step];
  }
}

function wholeSamples(bytes: Uint8Array, page: Page, rowLength: number, step: number, undo: boolean): void {
  const size = page.shape.bitDepth / 8;
  const swap = (): unknown => page.bigEndian && size > 1 && bufferOf(bytes)[`swap${8 * size}` as 'swap16']();
  const view = [bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / size] as const;
  swap();
  if (size === 8) longDifferences(new BigUint64Array(...view), rowLength, step, undo);
  else {
    const words: Words =
      size === 1 ? new Uint8Array(...view) : size === 2 ? new Uint16Array(...view) : new Uint32Array(...view);
    differences(words, rowLength, step, undo);
  }
  swap();
}

function packedSamples(bytes: Uint8Array, page: Page, rowLength: number, step: number, undo: boolean): void {
  const { bitDepth } = page.shape;
  const swap = (): unknown => page.bigEndian && bitDepth === 24 && swapTriples(bytes);
  const samples = allocateSamples({ bitDepth, signed: false }, (bytes.length / page.rowBytes) * rowLength);
  swap();
  unpackRows(bytes, rowLength, bitDepth, samples);
  differences(samples, rowLength, step, undo);
  packRows(samples, rowLength, bitDepth, bytes);
  swap();
}

/** A row holds every sample's highest byte, then every sample's next, in a file of either byte order. */
function bytePlanes(bytes: Uint8Array, page: Page, rowLength: number, step: number, undo: boolean): void {
  const { rowBytes, bigEndian } = page;
  const size = rowBytes / rowLength;
  const copy = new Uint8Array(rowBytes);
  if (undo) differences(bytes, rowBytes, step, true);
  for (let start = 0; start < bytes.length; start += rowBytes) {
    copy.set(bytes.subarray(start, start + rowBytes));
    for (let plane = 0; plane < size; plane++) {
      const [inSample, inPlane] = [bigEndian ? plane : size - 1 - plane, plane * rowLength];
      if (undo)
        for (let at = 0; at < rowLength; at++) bytes[start + at * size + inSample] = copy[inPlane + at];
      else for (let at = 0; at < rowLength; at++) bytes[start + inPlane + at] = copy[at * size + inSample];
    }
  }
  if (!undo) differences(bytes, rowBytes, step, false);
}

/** `bytes` must start on a multiple of 8 in its buffer. */
export function predict(bytes: Uint8Array, page: Page, direction: 'apply' | 'undo'): void {
  if (page.predictor === 1) return;
  const step = page.shape.bands / page.planes;
  const isWhole = [8, 16, 32, 64].includes(page.shape.bitDepth);
  const method = page.predictor === 3 ? bytePlanes : isWhole ? wholeSamples : packedSamples;
  method(bytes, page, page.chunkWidth * step, step, direction === 'undo');
}
