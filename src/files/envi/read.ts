import { basename } from 'node:path';
import { RiceletError } from '../../core/errors.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { statOf } from '../../core/io/paths.js';
import { counted } from '../../core/wording.js';
import { readExactly } from '../bytes.js';
import { withoutExtension } from '../folder.js';
import { ForeignFileError, type ReadContext, type StoredImages } from '../format.js';
import { endOf, INTERLEAVES } from '../placement/placement.js';
import { fitsNarrow, placedImage } from '../placement/rows.js';
import { EnviHeader, layoutOf, noDataIn } from './header.js';
import { namingBits, siblingsOf } from './names.js';

/** ENVI also writes headers for files of other types, which are read without them. */
const DESCRIBED = ['', '.tif', '.tiff', '.TIF', '.TIFF', '.png', '.jpg', '.jp2', '.ntf'];

function loneHeader(path: string | undefined): RiceletError {
  const image =
    path &&
    DESCRIBED.map((ending) => withoutExtension(path) + ending).find(
      (each) => each !== path && statOf(each)?.isFile(),
    );
  if (image) {
    const what = `an ENVI header beside ${basename(image)}, which is read without it`;
    return new ForeignFileError(
      'NO_IMAGE',
      `This is ${what}. Name that file instead, and keep this one.`,
      what,
    );
  }
  const candidates = path === undefined ? [] : siblingsOf(path);
  return new RiceletError(
    'NO_IMAGE',
    candidates.length > 1
      ? `This ENVI header may belong to ${candidates.join(' or ')}. Name the data file instead.`
      : 'This is an ENVI header, and no data file of the same name is beside it. Put the two together and name either.',
  );
}

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  if (!context.header || context.path === undefined) throw loneHeader(context.path);
  const header = new EnviHeader(context.header.bytes);
  const { shape, ...placement } = layoutOf(header);
  const image = placedImage(source, shape, placement, context);
  if (placement.widened && !(await fitsNarrow(source, shape, placement))) {
    throw new RiceletError(
      'UNSUPPORTED',
      'This ENVI image has 64-bit integers that need more than 32 bits, which ricelet does not code. Compress it with a general tool.',
    );
  }
  const surplus = (source.size ?? 0) - endOf(shape, placement);
  if (surplus > 0) {
    context.notify(
      `The data file has ${counted(surplus, 'byte')} more than its ENVI header describes. They are kept.`,
    );
  }
  if (shape.bitDepth > 8 && header.values('byte order').length === 0) {
    context.notify('The ENVI header gives no byte order, so the samples are read as little-endian.');
  }
  const variant = INTERLEAVES.indexOf(placement.interleave) | namingBits(context.path, context.header.path);
  const kept =
    placement.offset > 0 ? [{ offset: 0, bytes: await readExactly(source, 0, placement.offset) }] : undefined;
  yield { ...image, metadata: { variant, fields: [], placement, kept, noData: noDataIn(header, shape) } };
  return undefined;
}
