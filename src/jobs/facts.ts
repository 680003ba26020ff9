// The fields that several jobs report.
import { type ImageShape, sampleCount } from '../core/image.js';

/** The first image's fields stand at the top level, since most files have just one. */
export interface ImageFacts extends ImageShape {
  images: ImageShape[];
}

export interface RateFacts {
  samples: number;
  bitsPerSample: number;
  /** The samples at their declared depth, over the compressed size. */
  ratio: number;
}

export interface TransferFacts {
  output: string;
  /** These two leave out a separate header or label, which has `headerBytes`. */
  inputBytes: number;
  outputBytes: number;
  headerBytes?: number;
  /** Whether the input was removed, where that was asked for. */
  removed?: boolean;
}

export function imageFacts(images: ImageShape[]): ImageFacts {
  return { ...images[0], images };
}

export function rateFacts(images: ImageShape[], bytes: number): RateFacts {
  const samples = images.reduce((count, shape) => count + sampleCount(shape), 0);
  const bits = images.reduce((count, shape) => count + sampleCount(shape) * shape.bitDepth, 0);
  return { samples, bitsPerSample: (8 * bytes) / samples, ratio: bits / (8 * bytes) };
}
