// Says what kind of file a job's input is, and opens it as that.
import { dirname, join, resolve } from 'node:path';
import { RiceletError } from '../core/errors.js';
import { statOf } from '../core/io/paths.js';
import { readFromSource } from '../core/io/reading.js';
import { fileTypeOfPath } from '../files/file-types.js';
import { namesBeside } from '../files/folder.js';
import { ForeignFileError } from '../files/format.js';
import type { OpenedImageFile, OpenOptions } from '../files/open.js';
import { type AnyFormat, formatOfPath, sniffFormat } from '../formats/table.js';
import { type Input, type Report, type Skipped, skipped } from './job.js';
import type { Source } from './source.js';

/** The input that a program names. For it, a dash is a name like any other. */
export async function inputAt(name: string, { raw }: Pick<OpenOptions, 'raw'>): Promise<Input> {
  const path = name === '-' ? './-' : name;
  if (raw || formatOfPath(path)) return { path };
  const { data, header } = await (await import('../files/open.js')).locateInput(path);
  return { path: data, header };
}

/** Adds `headerAlsoOf`. Call it before any output is written, while the folder's listing still holds. */
export async function notingSharedHeader<Each extends Input>(input: Each): Promise<Each> {
  const { path, header } = input;
  if (header === undefined) return input;
  for (const name of namesBeside(header)) {
    const other = join(dirname(header), name);
    if ([path, header].some((own) => resolve(own) === resolve(other))) continue;
    if (statOf(other)?.size !== statOf(path)?.size) continue;
    const pair = await inputAt(other, {}).catch(() => undefined);
    if (pair?.header && resolve(pair.header) === resolve(header)) return { ...input, headerAlsoOf: other };
  }
  return input;
}

export async function openImage(source: Source, options: OpenOptions): Promise<OpenedImageFile> {
  const { openImageFile } = await import('../files/open.js');
  return openImageFile(source.descriptor === undefined ? { source } : { source, ...source.input }, options);
}

/** Bare samples can start like a stream without a signature, so a header or a raw layout counts for more. */
export async function compressedFormatOf(source: Source, isRaw = false): Promise<AnyFormat | undefined> {
  const { path, header, found } = source.input;
  const named = formatOfPath(path);
  const format = await readFromSource(source, sniffFormat(named));
  if (named || header !== undefined) return named && format;
  const isOnlyFoundByChance = found && fileTypeOfPath(path) !== undefined;
  return format?.isContainer || !(isRaw || isOnlyFoundByChance) ? format : undefined;
}

/** A file named as compressed is taken for that even if its start is damaged, to get the right error. */
export async function isCompressed(source: Source, isRaw = false): Promise<boolean> {
  return (formatOfPath(source.input.path) ?? (await compressedFormatOf(source, isRaw))) !== undefined;
}

/** A folder may hold notes and tables too. Only a file with an image's extension has to be one. */
export async function skippingStrangers<Facts>(
  { path, found }: Input,
  run: () => Promise<Report<Facts | Skipped>>,
): Promise<Report<Facts | Skipped>> {
  try {
    return await run();
  } catch (error) {
    if (found && error instanceof ForeignFileError) return skipped(error.what);
    const isStranger =
      error instanceof RiceletError && ['UNKNOWN_FORMAT', 'MISSING_PARAMETERS'].includes(error.code);
    if (!isStranger || !found || fileTypeOfPath(path) || formatOfPath(path)) throw error;
    return skipped('not in a format that ricelet knows');
  }
}
