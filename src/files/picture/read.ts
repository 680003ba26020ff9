// JPEG, WebP and GIF, read whole through sharp. Only their decoded pixels are kept.
import type { SharpOptions } from 'sharp';
import { RiceletError } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { checkHeldSamples, type LimitOptions } from '../../core/limits.js';
import { readStart, readWholeFile } from '../bytes.js';
import { corrupt, type ReadContext, type StoredImages } from '../format.js';
import { heldImage } from '../held.js';
import { EXTRAS } from './extras.js';
import { PICTURES } from './kinds.js';

interface Picture {
  /** Of one frame. `pixels` has them all, one after another. */
  shape: ImageShape;
  frames: number;
  pixels: Uint8Array;
}

async function loadSharp(format: string): Promise<typeof import('sharp').default> {
  try {
    return (await import('sharp')).default;
  } catch (cause) {
    throw new RiceletError(
      'UNSUPPORTED',
      `Reading this ${format} file needs the sharp package, which does not load here. Reinstall it, or convert the file to PNG.`,
      { cause },
    );
  }
}

export async function decodePicture(
  bytes: Uint8Array,
  format: string,
  options: SharpOptions,
  limits: LimitOptions,
): Promise<Picture> {
  const sharp = await loadSharp(format);
  try {
    const picture = sharp(bytes, { ...options, ignoreIcc: true, limitInputPixels: false, failOn: 'warning' });
    const about = await picture.metadata();
    checkHeldSamples(
      `The ${format} file, which is read whole,`,
      about.width * about.height * about.channels,
      limits,
    );
    if (about.depth !== 'uchar') {
      throw new RiceletError(
        'UNSUPPORTED',
        `${format} of more than 8 bits is not read. Convert the file to PNG.`,
      );
    }
    if (about.channels === 1) picture.toColourspace('b-w');
    const { data, info } = await picture.raw().toBuffer({ resolveWithObject: true });
    const height = about.pageHeight ?? info.height;
    const frames = info.height / height;
    return {
      shape: { width: info.width, height, bands: info.channels, bitDepth: 8, signed: false },
      frames,
      pixels: data,
    };
  } catch (cause) {
    if (cause instanceof RiceletError) throw cause;
    // sharp's own line about its settings says nothing of the file.
    const reason = (cause as Error).message.split('\n').find((line) => line && !line.includes('failOn'));
    throw corrupt(format, `it does not decode${reason ? ` (${reason})` : ' without faults'}`, cause);
  }
}

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  const start = await readStart(source);
  const kind = PICTURES.findIndex(({ signature }) => signature.test(start));
  const { type, name } = PICTURES[kind];
  const bytes = await readWholeFile(source, name);
  const extras = EXTRAS[type](bytes);
  if (!extras) {
    throw new RiceletError(
      'TRUNCATED',
      'The GIF file is cut short: it has no trailer. Get a complete copy of it.',
    );
  }
  const { shape, frames, pixels } = await decodePicture(bytes, name, { animated: true }, context);
  const leftOut = [...new Set([...extras, ...(frames > 1 ? ['frame timing'] : [])])].slice(0, 20);
  context.notify(
    `The decoded pixels of this ${name} file${frames > 1 ? `'s ${frames} frames` : ''} are what is kept, ` +
      `not the file itself${leftOut.length > 0 ? ` or its ${leftOut.join(', ')}` : ''}.`,
  );
  const variant = kind + (frames > 1 ? PICTURES.length : 0);
  const length = pixels.length / frames;
  for (let frame = 0; frame < frames; frame++) {
    const image = heldImage(shape, pixels.subarray(frame * length, (frame + 1) * length));
    yield { ...image, metadata: { variant, fields: [] } };
  }
  return undefined;
}
