// Writes FITS anew: for a conversion, a part, or images that a program holds.
import type { ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { Notify } from '../../core/notices.js';
import { Appender, latin1 } from '../bytes.js';
import type { Excerpt } from '../contract.js';
import { inStoredDepth } from '../depth.js';
import type { Wrapping } from '../family.js';
import { describesImage, type FormatWriter, type WriteContext } from '../format.js';
import { damagedMetadata, type Metadata, NO_BYTES } from '../metadata.js';
import { appendRows } from '../placement/rows.js';
import { adjustCoordinates, adjustHeader } from './excerpt.js';
import { GzipSink } from './gzip.js';
import { FitsHeader, type Hdu, paddingAfter } from './header.js';
import { asExtension, EMPTY_PRIMARY, newHeader } from './new-headers.js';
import { Sequence } from './sequence.js';
import { namesOf, partsOfImage, partsOfTrailer, type Unit, unitAt, unitsIn } from './units.js';
import { OUT_OF_TURN, PADDING_CUT_SHORT } from './variant.js';

export { listContents } from './units.js';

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

/** The uncoded units that go with `image`. */
function carriedUnits(
  bytes: Uint8Array,
  image: Unit | undefined,
  excerpt: Excerpt | undefined,
  notify: Notify,
): Unit[] {
  const { units, rest } = unitsIn(bytes);
  if (rest.length > 0) throw damagedMetadata();
  for (const unit of units) {
    // The first release carried floats.
    if ((unit.kind === 'image' && !unit.image?.shape.float) || unit.data.length < unit.dataBytes)
      throw damagedMetadata();
    // Extensions may inherit their coordinates from a primary header that has no data.
    if (!excerpt || !image || unit.dataBytes > 0 || !unit.header.text('CRPIX1')) continue;
    adjustCoordinates(unit.header, image.axes, excerpt, notify);
    unit.headerBytes = unit.header.toBytes();
  }
  return units;
}

export const forbidsBlending = (metadata: Metadata): boolean =>
  metadata.version === 1 && unitAt(partsOfImage(metadata).header).image?.noData !== undefined;

export const wrap = (sink: ByteSink, type: string): Wrapping | undefined =>
  type === 'fits.gz' ? new GzipSink(sink) : undefined;

export function createWriter(sink: ByteSink, { notify }: WriteContext): FormatWriter {
  const output = new Appender(sink);
  const sequence = new Sequence(output);
  let whole = false;
  let isPart = false;
  let endsAsStored = false;
  let hasFarPrimary = false;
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
      if (metadata && metadata.variant & OUT_OF_TURN) sequence.hold();
      const unitsBefore = (bytes = NO_BYTES): Unit[] => carriedUnits(bytes, stored, excerpt, notify);
      const units = unitsBefore(parts?.uncoded).filter(({ primary }) => !(primary && hasFarPrimary));
      tellOfWholeImages(units);
      for (const primary of unitsBefore(parts?.primary)) {
        hasFarPrimary = true;
        await sequence.add(0, () => append(primary));
      }
      const unitAs = (primary: boolean): Unit => kept ?? unitAt(newHeader(shape, primary).toBytes());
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
