// Reading and writing images that are held in memory whole.
import { describeValue, RiceletError, requireChoice } from '../core/errors.js';
import {
  allocateSamples,
  checkImage,
  checkSampleRange,
  type Image,
  type ImageShape,
  sampleCount,
  typedArrayName,
} from '../core/image.js';
import { memorySource } from '../core/io/byte-source.js';
import { PendingFile } from '../core/io/pending-file.js';
import { checkHeldSamples } from '../core/limits.js';
import type { ImageFileReader, ImageFileWriter, Notify } from './contract.js';
import { createImageFile, outputPaths } from './create.js';
import { FILE_TYPES, type FileType, fileTypeOfPath, outputTypeFor } from './file-types.js';
import { type OpenOptions, openImageFile } from './open.js';

const STRIP_SAMPLES = 2 ** 22;

export interface FileImage extends Image {
  /** What the file said besides the samples, packed. Writing the image puts it back. */
  metadata?: Uint8Array;
  /** On a file's last image: what followed it, such as FITS tables. */
  trailer?: Uint8Array;
}

export type ReadOptions = OpenOptions;

export interface WriteOptions {
  /** By default the type that the extension names, or else the type that the image was read from. */
  type?: FileType;
  /** Replace a file that exists. Default false. */
  overwrite?: boolean;
  /** Hears of whatever is left out or changed. */
  notify?: Notify;
}

type ReadImage = FileImage & ImageShape;

async function withFile<T>(
  input: string | Uint8Array,
  options: ReadOptions,
  use: (file: ImageFileReader) => Promise<T>,
): Promise<T> {
  if (typeof input !== 'string' && typedArrayName(input) !== 'Uint8Array') {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      `The input must be a path or a Uint8Array, but is ${describeValue(input)}.`,
    );
  }
  const file = await openImageFile(typeof input === 'string' ? input : memorySource(input), options);
  return use(file).finally(() => file.close());
}

async function readUpToCount(
  file: ImageFileReader,
  count: number,
  options: ReadOptions,
): Promise<ReadImage[]> {
  const images: ReadImage[] = [];
  let held = 0;
  for (let image = await file.nextImage(); image; image = await file.nextImage()) {
    if (images.length === count) {
      options.notify?.(
        'The file holds several images, and only the first is read. readImages gives them all.',
      );
      return images;
    }
    const { shape, metadata } = image;
    held += sampleCount(shape);
    checkHeldSamples('The file', held, options);
    const samples = allocateSamples(shape, sampleCount(shape));
    await image.readRows(0, shape.height, samples);
    // No codec follows to check a depth that is less than the stored words hold.
    if (shape.bitDepth < 8 * samples.BYTES_PER_ELEMENT) checkSampleRange(shape, samples);
    images.push({ ...shape, samples, metadata });
  }
  const trailer = await file.trailer();
  if (trailer) images[images.length - 1].trailer = trailer;
  return images;
}

/** The first image of a file, given by its path or its bytes. */
export async function readImage(input: string | Uint8Array, options: ReadOptions = {}): Promise<ReadImage> {
  return (await withFile(input, options, (file) => readUpToCount(file, 1, options)))[0];
}

/** Every page, extension or frame of a file. */
export function readImages(input: string | Uint8Array, options: ReadOptions = {}): Promise<ReadImage[]> {
  return withFile(input, options, (file) => readUpToCount(file, Number.POSITIVE_INFINITY, options));
}

/** Copies a strip at a time: writers scramble what they are given, and want the smallest array type. */
async function writeOne(file: ImageFileWriter, image: FileImage, shape: ImageShape): Promise<void> {
  const { width, height, bands } = shape;
  checkSampleRange(shape, image.samples);
  const writer = await file.beginImage(shape, image.metadata);
  const step = Math.min(height, Math.ceil(STRIP_SAMPLES / (width * bands)));
  const strip = allocateSamples(shape, step * width * bands);
  for (let top = 0; top < height; top += step) {
    const length = Math.min(step, height - top) * width;
    for (let band = 0; band < bands; band++) {
      const start = (band * height + top) * width;
      strip.set(image.samples.subarray(start, start + length), band * length);
    }
    await writer.writeRows(length / width, strip.subarray(0, length * bands));
  }
}

/** Writes several images into one file, which gets its name only once it is complete. */
export async function writeImages(
  path: string,
  images: readonly FileImage[],
  options: WriteOptions = {},
): Promise<void> {
  if (typeof path !== 'string' || !Array.isArray(images) || images.length === 0) {
    throw new RiceletError('INVALID_ARGUMENT', 'Writing needs a path, and then at least one image.');
  }
  const shapes = images.map(checkImage);
  const { metadata } = images[0];
  if (!metadata && !fileTypeOfPath(path))
    requireChoice(`The extension of ${path} names no type, so type`, options.type, FILE_TYPES);
  const type =
    options.type === undefined
      ? outputTypeFor(path, metadata, shapes[0])
      : requireChoice('type', options.type, FILE_TYPES);
  const paths = outputPaths(path, type, metadata);
  const pending: PendingFile[] = [];
  let file: ImageFileWriter | undefined;
  try {
    for (const each of [paths.data, paths.header]) {
      if (each !== undefined) pending.push(new PendingFile(each, { overwrite: options.overwrite }));
    }
    file = await createImageFile(type, pending[0], options);
    for (const [index, image] of images.entries()) await writeOne(file, image, shapes[index]);
    const header = await file.finish(images[images.length - 1].trailer);
    if (header) await pending[1].write(0, header);
    for (const each of pending) each.commit();
  } finally {
    for (const each of pending) each.discard();
    await file?.close();
  }
}

export function writeImage(path: string, image: FileImage, options: WriteOptions = {}): Promise<void> {
  return writeImages(path, [image], options);
}
