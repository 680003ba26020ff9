// JPEG and fax pages, decoded by libvips: only those kinds that it hands over unchanged.
import type { ByteSource } from '../../core/io/byte-source.js';
import { readWholeFile } from '../bytes.js';
import type { ReadContext, StoredImage } from '../format.js';
import { heldImage } from '../held.js';
import { decodePicture } from '../picture/read.js';

import { isSparse, type Page, unsupported } from './page.js';
import { type Directory, numberOf, PHOTOMETRIC, shorts, TAG } from './tags.js';

/** Coefficients, subsampling, positioning and reference black and white. */
const YCBCR_TAGS = [529, TAG.yCbCrSubsampling, 531, 532];

/** Also makes `tags` true of the decoded samples. `number` is the page's place in the main chain. */
export async function decodeWithSharp(
  source: ByteSource,
  page: Page,
  number: number | undefined,
  tags: Directory,
  context: ReadContext,
): Promise<Omit<StoredImage, 'metadata'>> {
  const { shape, compression } = page;
  const photometric = numberOf(tags, TAG.photometric);
  const grey =
    shape.bands === 1 && (photometric === PHOTOMETRIC.minIsWhite || photometric === PHOTOMETRIC.minIsBlack);
  const colour = shape.bands === 3 && (photometric === PHOTOMETRIC.rgb || photometric === PHOTOMETRIC.yCbCr);
  const isPlain =
    compression === 'fax' ? grey && shape.bitDepth === 1 : (grey || colour) && shape.bitDepth === 8;
  const name = compression === 'fax' ? 'fax' : 'JPEG';
  const refusal = unsupported(`${name} compression of this kind of image`);
  if (!isPlain || shape.signed || page.planes > 1 || number === undefined) throw refusal;
  if (page.offsets.some((_, index) => isSparse(page, index))) throw refusal;

  const decoded = await decodePicture(
    await readWholeFile(source, `${name}-compressed TIFF`),
    'TIFF',
    { page: number },
    context,
  );
  const { pixels } = decoded;
  if ((['width', 'height', 'bands'] as const).some((key) => decoded.shape[key] !== shape[key])) throw refusal;
  // libvips shows min-is-white the right way round, and bits as 0 and 255.
  const [inversion, shift] = [photometric === PHOTOMETRIC.minIsWhite ? 255 : 0, 8 - shape.bitDepth];
  if (grey) for (let at = 0; at < pixels.length; at++) pixels[at] = (pixels[at] ^ inversion) >> shift;
  if (photometric === PHOTOMETRIC.yCbCr) {
    tags.set(TAG.photometric, shorts(PHOTOMETRIC.rgb));
    for (const tag of YCBCR_TAGS) tags.delete(tag);
  }
  context.notify(`The TIFF file is ${name}-compressed. Its decoded pixels are what is kept.`);
  return heldImage(shape, pixels);
}
