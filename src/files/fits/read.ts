import { concatBytes } from '../../core/bits/bytes.js';
import { RiceletError } from '../../core/errors.js';
import { type ByteSource, readUpTo } from '../../core/io/byte-source.js';
import { checkSize, latin1, readExactly, readRest, readStart, skipTo } from '../bytes.js';
import { corrupt, floatingPoint, type ReadContext, type StoredImages } from '../format.js';
import { checkMetadataSize, MAX_METADATA_BYTES, NO_BYTES } from '../metadata.js';
import { fitsNarrow, placedImage } from '../placement/rows.js';
import { BLOCK_BYTES, describeHdu, FitsHeader, type Hdu, headerLength, paddingAfter } from './header.js';
import { FITS_SIGNATURE, GZIPPED, PADDING_CUT_SHORT } from './variant.js';

const MAX_HEADER_BLOCKS = 10_000;

/** The unit at `offset`, or undefined where the units end: whatever follows them is no header (section 3.5). */
async function readHdu(
  source: ByteSource,
  offset: number,
): Promise<(Hdu & { bytes: Uint8Array }) | undefined> {
  const start = latin1(await readUpTo(source, offset, 9));
  if (offset > 0 && (start === '' || !'XTENSION='.startsWith(start))) return undefined;
  const blocks: Uint8Array[] = [];
  do {
    if (blocks.length === MAX_HEADER_BLOCKS) throw corrupt('FITS', 'a header has no END card');
    blocks.push(await readExactly(source, offset + blocks.length * BLOCK_BYTES, BLOCK_BYTES));
  } while (headerLength(blocks[blocks.length - 1]) === undefined);
  const bytes = concatBytes(blocks);
  const hdu = describeHdu(FitsHeader.parse(bytes));
  checkSize(source, offset + bytes.length + hdu.dataBytes);
  if (!hdu.image?.layout.widened) return { ...hdu, bytes };
  const fits = await fitsNarrow(source, hdu.image.shape, {
    ...hdu.image.layout,
    offset: offset + bytes.length,
  });
  return fits ? { ...hdu, bytes, kind: 'image' } : { ...hdu, bytes, image: undefined };
}

function nothingToCode(kinds: Set<Hdu['kind']>): RiceletError {
  if (kinds.has('tile-compressed')) {
    return new RiceletError(
      'UNSUPPORTED',
      'This FITS file is tile-compressed. Unpack it with funpack first.',
    );
  }
  if (kinds.has('floating point')) return floatingPoint('Every image in this FITS file');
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

/** Walks the headers alone, so that a file of known size is refused before any of its data is read. */
async function survey(source: ByteSource): Promise<void> {
  const kinds = new Set<Hdu['kind']>();
  for (let offset = 0, hdu = await readHdu(source, 0); hdu; hdu = await readHdu(source, offset)) {
    kinds.add(hdu.kind);
    offset += hdu.bytes.length + hdu.dataBytes + paddingAfter(hdu.dataBytes);
  }
  if (!kinds.has('image')) throw nothingToCode(kinds);
}

async function* readFits(source: ByteSource, context: ReadContext, variant = 0): StoredImages {
  if (source.size !== undefined) await survey(source);
  const kinds = new Set<Hdu['kind']>();
  let carried: Uint8Array[] = [];
  let carriedBytes = 0;
  let padding = NO_BYTES;
  let cutShort = false;
  let offset = 0;
  for (let hdu = await readHdu(source, 0); hdu; hdu = await readHdu(source, offset)) {
    kinds.add(hdu.kind);
    const dataStart = offset + hdu.bytes.length;
    const dataEnd = dataStart + hdu.dataBytes;
    const paddingBytes = paddingAfter(hdu.dataBytes);
    offset = dataEnd + paddingBytes;
    if (hdu.image) {
      checkMetadataSize(carriedBytes);
      const fields = [hdu.bytes, concatBytes(carried), padding];
      [carried, carriedBytes] = [[], 0];
      yield {
        ...placedImage(source, hdu.image.shape, { ...hdu.image.layout, offset: dataStart }, context),
        metadata: { variant, fields },
      };
      await skipTo(source, dataEnd);
      padding = await readUpTo(source, dataEnd, paddingBytes);
      cutShort = padding.length < paddingBytes;
      if (!cutShort && padding.every((byte) => byte === 0)) padding = NO_BYTES;
    } else {
      carriedBytes += hdu.bytes.length + hdu.dataBytes + paddingBytes;
      if (kinds.has('image')) checkMetadataSize(carriedBytes);
      // Too much to carry, but whether that or the lack of an image is the fault shows only later.
      if (carriedBytes > MAX_METADATA_BYTES) continue;
      carried.push(hdu.bytes, await readExactly(source, dataStart, hdu.dataBytes));
      carried.push(await readUpTo(source, dataEnd, paddingBytes));
    }
  }
  if (!kinds.has('image')) throw nothingToCode(kinds);
  if (kinds.has('tile-compressed')) {
    context.notify('Tile-compressed images are carried along as they are. To code them, run funpack first.');
  }
  if (kinds.has('floating point') || kinds.has('64-bit')) {
    context.notify(
      'Images of floating-point samples, or of over 32 bits, are carried along as they are, not coded.',
    );
  }
  const fields = [NO_BYTES, concatBytes(carried), padding, await readRest(source, offset)];
  if (!cutShort && fields.every((field) => field.length === 0)) return undefined;
  return { variant: variant | (cutShort ? PADDING_CUT_SHORT : 0), fields };
}

export async function* read(input: ByteSource, context: ReadContext): StoredImages {
  if (FITS_SIGNATURE.test(await readStart(input))) return yield* readFits(input, context);
  const source = (await import('./gzip.js')).gunzipped(input);
  try {
    if (!FITS_SIGNATURE.test(await readStart(source)))
      throw new RiceletError(
        'UNSUPPORTED',
        'This gzip file does not hold FITS. Unpack it with gunzip first.',
      );
    return yield* readFits(source, context, GZIPPED);
  } finally {
    await source.close();
  }
}
