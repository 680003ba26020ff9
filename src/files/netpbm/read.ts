import { RiceletError } from '../../core/errors.js';
import { sampleCount } from '../../core/image.js';
import { type ByteSource, memorySource, readUpTo } from '../../core/io/byte-source.js';
import { checkHeldSamples } from '../../core/limits.js';
import { fromLatin1, latin1, PIECE_BYTES, readRest, readStart, skipTo } from '../bytes.js';
import { corrupt, type ReadContext, type StoredImages } from '../format.js';
import { heldImage } from '../held.js';
import { type Metadata, NO_BYTES } from '../metadata.js';
import { endOf } from '../placement/placement.js';
import { placedImage } from '../placement/rows.js';
import {
  checkMaxval,
  fillsDepth,
  formatHeader,
  isBitmap,
  isPlain,
  layoutOf,
  type NetpbmHeader,
  parseHeader,
  usualHeader,
} from './header.js';
import { WIDE_SIGNATURE } from './kinds.js';

import { readSpareBits } from './spare-bits.js';

const FIRST_LOOK_BYTES = 1024;

/** The header at `offset` with the white space before it, or undefined if no image starts there. */
async function readHeader(
  source: ByteSource,
  offset: number,
): Promise<{ header: NetpbmHeader; gap: string; text: string } | undefined> {
  for (const length of [FIRST_LOOK_BYTES, PIECE_BYTES]) {
    const start = latin1(await readUpTo(source, offset, length));
    const gap = /^(\xef\xbb\xbf|[ \t-\r]*)(?=P[1-7][\s#])/.exec(start)?.[0];
    if (gap === undefined) return undefined;
    const parsed = parseHeader(start.slice(gap.length));
    if (parsed)
      return { header: parsed.header, gap, text: start.slice(gap.length, gap.length + parsed.length) };
    if (start.length < length) {
      throw new RiceletError(
        'TRUNCATED',
        'The file is cut short inside a Netpbm header. Get a complete copy of it.',
      );
    }
  }
  throw corrupt('Netpbm', `its header does not end within ${PIECE_BYTES} bytes`);
}

export async function* read(input: ByteSource, context: ReadContext): StoredImages {
  if (WIDE_SIGNATURE.test(await readStart(input)))
    throw new RiceletError(
      'UNSUPPORTED',
      'This plain Netpbm file was saved as UTF-16. Save it as ASCII or UTF-8.',
    );
  let source = input;
  let offset = 0;
  let variant = 0;
  /** The rest of the file, once a plain image has made it necessary to hold it. */
  let held: Uint8Array | undefined;
  for (let next = await readHeader(source, 0); next; next = await readHeader(source, offset)) {
    const { header, gap, text } = next;
    const { magic, shape } = header;
    const isUsual = !isPlain(magic) && text === formatHeader(usualHeader(magic, shape));
    const fields = [isUsual ? NO_BYTES : fromLatin1(text), fromLatin1(gap)];
    const metadata: Metadata = { variant: magic, fields };
    variant = magic;
    offset += gap.length + text.length;
    if (isPlain(magic)) {
      const { checkPlainSize, parsePlain } = await import('./plain.js');
      checkHeldSamples('The image', sampleCount(shape), context);
      held = held?.subarray(offset) ?? (await readRest(source, offset, checkPlainSize));
      const { pixels, template, length } = parsePlain(header, held);
      [source, offset] = [memorySource(held), length];
      fields.push(template);
      yield { ...heldImage(shape, pixels), metadata };
    } else {
      const placement = { ...layoutOf(header), offset };
      const image = placedImage(source, shape, placement, context);
      if (isBitmap(magic)) fields.push(await readSpareBits(source, shape, offset));
      yield {
        ...image,
        metadata,
        portable: fillsDepth(header) ? image.portable : undefined,
        async readRows(top, rows, target) {
          await image.readRows(top, rows, target);
          checkMaxval(header, target, top, rows);
        },
      };
      offset = endOf(shape, placement);
      await skipTo(source, offset);
    }
  }
  const rest = await readRest(source, offset);
  // An empty trailer tells the writer that a plain file really ends without a line feed.
  if (rest.length === 0 && !isPlain(variant)) return undefined;
  return { variant, fields: [NO_BYTES, rest] };
}
