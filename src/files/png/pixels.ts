// Between a PNG file's image data and its pixels, each with its bands together.
import { promisify } from 'node:util';
import { deflate, inflateSync } from 'node:zlib';
import { concatBytes } from '../../core/bits/bytes.js';
import {
  allocateSamples,
  bytesOf,
  type ImageShape,
  type SampleArray,
  sampleCount,
} from '../../core/image.js';
import { PIECE_BYTES } from '../bytes.js';
import { corrupt } from '../format.js';
import { inflateError } from '../inflate.js';
import { copyStrided, packRows, swapBytes, unpackRows } from '../samples.js';
import type { PngHeader } from './chunks.js';
import { filter, rowBytesOf, unfilter } from './filters.js';

/** Like libpng, ricelet ignores a little data after the last row. */
const SURPLUS_BYTES = 2 ** 16;

/** Adam7 (section 8.2): each pass's first column and row, and its steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** A smaller image made of evenly spaced pixels. */
interface Pass {
  shape: ImageShape;
  /** Pairs each row of each band of the pass with its place in the whole image. */
  forEachRun(visit: (inImage: number, step: number, inPass: number) => void): void;
}

function passesOf({ shape, interlaced }: PngHeader): Pass[] {
  const { bands } = shape;
  return (interlaced ? ADAM7 : [[0, 0, 1, 1]]).flatMap(([x, y, across, down]): Pass | [] => {
    const [width, height] = [Math.ceil((shape.width - x) / across), Math.ceil((shape.height - y) / down)];
    if (width < 1 || height < 1) return [];
    return {
      shape: { ...shape, width, height },
      forEachRun(visit) {
        for (let row = 0; row < height; row++) {
          const start = ((y + row * down) * shape.width + x) * bands;
          for (let band = 0; band < bands; band++)
            visit(start + band, across * bands, row * width * bands + band);
        }
      },
    };
  });
}

const filteredBytes = (shape: ImageShape): number => shape.height * (1 + rowBytesOf(shape));

function decodePass(filtered: Uint8Array, shape: ImageShape): SampleArray {
  const rows = unfilter(filtered, shape);
  const samples = allocateSamples(shape, sampleCount(shape));
  if (shape.bitDepth < 8) unpackRows(rows, shape.width, shape.bitDepth, samples);
  else bytesOf(samples).set(rows);
  swapBytes(samples);
  return samples;
}

function encodePass(samples: SampleArray, shape: ImageShape): Uint8Array {
  swapBytes(samples);
  if (shape.bitDepth >= 8) return filter(bytesOf(samples), shape);
  const rows = new Uint8Array(shape.height * rowBytesOf(shape));
  packRows(samples, shape.width, shape.bitDepth, rows);
  return filter(rows, shape);
}

export function decodePixels(header: PngHeader, compressed: Uint8Array): SampleArray {
  const passes = passesOf(header);
  const length = passes.reduce((total, { shape }) => total + filteredBytes(shape), 0);
  try {
    let rest = inflateSync(compressed, { maxOutputLength: length + SURPLUS_BYTES, chunkSize: PIECE_BYTES });
    if (rest.length < length)
      throw corrupt('PNG', `it has ${rest.length} of its ${length} bytes of image data`);
    if (!header.interlaced) return decodePass(rest.subarray(0, length), header.shape);
    const pixels = allocateSamples(header.shape, sampleCount(header.shape));
    for (const { shape, forEachRun } of passes) {
      const samples = decodePass(rest.subarray(0, filteredBytes(shape)), shape);
      forEachRun((inImage, step, inPass) =>
        copyStrided(samples, inPass, shape.bands, pixels, inImage, step, shape.width),
      );
      rest = rest.subarray(filteredBytes(shape));
    }
    return pixels;
  } catch (cause) {
    throw inflateError('PNG', cause);
  }
}

/** Scrambles `pixels`. Deflate can take minutes, so it leaves this thread free for signals. */
export function encodePixels(header: PngHeader, pixels: SampleArray): Promise<Uint8Array> {
  const passes = passesOf(header).map(({ shape, forEachRun }) => {
    if (!header.interlaced) return encodePass(pixels, shape);
    const samples = allocateSamples(shape, sampleCount(shape));
    forEachRun((inImage, step, inPass) =>
      copyStrided(pixels, inImage, step, samples, inPass, shape.bands, shape.width),
    );
    return encodePass(samples, shape);
  });
  return promisify(deflate)(concatBytes(passes), { chunkSize: PIECE_BYTES });
}
