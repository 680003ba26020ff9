// Starts an output in any format.
import { invalidArgument, RiceletError } from '../core/errors.js';
import { type ImageShape, sampleCount } from '../core/image.js';
import type { Reading } from '../core/io/reading.js';
import { checkStreamedSamples, type LimitOptions } from '../core/limits.js';
import { option } from '../core/wording.js';
import { type AnyFormat, type FormatOptions, formatNamed, sniffFormat } from './table.js';

/** What is to be checked of every image, before its format looks at it. */
export function checkEncodable(format: AnyFormat, shape: ImageShape, limit: LimitOptions): void {
  checkStreamedSamples('The image', sampleCount(shape), limit);
  if (!shape.float || format.isContainer) return;
  throw new RiceletError(
    'FLOATING_POINT',
    `The image has floating-point samples, and ${format.noun} holds only integers. Write .rlt, which holds both.`,
  );
}

/** Reads the header of another stream. Its parameters serve wherever `options` gives none. */
export function* optionsLike(
  options: FormatOptions,
  likely?: AnyFormat,
): Reading<{ options: FormatOptions; shape: Partial<ImageShape> }> {
  const format = options.format === undefined ? yield* sniffFormat(likely) : formatNamed(options.format);
  if (!format?.optionsOfStream) {
    throw invalidArgument(
      `${option('like')} needs a stream whose header gives its parameters, and ${format ? `${format.noun} has none` : 'this is no stream that ricelet knows'}. Give the parameters themselves.`,
    );
  }
  const model = yield* format.optionsOfStream(options);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const merged = { ...model.options, ...Object.fromEntries(given), format: format.name };
  return { options: merged as FormatOptions, shape: model.shape };
}
