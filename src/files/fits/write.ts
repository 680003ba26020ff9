import { bytesPerSample, type ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { Notify } from '../../core/notices.js';
import { counted } from '../../core/wording.js';
import { Appender, latin1 } from '../bytes.js';
import type { Excerpt } from '../contract.js';
import { inStoredDepth } from '../depth.js';
import { describesImage, type FormatWriter, type WriteContext } from '../format.js';
import { damagedMetadata, type Metadata, NO_BYTES } from '../metadata.js';
import { appendRows } from '../placement/rows.js';
import { adjustCoordinates, adjustHeader } from './excerpt.js';
import { GzipSink } from './gzip.js';
import {
  describeHdu,
  FitsHeader,
  formatCard,
  type Hdu,
  headerLength,
  keywordOf,
  paddingAfter,
  signOffset,
} from './header.js';
import { PADDING_CUT_SHORT } from './variant.js';

type Unit = Hdu & { headerBytes: Uint8Array; data: Uint8Array };

const EMPTY_PRIMARY = [
  formatCard('SIMPLE', 'T'),
  formatCard('BITPIX', 8),
  formatCard('NAXIS', 0),
  formatCard('EXTEND', 'T'),
];
const STRUCTURE_KEY = /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BZERO|BSCALE|)$/;

function unitAt(bytes: Uint8Array): Unit {
  const length = headerLength(bytes);
  if (!length || length > bytes.length || !/^(SIMPLE {2}|XTENSION)=/.test(latin1(bytes, 0, 9)))
    throw damagedMetadata();
  const hdu = describeHdu(FitsHeader.parse(bytes.subarray(0, length)));
  const end = length + hdu.dataBytes + paddingAfter(hdu.dataBytes);
  return { ...hdu, headerBytes: bytes.subarray(0, length), data: bytes.subarray(length, end) };
}

/** The units that were carried along uncoded. */
function carriedUnits(metadata: Metadata | undefined): Unit[] {
  const units: Unit[] = [];
  for (let rest = metadata?.fields[1] ?? NO_BYTES; rest.length > 0; ) {
    const unit = unitAt(rest);
    if (unit.kind === 'image' || unit.data.length < unit.dataBytes) throw damagedMetadata();
    units.push(unit);
    rest = rest.subarray(unit.headerBytes.length + unit.data.length);
  }
  return units;
}

function namesOf(units: Unit[]): string {
  const nameOf = ({ header, primary }: Unit): string =>
    primary
      ? 'primary'
      : (header.text('EXTNAME') || header.text('XTENSION') || 'unnamed').replace(/[^ -~]/g, '?');
  return [...units.slice(0, 6).map(nameOf), ...(units.length > 6 ? ['…'] : [])].join(', ');
}

export function listContents(metadata: Metadata): string[] {
  const [headerBytes, , , rest] = metadata.fields;
  const header = headerBytes?.length ? unitAt(headerBytes).header : new FitsHeader([]);
  const cards = header.cards.filter((card) => !STRUCTURE_KEY.test(keywordOf(card)));
  const zero = header.number('BZERO') ?? 0;
  const units = carriedUnits(metadata);
  return [
    cards.length > 0 && counted(cards.length, 'FITS header card'),
    cards.some((card) => card.startsWith('CTYPE')) && 'world coordinates',
    ((header.number('BSCALE') ?? 1) !== 1 ||
      (zero !== 0 && zero !== signOffset(header.number('BITPIX') ?? 0))) &&
      'BSCALE and BZERO scaling',
    units.length > 0 && `${counted(units.length, 'other FITS unit')} (${namesOf(units)})`,
    rest?.length && `${counted(rest.length, 'byte')} after the last unit`,
  ].filter((item) => typeof item === 'string');
}

function newHeader({ width, height, bands, bitDepth, signed }: ImageShape, primary: boolean): FitsHeader {
  // Many readers do not know the convention for signed bytes, so those take words.
  const bitpix = Math.max(8 * bytesPerSample(bitDepth), signed ? 16 : 8);
  const axes = bands > 1 ? [width, height, bands] : [width, height];
  return new FitsHeader([
    primary ? formatCard('SIMPLE', 'T') : formatCard('XTENSION', "'IMAGE   '"),
    formatCard('BITPIX', bitpix),
    formatCard('NAXIS', axes.length),
    ...axes.map((length, axis) => formatCard(`NAXIS${axis + 1}`, length)),
    ...(primary ? [formatCard('EXTEND', 'T')] : [formatCard('PCOUNT', 0), formatCard('GCOUNT', 1)]),
    ...(bitpix > 8 && !signed ? [formatCard('BSCALE', 1), formatCard('BZERO', signOffset(bitpix))] : []),
  ]);
}

