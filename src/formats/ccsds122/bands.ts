// Several bands are written as consecutive images, and consecutive images of one shape are read as bands.
import { concatBytes } from '../../core/bits/bytes.js';
import {
  allocateSamples,
  type Image,
  type ImageShape,
  type Rectangle,
  type SampleArray,
  sampleCount,
} from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkHeldSamples } from '../../core/limits.js';
import {
  clipToWindow,
  copyToWindow,
  type LostRectangle,
  noSuchImage,
  type WindowOptions,
  windowOf,
  windowShape,
} from '../../core/window.js';
import { type BandStrip, type Ccsds122DecodeOptions, Ccsds122Decoder } from './decoder.js';
import { BandEncoder } from './encoder.js';
import type { Ccsds122Options } from './options.js';

export function encodeCcsds122(
  shape: ImageShape,
  samples: SampleArray,
  options: Ccsds122Options,
): Uint8Array {
  const area = shape.width * shape.height;
  const segments: Uint8Array[] = [];
  for (let band = 0; band < shape.bands; band++) {
    const encoder = new BandEncoder(shape, band, options, band > 0);
    for (const segment of encoder.push(samples.subarray(band * area, (band + 1) * area)))
      segments.push(segment.slice());
  }
  return concatBytes(segments);
}

export interface BandGroup<Kept> {
  shape: ImageShape;
  /** Each strip's place in the reduced image, and whatever the caller keeps its samples by. */
  strips: { band: number; area: Rectangle; kept: Kept }[];
  lost: LostRectangle[];
}

/** Sorts a decoder's strips into multi-band images, whose shapes are known only at the end. */
export class BandGrouper<Kept> {
  readonly #bands: { shape: ImageShape; strips: { area: Rectangle; kept: Kept }[] }[] = [];

  add({ image, top, width, height, bitDepth, signed, fullSize }: BandStrip, kept: Kept): void {
    const strips = this.#bands[image]?.strips ?? [];
    strips.push({ area: { x: 0, y: top, width, height }, kept });
    this.#bands[image] = { shape: { ...fullSize, bitDepth, bands: 1, signed }, strips };
  }

  /** A band that damage cut short takes `assumedRows`, or the size of the band before it. */
  finish({ damage }: Ccsds122Decoder, assumedRows: number | undefined): BandGroup<Kept>[] {
    const groups: BandGroup<Kept>[] = [];
    this.#bands.forEach(({ shape, strips }, image) => {
      const before = groups.at(-1);
      const isDamaged = damage?.image === image;
      const [rows, columns] = damage?.transposed
        ? (['width', 'height'] as const)
        : (['height', 'width'] as const);
      const sameKind =
        before?.shape[columns] === shape[columns] &&
        before.shape.bitDepth === shape.bitDepth &&
        before.shape.signed === shape.signed;
      if (isDamaged) {
        // Padding rows look like image rows until the last segment says otherwise.
        const expected = assumedRows ?? (sameKind ? before.shape[rows] : 0);
        if (expected > shape[rows] - 8) shape[rows] = expected;
      }
      const joins = sameKind && before.shape[rows] === shape[rows];
      const group = joins ? before : { shape: { ...shape, bands: 0 }, strips: [], lost: [] };
      if (!joins) groups.push(group);
      const band = group.shape.bands++;
      for (const strip of strips) group.strips.push({ band, ...strip });
      if (isDamaged) {
        const [start, length] = [Math.min(damage.row, shape[rows] - 1), shape[rows]];
        const area = damage.transposed
          ? { x: start, y: 0, width: length - start, height: shape.height }
          : { x: 0, y: start, width: shape.width, height: length - start };
        group.lost.push({ ...area, firstBand: band, bands: 1 });
      }
    });
    // Damage at the very start of an image leaves no strip of it. It was most likely one more band.
    const last = groups.at(-1);
    if (last && damage?.image === this.#bands.length) {
      const { width, height, bands } = last.shape;
      last.lost.push({ x: 0, y: 0, width, height, firstBand: bands, bands: 1 });
    }
    return groups;
  }
}

/** Decodes the whole stream, keeping of each strip what `keep` makes of it. */
export function* readBandGroups<Kept>(
  options: Ccsds122DecodeOptions,
  keep: (strip: BandStrip) => Kept,
): Reading<{ groups: BandGroup<Kept>[]; decoder: Ccsds122Decoder }> {
  const decoder = new Ccsds122Decoder(options);
  const grouper = new BandGrouper<Kept>();
  for (let strip = yield* decoder.nextStrip(); strip; strip = yield* decoder.nextStrip())
    grouper.add(strip, keep(strip));
  return { groups: grouper.finish(decoder, options.ccsds122?.height), decoder };
}

export function* decodeCcsds122(
  options: Ccsds122DecodeOptions & WindowOptions,
): Reading<{ image: Image; lost: LostRectangle[]; intact: boolean }> {
  let held = 0;
  const { groups, decoder } = yield* readBandGroups(options, ({ samples }) => {
    held += samples.length;
    checkHeldSamples('The stream', held, options);
    return samples.slice();
  });
  const group = groups[options.image ?? 0];
  if (!group) throw noSuchImage(groups.length);
  const window = windowOf(group.shape, options);
  const shape = windowShape(group.shape, window);
  checkHeldSamples('The image', sampleCount(shape), options);
  const samples = allocateSamples(shape, sampleCount(shape));
  for (const { band, area, kept } of group.strips) copyToWindow(kept, area, band, window, samples);
  return { image: { ...shape, samples }, lost: clipToWindow(group.lost, window), intact: !decoder.damage };
}
