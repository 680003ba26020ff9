// Reads any file that a label describes. Whatever is not placed as an image is kept, byte for byte.
import { basename } from 'node:path';
import { RiceletError } from '../../core/errors.js';
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { grouped } from '../../core/wording.js';
import { latin1 } from '../bytes.js';
import type { ReadContext, StoredImages } from '../format.js';
import { endOf } from '../placement/placement.js';
import { placedImage } from '../placement/rows.js';
import { type Description, type LabelledImage, MAX_PARSED_BYTES } from './description.js';
import { describeLabel } from './dialects.js';
import { findData, isPlainName, isSameName, nameIn, quoteName } from './names.js';
import { type Placed, place, settle } from './place.js';
import { identityField, nameFields } from './stored.js';

/** Further images are kept as bytes. */
const MAX_IMAGES = 1024;
const MOST_NAMES_TOLD = 5;

export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  const start = await readUpTo(source, 0, MAX_PARSED_BYTES);
  const description = await describeInput(start, context);
  const { file } = description.images[0];
  if (file !== undefined && !context.header)
    await requireOwnData(source, start, description.images[0], context);
  const isHere = (name: string | undefined): boolean => isSameName(name ?? '', file ?? '');
  const images = await placeAll(
    source,
    description.images.filter((image) => isHere(image.file)),
    context,
  );
  tellOfOtherFiles(
    description.files.filter((name) => !isHere(name)),
    context,
  );
  const label = start.subarray(0, Math.min(...images.map(({ placement }) => placement.offset)));
  for (const [index, { shape, placement, noData }] of images.entries()) {
    const fields = [identityField(index, images.length, shape), ...(index === 0 ? nameFields(context) : [])];
    const kept = index === 0 && label.length > 0 ? [{ offset: 0, bytes: label }] : [];
    yield {
      ...placedImage(source, shape, placement, context),
      metadata: { variant: 0, fields, placement, kept, noData },
    };
  }
  return undefined;
}

/** A detached label that falls short, as those of Cassini's VIMS do, gives way to one in the data file. */
async function describeInput(start: Uint8Array, { header }: ReadContext): Promise<Description> {
  const description = (await describeLabel(header?.bytes ?? start)) as Description;
  if (!header) return description;
  try {
    description.images[0].locate();
    return description;
  } catch (error) {
    const own = await describeLabel(start);
    if (own && own.images[0].file === undefined) return own;
    throw error;
  }
}

/** A label that names a file, and came without one, must be at the start of that very file. */
async function requireOwnData(
  source: ByteSource,
  start: Uint8Array,
  { file = '', locate, ifAbsent }: LabelledImage,
  { path }: ReadContext,
): Promise<void> {
  if (ifAbsent) throw ifAbsent;
  const [name, { offset }] = [nameIn(file), locate()];
  const end = latin1(start).search(/^END\s/m);
  if (end >= 0 && offset > end && (await source.makeSeekable()) > offset) return;
  const fault = !isPlainName(name)
    ? 'is not a plain file name, and ricelet reads only beside a label. Put the file there, and correct the label'
    : path === undefined
      ? 'cannot be found from a pipe or from memory. Give the path of either file'
      : findData(path, name)
        ? 'leads out of its folder, or to the label itself. Copy the data file there, or give its path'
        : 'is not beside it. Put both files in one folder';
  throw new RiceletError('IO', `This label keeps its image in ${quoteName(file)}, which ${fault}.`);
}

/** A further image that cannot be read, or that overlaps another, stays among the kept bytes. */
async function placeAll(
  source: ByteSource,
  images: LabelledImage[],
  context: ReadContext,
): Promise<Placed[]> {
  if (images.length > 1) await source.makeSeekable();
  const placed: Placed[] = [];
  const spans: { start: number; end: number }[] = [];
  for (const image of images.slice(0, MAX_IMAGES)) {
    try {
      const array = image.locate();
      const { shape, placement } = place(array);
      placedImage(source, shape, placement, context);
      const span = { start: placement.offset, end: endOf(shape, placement) };
      if (spans.some(({ start, end }) => start < span.end && span.start < end)) continue;
      spans.push(span);
      placed.push(await settle(source, array, context));
    } catch (error) {
      if (placed.length === 0 || !(error instanceof RiceletError) || error.code === 'IO') throw error;
    }
  }
  return placed;
}

function tellOfOtherFiles(files: string[], { path, header, notify }: ReadContext): void {
  const own = [path, header?.path].map((each) => basename(each ?? ''));
  const others = [...new Set(files)].filter((file) => !own.some((name) => isSameName(name, nameIn(file))));
  if (others.length === 0) return;
  const told = others.slice(0, MOST_NAMES_TOLD).map(quoteName);
  const more = others.length > told.length ? ` and ${grouped(others.length - told.length)} more` : '';
  notify(`The label also names ${told.join(', ')}${more}: not read, and so not kept. Keep such files too.`);
}
