import { describeValue, RiceletError, requireInteger } from './errors.js';

export type SampleArray = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array;

export interface Image {
  width: number;
  height: number;
  /** 1 to 32, the sign bit included. */
  bitDepth: number;
  /** Band after band, each row after row. */
  samples: SampleArray;
  /** Default 1. */
  bands?: number;
  /** Two's complement. Default false. */
  signed?: boolean;
}

/** An image without its samples, defaults filled in. */
export type ImageShape = Required<Omit<Image, 'samples'>>;

export type SampleType = Pick<ImageShape, 'bitDepth' | 'signed'>;

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const MAX_DIMENSION = 2 ** 31 - 1;

export interface SampleArrayClass {
  new (length: number): SampleArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): SampleArray;
  readonly name: string;
}

export function bytesPerSample(bitDepth: number): 1 | 2 | 4 {
  return bitDepth <= 8 ? 1 : bitDepth <= 16 ? 2 : 4;
}

/** The smallest array type that holds the samples: the one that ricelet uses and returns. */
export function sampleArrayClass({ bitDepth, signed }: SampleType): SampleArrayClass {
  if (bitDepth <= 8) return signed ? Int8Array : Uint8Array;
  if (bitDepth <= 16) return signed ? Int16Array : Uint16Array;
  return signed ? Int32Array : Uint32Array;
}

export function allocateSamples(type: SampleType, count: number): SampleArray {
  try {
    return new (sampleArrayClass(type))(count);
  } catch (cause) {
    throw new RiceletError(
      'LIMIT_EXCEEDED',
      `There is no room in memory for ${count} samples. Stream the image, or take a region of it.`,
      { cause },
    );
  }
}

export function sampleCount({ width, height, bands }: ImageShape): number {
  return width * height * bands;
}

export function sampleRange({ bitDepth, signed }: SampleType): { min: number; max: number } {
  const min = signed ? -(2 ** (bitDepth - 1)) : 0;
  return { min, max: min + 2 ** bitDepth - 1 };
}

/** What makes a signed sample unsigned when added to it. */
export function biasOf({ bitDepth, signed }: SampleType): number {
  return signed ? 2 ** (bitDepth - 1) : 0;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Such as "640×480, 3 bands, 12-bit signed". */
export function describeShape({ width, height, bands, bitDepth, signed }: ImageShape): string {
  return `${width}×${height}, ${bands > 1 ? `${bands} bands, ` : ''}${bitDepth}-bit${signed ? ' signed' : ''}`;
}

/** Checks the fields of an image or shape and fills in the defaults. */
export function shapeOf(image: Omit<Image, 'samples'>): ImageShape {
  if (typeof image !== 'object' || image === null) {
    throw new RiceletError(
      'INVALID_IMAGE',
      `The image must be { width, height, bitDepth, samples }, but is ${describeValue(image)}.`,
    );
  }
  const { signed = false } = image;
  if (typeof signed !== 'boolean') {
    throw new RiceletError('INVALID_IMAGE', `signed must be true or false, but is ${describeValue(signed)}.`);
  }
  return {
    width: requireInteger('width', image.width, 1, MAX_DIMENSION, 'INVALID_IMAGE'),
    height: requireInteger('height', image.height, 1, MAX_DIMENSION, 'INVALID_IMAGE'),
    bitDepth: requireInteger('bitDepth', image.bitDepth, 1, 32, 'INVALID_IMAGE'),
    bands: requireInteger('bands', image.bands ?? 1, 1, MAX_DIMENSION, 'INVALID_IMAGE'),
    signed,
  };
}

/** By tag and not `instanceof`, so that arrays from another realm pass too. */
export function typedArrayName(value: unknown): string {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : '';
}

export function requireSampleArray(samples: unknown): SampleArray {
  if (/^(Int|Uint)(8|8Clamped|16|32)Array$/.test(typedArrayName(samples))) return samples as SampleArray;
  throw new RiceletError(
    'INVALID_IMAGE',
    `samples must be an integer typed array such as a Uint16Array, but is ${describeValue(samples)}.`,
  );
}

/** Checks everything about an image but the values of its samples. */
export function checkImage(image: Image): ImageShape {
  const shape = shapeOf(image);
  const { length } = requireSampleArray(image.samples);
  if (length !== sampleCount(shape)) {
    throw new RiceletError(
      'INVALID_IMAGE',
      `An image of ${describeShape(shape)} needs ${sampleCount(shape)} samples, but has ${length}. ` +
        'Correct width, height or bands.',
    );
  }
  return shape;
}

/**
 * Refuses the first sample outside the depth. `samples` may be a strip of the image: whole rows
 * from `top` on, in every band or only in `onlyBand`.
 */
export function checkSampleRange(shape: ImageShape, samples: SampleArray, top = 0, onlyBand?: number): void {
  const { min, max } = sampleRange(shape);
  for (let index = 0; index < samples.length; index++) {
    const value = samples[index];
    if (value >= min && value <= max) continue;
    const bandLength = onlyBand === undefined ? samples.length / shape.bands : samples.length;
    const x = index % shape.width;
    const y = top + Math.floor((index % bandLength) / shape.width);
    const band = onlyBand ?? Math.floor(index / bandLength);
    throw new RiceletError(
      'SAMPLE_OUT_OF_RANGE',
      `The sample at ${describePosition(x, y, band, shape.bands)} is ${value}, outside ` +
        `${min} to ${max}, the range of ${shape.bitDepth}-bit ${shape.signed ? 'signed' : 'unsigned'} ` +
        'samples. Declare the right depth, sign and byte order.',
    );
  }
}

/** Columns and rows count from 0. Messages count bands from 1, as the command line and GDAL do. */
export function describePosition(x: number, y: number, bandIndex: number, bands: number): string {
  return `x=${x}, y=${y}${bands > 1 ? ` of band ${bandIndex + 1}` : ''}`;
}
