// Consecutive images of one shape are read as bands, so the shapes are known only at the stream's end.
import type { ImageShape } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import type { LostRectangle } from '../../core/window.js';
import type { DecoderContext, StreamDecoder, StreamStrip } from '../format.js';
import { Ccsds122Decoder, type SegmentInfo } from './decoder.js';
import { describeSegments } from './describe.js';
import type { Ccsds122Assumptions } from './options.js';

interface BandGroup {
  shape: ImageShape;
  lost: LostRectangle[];
}

/** A band that damage cut short takes `assumedRows`, or the size of the band before it. */
function groupBands(
  bands: ImageShape[],
  { damage }: Ccsds122Decoder,
  assumedRows: number | undefined,
): BandGroup[] {
  const groups: BandGroup[] = [];
  bands.forEach((shape, image) => {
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
    const group = joins ? before : { shape: { ...shape, bands: 0 }, lost: [] };
    if (!joins) groups.push(group);
    const band = group.shape.bands++;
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
  if (last && damage?.image === bands.length) {
    const { width, height } = last.shape;
    last.lost.push({ x: 0, y: 0, width, height, firstBand: last.shape.bands, bands: 1 });
  }
  return groups;
}

export class Ccsds122Stream implements StreamDecoder {
  readonly reduce: number;
  readonly #context: DecoderContext<Ccsds122Assumptions>;
  readonly #decoder: Ccsds122Decoder;
  readonly #bands: ImageShape[] = [];
  /** Only the first, unless all are to be described. */
  readonly #segments: SegmentInfo[] = [];
  #segmentCount = 0;
  #groups: BandGroup[] | undefined;

  constructor(context: DecoderContext<Ccsds122Assumptions>) {
    const { assumed, maxSamples, salvage, segments } = context;
    // Even the height is known only by decoding, so a description decodes as little as it can.
    this.reduce = context.wants === 'description' ? 8 : (context.reduce ?? 1);
    this.#context = context;
    this.#decoder = new Ccsds122Decoder({
      ccsds122: assumed,
      maxSamples,
      salvage,
      reduce: this.reduce,
      onSegment: (segment) => {
        if (this.#segmentCount++ === 0 || segments) this.#segments.push(segment);
      },
    });
  }

  get lossy(): boolean {
    return this.#decoder.lossy;
  }

  get damage(): StreamDecoder['damage'] {
    return this.#decoder.damage?.error;
  }

  images(): BandGroup[] | undefined {
    return this.#groups;
  }

  *nextStrip(): Reading<StreamStrip | undefined> {
    const strip = yield* this.#decoder.nextStrip();
    if (!strip) {
      this.#groups ??= groupBands(this.#bands, this.#decoder, this.#context.assumed?.height);
      return undefined;
    }
    const { image, top, width, height, bitDepth, signed, samples, fullSize } = strip;
    this.#bands[image] = { ...fullSize, bitDepth, bands: 1, signed };
    return { firstPlane: image, top, width, height, bitDepth, bands: 1, signed, samples };
  }

  describe(): ReturnType<StreamDecoder['describe']> {
    return {
      title: `CCSDS 122.0-B-2 (ccsds122), ${this.#segmentCount} segments`,
      ...describeSegments(this.#segments, this.#segmentCount, this.#context.segments ?? false),
    };
  }
}