/** Only a file's first unit may be primary: one from another file becomes an extension. */
function asExtension({ header, axes }: Hdu): Uint8Array {
  const rest = new FitsHeader(header.cards);
  rest.remove((key) => /^(SIMPLE|BITPIX|NAXIS\d*|EXTEND|BLOCKED|[PG]COUNT|CHECKSUM)$/.test(key));
  return new FitsHeader([
    formatCard('XTENSION', "'IMAGE   '"),
    formatCard('BITPIX', header.number('BITPIX') as number),
    formatCard('NAXIS', axes.length),
    ...axes.map((length, axis) => formatCard(`NAXIS${axis + 1}`, length)),
    formatCard('PCOUNT', 0),
    formatCard('GCOUNT', 1),
    ...rest.cards,
  ]).toBytes();
}

/** The header to write for an image, changed only as far as an excerpt needs. */
function imageUnit(
  shape: ImageShape,
  stored: Unit | undefined,
  excerpt: Excerpt | undefined,
  notify: Notify,
): Unit | undefined {
  if (!stored) return undefined;
  if (!stored.image || stored.data.length > 0) throw damagedMetadata();
  if (!describesImage(stored.image.shape, shape, excerpt, notify)) return undefined;
  if (!excerpt) return stored;
  adjustHeader(stored.header, stored.axes, shape, excerpt, notify);
  return unitAt(stored.header.toBytes());
}

export function createWriter(sink: ByteSink, { type, notify }: WriteContext): FormatWriter {
  const gzip = type === 'fits.gz' ? new GzipSink(sink) : undefined;
  const output = new Appender(gzip ?? sink);
  let whole = false;
  let trailer: Metadata | undefined;
  let isPart = false;

  async function pad(metadata: Metadata | undefined): Promise<void> {
    const length = paddingAfter(output.position);
    const stored = metadata?.fields[2];
    await output.append(stored?.length === length ? stored : new Uint8Array(length));
  }

  async function append(unit: Unit): Promise<void> {
    await pad(undefined);
    if (isPart && unit.data.length > 0 && unit.kind !== 'other')
      notify(
        `Images that were carried along uncoded are written whole, so they do not match this part: ${namesOf([unit])}.`,
      );
    if (output.position === 0 && !unit.primary) {
      notify("The image was a FITS extension. It gets an empty primary header in place of the source's.");
      await output.append(new FitsHeader(EMPTY_PRIMARY).toBytes());
    }
    await output.append(unit.primary && output.position > 0 ? asExtension(unit) : unit.headerBytes);
    await output.append(unit.data);
  }

  return {
    async beginImage(shape, metadata, excerpt) {
      const stored = metadata && unitAt(metadata.fields[0] ?? NO_BYTES);
      const kept = imageUnit(shape, stored, excerpt, notify);
      whole = kept !== undefined && !excerpt;
      isPart = excerpt !== undefined;
      await pad(metadata);
      for (const unit of carriedUnits(metadata)) {
        // Extensions may inherit their coordinates from a primary header that has no data.
        if (excerpt && stored && unit.dataBytes === 0 && unit.header.text('CRPIX1')) {
          adjustCoordinates(unit.header, stored.axes, excerpt, notify);
          unit.headerBytes = unit.header.toBytes();
        }
        await append(unit);
      }
      const unit = kept ?? unitAt(newHeader(shape, output.position === 0).toBytes());
      await append(unit);
      const image = unit.image as NonNullable<Hdu['image']>;
      return inStoredDepth(appendRows(output, image.shape, image.layout), shape, image.shape);
    },

    async addTrailer(piece) {
      trailer = piece;
    },

    async finish() {
      const [, , padding = NO_BYTES, rest = NO_BYTES] = trailer?.fields ?? [];
      if (
        whole &&
        trailer &&
        trailer.variant & PADDING_CUT_SHORT &&
        padding.length < paddingAfter(output.position)
      ) {
        await output.append(padding);
      } else {
        await pad(trailer);
        for (const unit of carriedUnits(trailer)) await append(unit);
        if (latin1(rest, 0, 9) === 'XTENSION=') throw damagedMetadata();
        await output.append(rest);
      }
      await gzip?.end();
      return undefined;
    },

    close: async () => gzip?.close(),
  };
}
