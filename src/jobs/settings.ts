// From the options that the command and the library share to the settings of a job.
import { RiceletError } from '../core/errors.js';
import type { ImageShape } from '../core/image.js';
import { readFromSource } from '../core/io/reading.js';
import { optionsLike } from '../formats/encoding.js';
import { type AnyFormat, type FormatOptions, formatOfPath, resolveOptions } from '../formats/table.js';
import { closing } from './job.js';
import { openBytes } from './source.js';

export interface ChosenEncoding {
  format: AnyFormat;
  options: FormatOptions;
  /** What the stream given as `like` says of its image. */
  shape?: Partial<ImageShape>;
}

/** The format is the one given, or else that of the stream `like`, or that which the output is named for. */
export async function chooseEncoding(
  given: FormatOptions,
  output: string | undefined,
  like?: string,
): Promise<ChosenEncoding> {
  const named = output === undefined ? undefined : formatOfPath(output);
  const model =
    like === undefined
      ? undefined
      : await closing(openBytes(like), (bytes) =>
          readFromSource(bytes, optionsLike(given, formatOfPath(like) ?? named)),
        );
  const options = model?.options ?? { ...given, format: given.format ?? named?.name };
  if (named && named.name !== options.format) {
    throw new RiceletError(
      'INVALID_ARGUMENT',
      `${output} is named for the format ${named.name}, not ${options.format}. Change one of the two.`,
    );
  }
  return { ...resolveOptions(options as FormatOptions), shape: model?.shape };
}

export function requireImageName(output: string | undefined): void {
  const format = output === undefined ? undefined : formatOfPath(output);
  if (!format) return;
  throw new RiceletError(
    'INVALID_ARGUMENT',
    `${output} is the name of ${format.noun}, but an image is to be written. Name an image type, and compress that.`,
  );
}

/** What a restored file is named after. An input with another extension keeps it, with an ending that no image has. */
export function stemOf(path: string): string {
  const format = formatOfPath(path);
  return format ? path.slice(0, -format.extension.length) : `${path}.out`;
}
