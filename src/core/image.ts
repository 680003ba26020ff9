import { RiceletError, requireInteger, wrongValue } from './errors.js';

export type IntegerArray = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array;
export type SampleArray = IntegerArray | Float32Array | Float64Array;

export interface Image {
  width: number;
  height: number;
  /** 1 to 32, the sign bit included. For floats, 32 or 64. */
  bitDepth: number;
  /** Band after band, each row after row. */
  samples: SampleArray;
  /** Default 1. */
  bands?: number;
  /** Two's complement. Default false. */
  signed?: boolean;
  /** IEEE 754 samples, which count as signed. A `Float32Array` or `Float64Array` implies it. */
  float?: boolean;
  /** What the source file said besides the samples, packed. Writing the image puts it back. */
  metadata?: Uint8Array;
  /** On a file's last image: what followed it, such as FITS tables. */
  trailer?: Uint8Array;
}

/** An image's size and kind of sample, defaults filled in. Only floats have `float`. */
export type ImageShape = Required<Pick<Image, 'width' | 'height' | 'bitDepth' | 'bands' | 'signed'>> &
  Pick<Image, 'float'>;

export type SampleType = Pick<ImageShape, 'bitDepth' | 'signed' | 'float'>;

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

export function bytesPerSample(bitDepth: number): 1 | 2 | 4 | 8 {
  return bitDepth <= 8 ? 1 : bitDepth <= 16 ? 2 : bitDepth <= 32 ? 4 : 8;
}

/** The smallest array type that holds the samples: the one that ricelet uses and returns. */
export function sampleArrayClass({ bitDepth, signed, float }: SampleType): SampleArrayClass {
  if (float) return bitDepth === 64 ? Float64Array : Float32Array;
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

export function sampleCount({
  width,
  height,
  bands,
}: Pick<ImageShape, 'width' | 'height' | 'bands'>): number {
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

/** A header gives a single's no-data value in decimal, which is seldom exactly a single. */
export function asSample(value: number | undefined, { float, bitDepth }: SampleType): number | undefined {
  return value !== undefined && float && bitDepth === 32 ? Math.fround(value) : value;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Such as "640×480, 3 bands, 12-bit signed". */
export function describeShape({ width, height, bands, bitDepth, signed, float }: ImageShape): string {
  const kind = float ? ' float' : signed ? ' signed' : '';
  return `${width}×${height}, ${bands > 1 ? `${bands} bands, ` : ''}${bitDepth}-bit${kind}`;
}

/** Checks the fields of an image or shape and fills in the defaults. */
export function shapeOf(image: Omit<Image, 'samples'>): ImageShape {
  if (typeof image !== 'object' || image === null) {
    throw wrongValue('The image', '{ width, height, bitDepth, samples }', image, 'INVALID_IMAGE');
  }
  const { signed = false, float = false } = image;
  for (const [name, value] of Object.entries({ signed, float })) {
    if (typeof value === 'boolean') continue;
    throw wrongValue(name, 'true or false', value, 'INVALID_IMAGE');
  }
  if (float && image.bitDepth !== 32 && image.bitDepth !== 64) {
    throw wrongValue('bitDepth', '32 or 64 for floats', image.bitDepth, 'INVALID_IMAGE');
  }
  return {
    width: requireInteger('width', image.width, 1, MAX_DIMENSION, 'INVALID_IMAGE'),
    height: requireInteger('height', image.height, 1, MAX_DIMENSION, 'INVALID_IMAGE'),
    bitDepth: float ? image.bitDepth : requireInteger('bitDepth', image.bitDepth, 1, 32, 'INVALID_IMAGE'),
    bands: requireInteger('bands', image.bands ?? 1, 1, MAX_DIMENSION, 'INVALID_IMAGE'),
    signed: signed || float,
    ...(float && { float }),
  };
}

/** By tag and not `instanceof`, so that arrays from another realm pass too. */
export function typedArrayName(value: unknown): string {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : '';
}

export function isFloatArray(samples: unknown): samples is Float32Array | Float64Array {
  return /^Float(32|64)Array$/.test(typedArrayName(samples));
}

/** Integers may come in any integer array. Floats must come in their own, since converting changes them. */
export function requireSampleArray(samples: unknown, type: SampleType): SampleArray {
  const { name } = sampleArrayClass(type);
  const isInteger = /^(Int|Uint)(8|8Clamped|16|32)Array$/.test(typedArrayName(samples));
  if (type.float ? typedArrayName(samples) === name : isInteger) return samples as SampleArray;
  const wanted = type.float
    ? `a ${name} for ${type.bitDepth}-bit floats`
    : 'an integer typed array such as a Uint16Array';
  throw wrongValue('samples', wanted, samples, 'INVALID_IMAGE');
}

/** Checks everything about an image but the values of its samples. */
export function checkImage(image: Image): ImageShape {
  const shape = shapeOf(isFloatArray(image?.samples) ? { ...image, float: image.float ?? true } : image);
  const { length } = requireSampleArray(image.samples, shape);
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
  for (let index = 0; index < samples.length && !shape.float; index++) {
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
