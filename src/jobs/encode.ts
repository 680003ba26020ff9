// From an open image file to compressed bytes, a strip at a time.
import { bytesOf, type ImageShape } from '../core/image.js';
import { Spool } from '../core/io/spool.js';
import type { LimitOptions } from '../core/limits.js';
import { Strips } from '../core/strips.js';
import { windowOf } from '../core/window.js';
import type { ImageReader } from '../files/contract.js';
import type { OpenedImageFile } from '../files/open.js';
import { checkEncodable } from '../formats/encoding.js';
import type { ImageEncoder, Pieces } from '../formats/format.js';
import type { AnyFormat, FormatOptions } from '../formats/table.js';
import { closing, type JobContext } from './job.js';
import type { Output } from './output.js';
import type { Source } from './source.js';
import { threadsForImage } from './threads/plan.js';

export interface Encoding extends LimitOptions {
  format: AnyFormat;
  options: FormatOptions;
  /** Called with what will differ, as soon as any of it is known. */
  checkDifferences?(differences: string[]): void;
}

export interface Encoded {
  images: ImageShape[];
  lossy: boolean;
  /** What will differ when the file is given back. None means byte for byte. */
  differences: string[];
}

/** Reads the rows once, and sorts them into bands in a spool: reading them again for each band would be quadratic. */
async function encodeByBand(
  image: ImageReader,
  encoder: ImageEncoder,
  limit: LimitOptions,
  append: (pieces: Pieces) => Promise<void>,
): Promise<void> {
  const { shape } = image;
  const oneBand = { ...shape, bands: 1 };
  await closing(new Spool(), async (spool) => {
    for (const { strip, samples } of new Strips(shape, windowOf(shape), 1, limit)) {
      await image.readRows(strip.y, strip.height, samples);
      const area = strip.height * shape.width;
      for (let band = 0; band < shape.bands; band++) {
        const offset = (band * shape.height + strip.y) * shape.width * samples.BYTES_PER_ELEMENT;
        await spool.write(offset, bytesOf(samples.subarray(band * area, (band + 1) * area)));
      }
    }
    const strips = new Strips(oneBand, windowOf(oneBand), encoder.stripRows, limit);
    for (let band = 0, offset = 0; band < shape.bands; band++) {
      for (const { strip, samples } of strips) {
        offset += await spool.read(offset, bytesOf(samples));
        await append(encoder.push(strip.y, samples, band));
      }
    }
  });
}

export async function encodeFile(
  file: OpenedImageFile,
  source: Source,
  output: Output,
  encoding: Encoding,
  context: JobContext,
): Promise<Encoded> {
  const { format, options, maxSamples, checkDifferences } = encoding;
  const encoder = format.createEncoder(options, { maxSamples, notify: context.notify, holdsFile: true });
  const images: ImageShape[] = [];
  const leftOut = new Set<string>();

  async function append(pieces: Pieces): Promise<void> {
    for (const piece of pieces) await output.write(output.size, piece);
  }

  async function noteLeftOut(metadata: Uint8Array | undefined): Promise<void> {
    if (format.isContainer) return;
    const { contents } = await (await import('../files/describe.js')).describeMetadata(metadata);
    for (const each of contents) leftOut.add(each);
  }

  for (let image = await file.nextImage(); image; image = await file.nextImage()) {
    const { shape, metadata, auxiliary } = image;
    checkDifferences?.(file.differences());
    if (auxiliary && !format.isContainer) {
      leftOut.add('overviews');
      continue;
    }
    if (!auxiliary) images.push(shape);
    checkEncodable(format, shape, encoding);
    await noteLeftOut(metadata);
    const imageEncoder = encoder.beginImage({ shape, metadata, auxiliary });
    const strips = new Strips(shape, windowOf(shape), imageEncoder.stripRows, encoding);
    const threads = imageEncoder.share ? threadsForImage(strips, format.cost(options).encode, context) : 1;
    if (threads > 1) {
      const { encodeOnThreads } = await import('./threads/encode.js');
      await encodeOnThreads({ format, image, encoder: imageEncoder, strips, source, output, threads });
    } else if (imageEncoder.order !== 'rows' && shape.bands > 1) {
      await encodeByBand(image, imageEncoder, encoding, append);
    } else {
      for (const { strip, samples } of strips) {
        await image.readRows(strip.y, strip.height, samples);
        await append(imageEncoder.push(strip.y, samples, imageEncoder.order === 'rows' ? undefined : 0));
      }
    }
  }
  for (let piece = await file.nextTrailer(); piece; piece = await file.nextTrailer()) {
    await noteLeftOut(piece);
    await append(encoder.addTrailer(piece));
  }
  const isExact = format.isContainer && file.differences().length === 0;
  await append(encoder.finish(isExact ? await source.digest(file.headerBytes) : undefined));

  if (leftOut.size > 0) {
    context.notify(
      `Only the samples go into ${format.noun}, so these are left out: ${[...leftOut].join(', ')}. Write .rlt to keep them.`,
    );
  }
  const { lossy } = encoder;
  const ofStream = [...(lossy ? ['the samples'] : []), ...leftOut];
  if (ofStream.length === 0 && !(images.length === 1 && file.isBare))
    ofStream.push("the file's type and header");
  const differences = format.isContainer ? file.differences() : ofStream;
  checkDifferences?.(differences);
  return { images, lossy, differences };
}
