// JPEG, WebP and GIF, read whole through sharp. Only their decoded pixels are kept.
import type { SharpOptions } from 'sharp';
import { RiceletError } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { checkHeldSamples, type LimitOptions } from '../../core/limits.js';
import { readStart, readWholeFile } from '../bytes.js';
import { corrupt, type ReadContext, type StoredImages } from '../format.js';
import { heldImage } from '../held.js';
import { PICTURES } from './kinds.js';

interface Picture {
  /** Of one frame. `pixels` has them all, one after another. */
  shape: ImageShape;
  frames: number;
  pixels: Uint8Array;
  leftOut: string[];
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
    const extras = {
      EXIF: about.exif,
      'colour profile': about.icc,
      XMP: about.xmp,
      IPTC: about.iptc,
      'frame timing': frames > 1,
    };
    return {
      shape: { width: info.width, height, bands: info.channels, bitDepth: 8, signed: false },
      frames,
      pixels: data,
      leftOut: Object.entries(extras).flatMap(([name, present]) => (present ? name : [])),
    };
  } catch (cause) {
    if (cause instanceof RiceletError) throw cause;
    throw corrupt(format, `it does not decode (${(cause as Error).message.split('\n')[0]})`, cause);
  }
}

/** Walks the blocks (GIF89a, appendix B), since sharp quietly makes up the rest of an animation that stops early. */
function reachesGifTrailer(bytes: Uint8Array): boolean {
  const [extension, trailer] = [0x21, 0x3b];
  const paletteBytes = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let at = 13 + paletteBytes(bytes[10]);
  while (at < bytes.length && bytes[at] !== trailer) {
    at += bytes[at] === extension ? 2 : 11 + paletteBytes(bytes[at + 9]);
    while (bytes[at] > 0) at += 1 + bytes[at];
    at++;
  }
  return at < bytes.length;
}

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  const start = await readStart(source);
  const kind = PICTURES.findIndex(({ signature }) => signature.test(start));
  const { type, name } = PICTURES[kind];
  const bytes = await readWholeFile(source, name);
  if (type === 'gif' && !reachesGifTrailer(bytes)) {
    throw new RiceletError(
      'TRUNCATED',
      'The GIF file is cut short: it has no trailer. Get a complete copy of it.',
    );
  }
  const { shape, frames, pixels, leftOut } = await decodePicture(bytes, name, { animated: true }, context);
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
