// Opens a task's input, and says what kind of file it is.

import { RiceletError } from '../../src/core/errors.js';
import { describeShape, type ImageShape, sampleCount } from '../../src/core/image.js';
import type { ByteSource } from '../../src/core/io/byte-source.js';
import { PipeSource } from '../../src/core/io/pipe-source.js';
import { readFromSource } from '../../src/core/io/reading.js';
import { fileTypeOfPath } from '../../src/files/file-types.js';
import type { OpenedImageFile, OpenOptions } from '../../src/files/open.js';
import type { Format } from '../../src/formats/options.js';
import { sniffFormat } from '../../src/formats/sniff.js';
import { type Report, skipped } from '../batch/task.js';
import { COMPRESSED_EXTENSION, type Input, sourceFor } from '../inputs.js';

/** Closes what was opened, however `use` ends. */
export async function closing<T extends { close(): Promise<void> }, Result>(
  opening: T | Promise<T>,
  use: (opened: T) => Promise<Result>,
): Promise<Result> {
  const opened = await opening;
  try {
    return await use(opened);
  } finally {
    await opened.close();
  }
}

export async function withSource<T>(
  input: Pick<Input, 'path'>,
  use: (source: ByteSource) => Promise<T>,
): Promise<T> {
  return closing(sourceFor(input.path), use);
}

/** Opens by path where there is a plain file, since ENVI needs its header and any file its extension. */
export async function openImageInput(
  input: Pick<Input, 'path'>,
  source: ByteSource,
  options: OpenOptions,
): Promise<OpenedImageFile> {
  const { openImageFile } = await import('../../src/files/open.js');

  if (!(source instanceof PipeSource)) return openImageFile(input.path, options);
  const borrowed: ByteSource = {
    get size() {
      return source.size;
    },
    read: (offset, target) => source.read(offset, target),
    makeSeekable: () => source.makeSeekable(),
    close: async () => {},
  };
  return openImageFile(borrowed, options);
}

/** Bare samples can start like a CCSDS 122 stream, so a header or a raw layout counts for more. */
export async function compressedFormatOf(
  input: Input,
  source: ByteSource,
  isRaw: boolean,
): Promise<Format | undefined> {
  const format = await readFromSource(source, sniffFormat());
  if (COMPRESSED_EXTENSION.test(input.path)) return format;
  if (format !== 'ccsds122') return input.header === undefined ? format : undefined;
  const isOnlyFoundByChance = input.found && fileTypeOfPath(input.path) !== undefined;
  return isRaw || input.header !== undefined || isOnlyFoundByChance ? undefined : format;
}

/** A file named as compressed is taken for that even if its start is damaged, to get the right error. */
export async function isCompressed(input: Input, source: ByteSource, isRaw: boolean): Promise<boolean> {
  return (
    COMPRESSED_EXTENSION.test(input.path) || (await compressedFormatOf(input, source, isRaw)) !== undefined
  );
}

/** A folder may hold notes and tables too. Only a file with an image's extension has to be one. */
export async function skippingStrangers(input: Input, run: () => Promise<Report>): Promise<Report> {
  try {
    return await run();
  } catch (error) {
    const isStranger =
      error instanceof RiceletError && ['UNKNOWN_FORMAT', 'MISSING_PARAMETERS'].includes(error.code);
    if (!isStranger || !input.found || fileTypeOfPath(input.path) || COMPRESSED_EXTENSION.test(input.path))
      throw error;
    return skipped('not in a format that ricelet knows');
  }
}

export function describeImages(images: ImageShape[]): string {
  return images.length === 1 ? describeShape(images[0]) : `${images.length} images`;
}

/** The ratio is against the samples at their declared depth. */
export function sizeFacts(
  images: ImageShape[],
  bytes: number,
): { samples: number; bitsPerSample: number; ratio: number } {
  const samples = images.reduce((count, shape) => count + sampleCount(shape), 0);
  const bits = images.reduce((count, shape) => count + sampleCount(shape) * shape.bitDepth, 0);
  return { samples, bitsPerSample: (8 * bytes) / samples, ratio: bits / (8 * bytes) };
}

export function describeRate({ bitsPerSample, ratio }: ReturnType<typeof sizeFacts>): string {
  return `${bitsPerSample.toFixed(3)} bits/sample, ratio ${ratio.toFixed(2)}`;
}

/** The first image's fields at the top level, since most files have just one. */
export function imageFacts(images: ImageShape[]): Record<string, unknown> {
  return { ...images[0], images };
}

/** Counts what is read of a source, whose size a pipe does not tell. */
export function measure(source: ByteSource): () => number {
  let furthest = 0;
  const read = source.read.bind(source);
  source.read = async (offset, target) => {
    const count = await read(offset, target);
    if (count > 0) furthest = Math.max(furthest, offset + count);
    return count;
  };
  return () => source.size ?? furthest;
}
