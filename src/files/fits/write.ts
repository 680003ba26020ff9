// Writes FITS anew: for a conversion, a part, or images that a program holds.
import { bytesPerSample, type ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { Notify } from '../../core/notices.js';
import { Appender, latin1 } from '../bytes.js';
import type { Excerpt } from '../contract.js';
import { inStoredDepth } from '../depth.js';
import type { Wrapping } from '../family.js';
import { describesImage, type FormatWriter, type WriteContext } from '../format.js';
import { damagedMetadata, NO_BYTES } from '../metadata.js';
import { appendRows } from '../placement/rows.js';
import { adjustCoordinates, adjustHeader } from './excerpt.js';
import { GzipSink } from './gzip.js';
import { FitsHeader, formatCard, type Hdu, paddingAfter, signOffset } from './header.js';
import { Sequence } from './sequence.js';
import { namesOf, partsOfImage, partsOfTrailer, type Unit, unitAt, unitsIn } from './units.js';
import { OUT_OF_TURN, PADDING_CUT_SHORT } from './variant.js';

export { listContents } from './units.js';

const EMPTY_PRIMARY = [
  formatCard('SIMPLE', 'T'),
  formatCard('BITPIX', 8),
  formatCard('NAXIS', 0),
  formatCard('EXTEND', 'T'),
];

function newHeader(
  { width, height, bands, bitDepth, signed, float }: ImageShape,
  primary: boolean,
): FitsHeader {
  // Many readers do not know the convention for signed bytes, so those take words.
  const bitpix = float ? -bitDepth : Math.max(8 * bytesPerSample(bitDepth), signed ? 16 : 8);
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

export const wrap = (sink: ByteSink, type: string): Wrapping | undefined =>
  type === 'fits.gz' ? new GzipSink(sink) : undefined;

export function createWriter(sink: ByteSink, { notify }: WriteContext): FormatWriter {
  const output = new Appender(sink);
  const sequence = new Sequence(output);
  let whole = false;
  let isPart = false;
  let endsAsStored = false;
  let endsInUnit = false;
  let trailerEnd: number | undefined;

  async function pad(stored = NO_BYTES): Promise<void> {
    const length = paddingAfter(output.position);
    await output.append(stored.length === length ? stored : new Uint8Array(length));
  }

  function tellOfWholeImages(units: Unit[]): void {
    const images = isPart ? units.filter(({ kind }) => kind !== 'other') : [];
    if (images.length === 0) return;
    notify(
      `Images that were carried along uncoded are written whole, so they do not match this part: ${namesOf(images)}.`,
    );
  }

  async function append(unit: Unit): Promise<void> {
    await pad();
    if (output.position === 0 && !unit.primary) {
      notify("The image was a FITS extension. It gets an empty primary header in place of the source's.");
      await output.append(new FitsHeader(EMPTY_PRIMARY).toBytes());
    }
    await output.append(unit.primary && output.position > 0 ? asExtension(unit) : unit.headerBytes);
    await output.append(unit.data);
  }

  return {
    async beginImage(shape, metadata, excerpt) {
      const parts = metadata && partsOfImage(metadata);
      const stored = parts && unitAt(parts.header);
      const kept = imageUnit(shape, stored, excerpt, notify);
      whole = kept !== undefined && !excerpt;
      isPart = excerpt !== undefined;
      const { units, rest } = unitsIn(parts?.uncoded ?? NO_BYTES);
      if (
        rest.length > 0 ||
        units.some(
          ({ kind, image, data, dataBytes }) =>
            (kind === 'image' && !image?.shape.float) || data.length < dataBytes,
        )
      )
        throw damagedMetadata();
      tellOfWholeImages(units);
      for (const unit of units) {
        // Extensions may inherit their coordinates from a primary header that has no data.
        if (!excerpt || !stored || unit.dataBytes > 0 || !unit.header.text('CRPIX1')) continue;
        adjustCoordinates(unit.header, stored.axes, excerpt, notify);
        unit.headerBytes = unit.header.toBytes();
      }
      const unitAs = (primary: boolean): Unit => kept ?? unitAt(newHeader(shape, primary).toBytes());
      if (metadata && metadata.variant & OUT_OF_TURN) sequence.hold();
      const data = await sequence.add(parts?.offset ?? Number.MAX_SAFE_INTEGER, async () => {
        endsAsStored = false;
        await pad(parts?.padding);
        for (const unit of units) await append(unit);
        await append(unitAs(output.position === 0));
      });
      const image = unitAs(true).image as NonNullable<Hdu['image']>;
      return inStoredDepth(appendRows(data, image.shape, image.layout), shape, image.shape);
    },

    async addTrailer(piece) {
      for (const { offset, padding, uncoded } of partsOfTrailer(piece, trailerEnd)) {
        const goesOn = offset === trailerEnd;
        trailerEnd = offset + padding.length + uncoded.length;
        const isCutShort = piece.kept ? paddingAfter(trailerEnd) > 0 : piece.variant & PADDING_CUT_SHORT;
        const { units, rest } = unitsIn(goesOn ? NO_BYTES : uncoded);
        tellOfWholeImages(units);
        endsInUnit =
          units.some(({ data, dataBytes }) => data.length < dataBytes) || latin1(rest, 0, 9) === 'XTENSION=';
        const data = await sequence.add(offset, async () => {
          endsAsStored = true;
          if (goesOn) return;
          const staysShort = whole && isCutShort && uncoded.length === 0;
          await (staysShort && padding.length < paddingAfter(output.position)
            ? output.append(padding)
            : pad(padding));
        });
        await data.append(uncoded);
      }
    },

    async finish() {
      if (endsInUnit) throw damagedMetadata();
      await sequence.flush();
      if (!endsAsStored) await pad();
      return undefined;
    },

    close: () => sequence.close(),
  };
}
