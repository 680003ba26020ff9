// Opens an input in any format.
import type { Reading } from '../core/io/reading.js';
import type { LimitOptions } from '../core/limits.js';
import { type Notify, onceEach } from '../core/notices.js';
import { noSuchImage } from '../core/window.js';
import type { CodedImage, Decoder, DecoderContext } from './format.js';
import { type AnyFormat, type Assumptions, type FormatName, formatNamed, requireFormat } from './table.js';

export interface ReadOptions extends LimitOptions, Omit<Assumptions, 'rlt'> {
  /** By default it is told from the content, which a stream without a header does not allow. */
  format?: FormatName;
  /** Hears of anything doubtful in the input. */
  notify?: Notify;
}

export type Purpose = Omit<DecoderContext, 'assumed' | 'notify' | 'maxSamples'>;

export function* chooseFormat(options: ReadOptions, salvage?: boolean): Reading<AnyFormat> {
  return options.format === undefined ? yield* requireFormat(salvage) : formatNamed(options.format);
}

export function decoderContext(format: AnyFormat, options: ReadOptions, purpose: Purpose): DecoderContext {
  const assumed = (options as Assumptions)[format.name];
  return { ...purpose, assumed, maxSamples: options.maxSamples, notify: onceEach(options.notify) };
}

export function* openDecoder(
  options: ReadOptions,
  purpose: Purpose,
): Reading<{ format: AnyFormat; decoder: Decoder }> {
  const format = yield* chooseFormat(options, purpose.salvage);
  return { format, decoder: yield* format.open(decoderContext(format, options, purpose)) };
}

/** The next image that has a number: overviews and the like end the list. */
export function* nextNumbered(decoder: Decoder, mostBands?: number): Reading<CodedImage | undefined> {
  const image = yield* decoder.nextImage(mostBands);
  return image?.auxiliary ? undefined : image;
}

/** The image numbered `wanted`, or else the first that is left. */
export function* seekImage(decoder: Decoder, wanted: number | undefined): Reading<CodedImage> {
  let count = 0;
  for (let image = yield* nextNumbered(decoder); image; image = yield* nextNumbered(decoder)) {
    if (wanted === undefined || image.number === wanted) return image;
    count = image.number + 1;
  }
  yield* decoder.finish();
  throw noSuchImage(count);
}
