import { concatBytes } from '../../core/bits/bytes.js';
import { RiceletError } from '../../core/errors.js';
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { checkSize, latin1, PIECE_BYTES, readExactly, readStart, skipTo } from '../bytes.js';
import { corrupt, type ReadContext, type StoredImage, type StoredImages } from '../format.js';
import { fitsNarrow, placedImage } from '../placement/rows.js';
import { BLOCK_BYTES, describeHdu, FitsHeader, type Hdu, headerLength, paddingAfter } from './header.js';
import { FITS_SIGNATURE, GZIPPED, OUT_OF_TURN, PADDING_CUT_SHORT } from './variant.js';

const MAX_HEADER_BLOCKS = 10_000;
/** The uncoded units before an image go with it up to this size, and otherwise stream out in the trailer. */
const MOST_BYTES_BEFORE = 2 ** 23;
const UNPACK = 'funpack -O unpacked.fits FILE';

interface FoundUnit extends Pick<Hdu, 'kind' | 'image' | 'dataBytes'> {
  /** Where the data of the coded image before it ends, or 0. */
  after: number;
  offset: number;
  dataStart: number;
}

/** What no image holds is read again later, and a pipe forgets all but its latest bytes. */
async function keepInReach(source: ByteSource, length: number): Promise<void> {
  if (length > PIECE_BYTES) await source.makeSeekable();
}

/** The unit at `offset`, or undefined where the units end: whatever follows them is no header (section 3.5). */
async function readUnit(source: ByteSource, offset: number, after: number): Promise<FoundUnit | undefined> {
  const start = latin1(await readUpTo(source, offset, 9));
  if (offset > 0 && (start === '' || !'XTENSION='.startsWith(start))) return undefined;
  const blocks: Uint8Array[] = [];
  let dataStart = offset;
  do {
    if (blocks.length === MAX_HEADER_BLOCKS) throw corrupt('FITS', 'a header has no END card');
    await keepInReach(source, dataStart - after);
    blocks.push(await readExactly(source, dataStart, BLOCK_BYTES));
    dataStart += BLOCK_BYTES;
  } while (headerLength(blocks[blocks.length - 1]) === undefined);
  const { kind, image, dataBytes } = describeHdu(FitsHeader.parse(concatBytes(blocks)));
  checkSize(source, dataStart + dataBytes);
  const unit = { kind, image, dataBytes, after, offset, dataStart };
  if (!image?.layout.widened) return unit;
  const fits = await fitsNarrow(source, image.shape, { ...image.layout, offset: dataStart });
  return fits ? { ...unit, kind: 'image' } : { ...unit, image: undefined };
}

async function* unitsOf(source: ByteSource): AsyncGenerator<FoundUnit> {
  for (let unit = await readUnit(source, 0, 0); unit; ) {
    const end = unit.dataStart + unit.dataBytes;
    if (!unit.image) await keepInReach(source, end - unit.after);
    yield unit;
    if (source.size === undefined) await skipTo(source, end);
    else checkSize(source, end);
    unit = await readUnit(source, end + paddingAfter(end), unit.image ? end : unit.after);
  }
}

function nothingToCode(kinds: Set<Hdu['kind']>): RiceletError {
  if (kinds.has('tile-compressed')) {
    return new RiceletError(
      'UNSUPPORTED',
      `This FITS file is tile-compressed. Unpack it first with: ${UNPACK}`,
    );
  }
  if (kinds.has('64-bit')) {
    return new RiceletError(
      'UNSUPPORTED',
      'This FITS image has samples that need more than 32 bits, which ricelet does not code. Compress it with a general tool.',
    );
  }
  return new RiceletError(
    'NO_IMAGE',
    'This FITS file has no image, only tables or headers. Compress it with a general tool.',
  );
}

async function imageOf(
  source: ByteSource,
  unit: FoundUnit,
  isOutOfTurn: boolean,
  context: ReadContext,
  primaryBytes = 0,
): Promise<StoredImage> {
  const { after, offset, dataStart } = unit;
  const { shape, layout, noData } = unit.image as NonNullable<Hdu['image']>;
  const placement = { ...layout, offset: dataStart };
  const padded = after + paddingAfter(after);
  const isFar = offset - after > MOST_BYTES_BEFORE;
  const edges = isFar ? [offset, dataStart] : [...new Set([after, padded, offset, dataStart])];
  const kept = primaryBytes > 0 ? [{ offset: 0, bytes: await readExactly(source, 0, primaryBytes) }] : [];
  for (const [index, start] of edges.slice(0, -1).entries())
    kept.push({ offset: start, bytes: await readExactly(source, start, edges[index + 1] - start) });
  const variant = (context.isUnwrapped ? GZIPPED : 0) | (isOutOfTurn || isFar ? OUT_OF_TURN : 0);
  return {
    ...placedImage(source, shape, placement, context),
    metadata: { variant, fields: [], placement, kept, noData },
  };
}

/** The integer images come first, so that each has the number that it had before floats were coded. */
export async function* read(source: ByteSource, context: ReadContext): StoredImages {
  // A file of known size is refused before any of its data is read.
  const surveyed: FoundUnit[] = [];
  if (source.size !== undefined) for await (const unit of unitsOf(source)) surveyed.push(unit);
  const kinds = new Set<Hdu['kind']>();
  const floats: FoundUnit[] = [];
  let [last, isMixed] = [undefined as FoundUnit | undefined, false];
  let [integers, primaryBytes] = [0, 0];
  for await (const unit of source.size === undefined ? unitsOf(source) : surveyed) {
    kinds.add(unit.kind);
    last = unit;
    if (unit.offset === 0 && unit.dataBytes === 0) primaryBytes = unit.dataStart;
    if (unit.image?.shape.float) {
      await source.makeSeekable();
      floats.push(unit);
    } else if (unit.image) {
      isMixed = floats.length > 0;
      // The first image may be written alone, and an extension often needs what the primary header says.
      yield await imageOf(source, unit, isMixed, context, integers++ === 0 && isMixed ? primaryBytes : 0);
    }
  }
  const isCarried = floats.length > 0 && integers > 0 && context.carriesFloats;
  if (isCarried) context.notify('Images of floating-point samples are passed over.');
  else for (const unit of floats) yield await imageOf(source, unit, isMixed, context);
  if (!kinds.has('image')) throw nothingToCode(kinds);
  if (kinds.has('tile-compressed'))
    context.notify(
      `Tile-compressed images are carried along as they are. To code them, first run: ${UNPACK}`,
    );
  if (kinds.has('64-bit'))
    context.notify('Images of integers that need over 32 bits are carried along as they are, not coded.');
  const end = last?.image ? last.dataStart + last.dataBytes : 0;
  const lacksPadding = paddingAfter(end) > 0 && (await readUpTo(source, end, 1)).length === 0;
  return lacksPadding ? { variant: PADDING_CUT_SHORT, fields: [] } : undefined;
}

export async function unwrap(input: ByteSource): Promise<ByteSource | undefined> {
  if (FITS_SIGNATURE.test(await readStart(input))) return undefined;
  const source = (await import('./gzip.js')).gunzipped(input);
  try {
    if (FITS_SIGNATURE.test(await readStart(source))) return source;
    throw new RiceletError(
      'UNSUPPORTED',
      'This gzip file does not hold FITS. Unpack it first with: gunzip -k FILE',
    );
  } catch (error) {
    await source.close();
    throw error;
  }
}
