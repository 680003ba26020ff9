// Reading and writing images that are held in memory whole.

import { encodeImages } from '../api/compress.js';
import { TrailerJoiner } from '../api/decompress.js';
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
import { type Notify, onceEach } from '../core/notices.js';
import { Strips } from '../core/strips.js';
import { copyToWindow, windowOf } from '../core/window.js';
import type { ImageFileWriter } from '../files/contract.js';
import { createImageFile, outputPaths } from '../files/create.js';
import { FILE_TYPES, type FileType, fileTypeOfPath, outputTypeFor } from '../files/file-types.js';
import type { TiffCompression } from '../files/format.js';
import type { OpenOptions } from '../files/open.js';
import type { ReadOptions as StreamOptions } from '../formats/decoding.js';
import { type AnyFormat, formatOfPath, requireOptions } from '../formats/table.js';
import { closing } from './job.js';
import { openScenes } from './open-scenes.js';
import { inputAt } from './recognise.js';
import { nextNumberedScene, type SceneFile } from './scene.js';
import { Source } from './source.js';

export type FileImage = Image;

export type ReadOptions = OpenOptions & StreamOptions;

export interface WriteOptions {
  /** By default the type that the extension names, or else the type that the image was read from. */
  type?: FileType;
  /** Of a TIFF file. Default 'none'. */
  tiffCompression?: TiffCompression;
  /** Replace a file that exists. Default false. */
  overwrite?: boolean;
  /** Hears of whatever is left out or changed. */
  notify?: Notify;
}

type ReadImage = FileImage & ImageShape;

async function withFile<T>(
  input: string | Uint8Array,
  options: ReadOptions,
  use: (file: SceneFile) => Promise<T>,
): Promise<T> {
  if (typeof input !== 'string' && typedArrayName(input) !== 'Uint8Array') {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      `The input must be a path or a Uint8Array, but is ${describeValue(input)}.`,
    );
  }
  const { notify } = requireOptions(options);
  const named = typeof input === 'string' ? await inputAt(input, options) : { path: '' };
  const bytes = typeof input === 'string' ? undefined : memorySource(input);
  return closing(new Source(named, {}, { bytes }), (source) =>
    closing(openScenes(source, options, { ...options, notify: onceEach(notify) }), use),
  );
}

async function readUpToCount(file: SceneFile, count: number, options: ReadOptions): Promise<ReadImage[]> {
  const images: ReadImage[] = [];
  let held = 0;
  for (
    let scene = await nextNumberedScene(file);
    scene;
    scene = await nextNumberedScene(file, undefined, options.notify)
  ) {
    if (images.length === count) {
      options.notify?.(
        'The file holds several images, and only the first is read. readImages gives them all.',
      );
      return images;
    }
    const { shape, metadata } = scene;
    held += sampleCount(shape);
    checkHeldSamples('The file', held, options);
    const samples = allocateSamples(shape, sampleCount(shape));
    await scene.readAll(samples);
    // No codec follows to check a depth that is less than the stored words hold.
    if (shape.bitDepth < 8 * samples.BYTES_PER_ELEMENT) checkSampleRange(shape, samples);
    images.push({ ...shape, samples, metadata });
  }
  const trailer = new TrailerJoiner();
  while (trailer.add(await file.nextTrailer()));
  trailer.addTo(images[images.length - 1]);
  await file.finish();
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
  checkSampleRange(shape, image.samples);
  const writer = await file.beginImage(shape, image.metadata);
  const whole = windowOf(shape);
  for (const { strip, samples } of new Strips(shape, whole, 1, { maxSamples: Number.MAX_SAFE_INTEGER })) {
    for (let band = 0; band < shape.bands; band++)
      copyToWindow(image.samples.subarray(band * shape.width * shape.height), whole, band, strip, samples);
    await writer.writeRows(strip.height, samples);
  }
}

async function writeCompressed(
  path: string,
  format: AnyFormat,
  images: readonly Image[],
  options: WriteOptions,
): Promise<void> {
  if (options.type !== undefined) {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      `${path} is the name of ${format.noun}, not of the type ${describeValue(options.type)}. Change one of the two.`,
    );
  }
  const file = new PendingFile(path, { overwrite: options.overwrite });
  try {
    let size = 0;
    for (const piece of encodeImages(images, { format: format.name, notify: options.notify })) {
      await file.write(size, piece);
      size += piece.length;
    }
    file.commit();
  } finally {
    file.discard();
  }
}

/** Writes several images into one file, which gets its name only once it is complete. A compressed format's name compresses. */
export async function writeImages(
  path: string,
  images: readonly FileImage[],
  options: WriteOptions = {},
): Promise<void> {
  if (typeof path !== 'string' || !Array.isArray(images) || images.length === 0) {
    throw new RiceletError('INVALID_ARGUMENT', 'Writing needs a path, and then at least one image.');
  }
  const shapes = images.map(checkImage);
  const format = formatOfPath(path);
  if (format) return writeCompressed(path, format, images, options);
  const { metadata } = images[0];
  if (!metadata && !fileTypeOfPath(path))
    requireChoice(`The extension of ${path} names no type, so type`, options.type, FILE_TYPES);
  const type =
    options.type === undefined
      ? outputTypeFor(path, metadata, shapes[0])
      : requireChoice('type', options.type, FILE_TYPES);
  const paths = await outputPaths(path, type, metadata, options.notify);
  const pending: PendingFile[] = [];
  let file: ImageFileWriter | undefined;
  try {
    for (const each of [paths.data, paths.header]) {
      if (each !== undefined) pending.push(new PendingFile(each, { overwrite: options.overwrite }));
    }
    file = await createImageFile(type, pending[0], { ...options, isStack: images.length > 1 });
    for (const [index, image] of images.entries()) await writeOne(file, image, shapes[index]);
    const { trailer } = images[images.length - 1];
    if (trailer) await file.addTrailer(trailer);
    const header = await file.finish();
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
