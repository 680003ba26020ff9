// From an image file to compressed bytes, a strip at a time.

import { RiceletError } from '../core/errors.js';
import { describeShape, type ImageShape, type SampleArray, sampleCount } from '../core/image.js';
import { checkStreamedSamples, type LimitOptions } from '../core/limits.js';
import { windowOf } from '../core/window.js';
import type { ImageFileReader, ImageReader, Notify } from '../files/contract.js';
import { type Ccsds122Options, planEncoding } from '../formats/ccsds122/options.js';
import type { RltOptions } from '../formats/options.js';
import { encodeStrips, type TileRunner, thisThread } from '../formats/rlt/strips.js';
import { RltWriter } from '../formats/rlt/writer.js';
import { type Progress, windowStrips } from './scene.js';

export interface Compression {
  /** Each piece is valid until the next is asked for. */
  pieces: AsyncIterable<Uint8Array>;
  /** These two are final once the pieces have ended. */
  images: ImageShape[];
  lossy: boolean;
}

export interface CompressionContext extends LimitOptions {
  runner?: TileRunner;
  progress: Progress;
  notify: Notify;
}

async function* fileToRlt(
  file: ImageFileReader,
  { select }: Required<RltOptions>,
  context: CompressionContext,
  result: Compression,
): AsyncGenerator<Uint8Array> {
  const writer = new RltWriter();
  for (let image = await file.nextImage(); image; image = await file.nextImage()) {
    const { shape, metadata, readRows } = image;
    result.images.push(shape);
    const readWithProgress = async (top: number, rows: number, target: SampleArray): Promise<void> => {
      await context.progress(top / shape.height);
      await readRows(top, rows, target);
    };
    yield* encodeStrips(
      writer,
      { shape, metadata, readRows: readWithProgress },
      select,
      context.runner ?? thisThread,
      context,
    );
  }
  yield writer.finish(await file.trailer());
}

async function noteLeftOut(metadata: Uint8Array | undefined, notify: Notify): Promise<void> {
  const { contents } = await (await import('../files/describe.js')).describeMetadata(metadata);
  if (contents.length > 0)
    notify(
      `A CCSDS 122 stream holds only samples, so these are left out: ${contents.join(', ')}. Write .rlt to keep them.`,
    );
}

/** With no header parts, the values that a decoder needs are nowhere but in this notice. */
function noteOmittedParts(images: ImageShape[], options: Ccsds122Options, notify: Notify): void {
  const [first, latest] = [images[0], images[images.length - 1]].map((shape) =>
    describeShape({ ...shape, bands: 1 }),
  );
  if (first !== latest) {
    throw new RiceletError(
      'CANNOT_HOLD',
      `A stream without header parts cannot hold images of both ${first} and ${latest}. Leave out --headers none.`,
    );
  }
  const { part2, part4, nominalBlocks, byteLimitFor } = planEncoding(images[0], options);
  const limit = byteLimitFor ? ` --seg-byte-limit ${part2.segByteLimit}` : '';
  notify(
    `To read this stream, give --width ${part4.width} --depth ${part4.bitDepth}${part4.signed ? ' --signed' : ''} --segment-blocks ${nominalBlocks}${limit}, and any other parameter that you set.`,
  );
}

async function* ccsds122Bands(
  { shape, readRows }: ImageReader,
  options: Ccsds122Options,
  context: CompressionContext,
  result: Compression,
): AsyncGenerator<Uint8Array> {
  const { BandEncoder } = await import('../formats/ccsds122/encoder.js');
  checkStreamedSamples('The image', sampleCount(shape), context);
  const oneBand = { ...shape, bands: 1 };
  for (let band = 0; band < shape.bands; band++) {
    const encoder = new BandEncoder(
      shape,
      band,
      { ...options, maxSamples: context.maxSamples },
      band > 0 || result.images.length > 1,
    );
    for (const { strip, samples } of windowStrips(oneBand, windowOf(oneBand), context)) {
      await context.progress((band + strip.y / shape.height) / shape.bands);
      await readRows(strip.y, strip.height, samples, shape.bands > 1 ? band : undefined);
      yield* encoder.push(samples);
    }
    result.lossy ||= encoder.lossy;
  }
}

async function* fileToCcsds122(
  file: ImageFileReader,
  options: Ccsds122Options,
  context: CompressionContext,
  result: Compression,
): AsyncGenerator<Uint8Array> {
  for (let image = await file.nextImage(); image; image = await file.nextImage()) {
    if (result.images.push(image.shape) === 2)
      context.notify(
        'The images are written one after another. Neighbours of one shape will be read back as bands.',
      );
    if (options.headers === 'none') noteOmittedParts(result.images, options, context.notify);
    yield* ccsds122Bands(image, options, context, result);
    await noteLeftOut(image.metadata, context.notify);
  }
  await noteLeftOut(await file.trailer(), context.notify);
}

export function compressFile(
  file: ImageFileReader,
  options: Required<RltOptions> | Ccsds122Options,
  context: CompressionContext,
): Compression {
  const result: Compression = {
    images: [],
    lossy: false,
    get pieces() {
      return options.format === 'rlt'
        ? fileToRlt(file, options, context, result)
        : fileToCcsds122(file, options, context, result);
    },
  };
  return result;
}
