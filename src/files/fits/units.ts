// The units that stored metadata holds.
import { counted } from '../../core/wording.js';
import { latin1 } from '../bytes.js';
import { damagedMetadata, type Metadata, NO_BYTES } from '../metadata.js';
import { isZero } from '../placement/kept.js';
import {
  describeHdu,
  FitsHeader,
  type Hdu,
  headerLength,
  keywordOf,
  paddingAfter,
  signOffset,
} from './header.js';

export type Unit = Hdu & { headerBytes: Uint8Array; data: Uint8Array };

const STRUCTURE_KEY = /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BZERO|BSCALE|)$/;

const startsUnit = (bytes: Uint8Array): boolean => /^(SIMPLE {2}|XTENSION)=/.test(latin1(bytes, 0, 9));

export function unitAt(bytes: Uint8Array): Unit {
  const length = headerLength(bytes);
  if (!length || length > bytes.length || !startsUnit(bytes)) throw damagedMetadata();
  const hdu = describeHdu(FitsHeader.parse(bytes.subarray(0, length)));
  const end = length + hdu.dataBytes + paddingAfter(hdu.dataBytes);
  return { ...hdu, headerBytes: bytes.subarray(0, length), data: bytes.subarray(length, end) };
}

/** The units that `bytes` start with, of which the last may be cut off, and what follows them. */
export function unitsIn(bytes: Uint8Array): { units: Unit[]; rest: Uint8Array } {
  const units: Unit[] = [];
  let rest = bytes;
  while (
    (rest === bytes ? startsUnit(rest) : latin1(rest, 0, 9) === 'XTENSION=') &&
    (headerLength(rest) ?? Infinity) <= rest.length
  ) {
    const unit = unitAt(rest);
    units.push(unit);
    rest = rest.subarray(unit.headerBytes.length + unit.data.length);
  }
  return { units, rest };
}

/** What lies between the data of one coded image and that of the next. */
export interface Between {
  /** Its place in the source, where that is known. */
  offset: number;
  padding: Uint8Array;
  /** Units, and after the last image any bytes. In a trailer they may go on in the next. */
  uncoded: Uint8Array;
}

/** An image's header and what lies before it. `primary` is a primary header that lies further off. */
export function partsOfImage({
  kept,
  fields,
}: Metadata): Between & { header: Uint8Array; primary?: Uint8Array } {
  const [header = NO_BYTES, uncoded = NO_BYTES, padding = NO_BYTES] = fields;
  if (!kept?.length) return { offset: 0, header, uncoded, padding };
  const own = kept[kept.length - 1];
  const parts: ReturnType<typeof partsOfImage> = { offset: own.offset, header: own.bytes, uncoded, padding };
  for (const { offset, bytes } of kept.slice(0, -1)) {
    if (paddingAfter(offset) > 0) parts.padding = bytes;
    else parts[offset + bytes.length === own.offset ? 'uncoded' : 'primary'] = bytes;
  }
  return parts;
}

/** `end` is where the piece before ended: a stretch that starts there has no padding. */
export function partsOfTrailer({ kept, fields }: Metadata, end?: number): Between[] {
  const [, units = NO_BYTES, padding = NO_BYTES, rest = NO_BYTES] = fields;
  if (!kept) return [{ offset: Infinity, padding, uncoded: Buffer.concat([units, rest]) }];
  return kept.map(({ offset, bytes }, index) => {
    const goesOn = offset === (index > 0 ? kept[index - 1].offset + kept[index - 1].bytes.length : end);
    const padding = bytes.subarray(0, goesOn ? 0 : paddingAfter(offset));
    return { offset, padding, uncoded: bytes.subarray(padding.length) };
  });
}

export function namesOf(units: Unit[]): string {
  const nameOf = ({ header, primary }: Unit): string =>
    primary
      ? 'primary'
      : (header.text('EXTNAME') || header.text('XTENSION') || 'unnamed').replace(/[^ -~]/g, '?');
  return [...units.slice(0, 6).map(nameOf), ...(units.length > 6 ? ['…'] : [])].join(', ');
}

export function listContents(metadata: Metadata): string[] {
  const image = metadata.placement || metadata.fields[0]?.length ? partsOfImage(metadata) : undefined;
  const header = image ? unitAt(image.header).header : new FitsHeader([]);
  const cards = header.cards.filter((card) => !STRUCTURE_KEY.test(keywordOf(card)));
  const zero = header.number('BZERO') ?? 0;
  const found = (image ? [image] : partsOfTrailer(metadata)).map(({ uncoded }) => unitsIn(uncoded));
  const units = found.flatMap((each) => each.units);
  const others = found.reduce((length, { rest }) => length + (isZero(rest) ? 0 : rest.length), 0);
  return [
    cards.length > 0 && counted(cards.length, 'FITS header card'),
    cards.some((card) => card.startsWith('CTYPE')) && 'world coordinates',
    ((header.number('BSCALE') ?? 1) !== 1 ||
      (zero !== 0 && zero !== signOffset(header.number('BITPIX') ?? 0))) &&
      'BSCALE and BZERO scaling',
    units.length > 0 && `${counted(units.length, 'other FITS unit')} (${namesOf(units)})`,
    others > 0 && `${counted(others, 'further byte')}`,
  ].filter((item) => typeof item === 'string');
}
