// Windows of a stream that can only be decoded from its start. Rows that come before they are wanted
// wait in the caller's store: all of them, if the stream tells its images' shapes only at its end.
import { allocateSamples, bytesOf, type ImageShape, type SampleArray } from '../core/image.js';
import { known, type Reading } from '../core/io/reading.js';
import { checkStreamedSamples } from '../core/limits.js';
import { clipToWindow, type LostRectangle, placesOfBand, type Window } from '../core/window.js';
import type { CodedImage, Decoder, DecoderContext, StreamDecoder, StreamStrip } from './format.js';

/** Rows of one plane, at the stream's reduction. */
interface Rows {
  top: number;
  height: number;
  width: number;
}

interface Plane {
  /** Rows that have come, from the top. */
  received: number;
  /** In rising order. Those before `next` lie above the latest window. */
  stored: (Rows & { key: number })[];
  next: number;
}

/** A window being filled. `step` is the reduction that the stream does not make, by picking samples. */
interface Filling {
  firstPlane: number;
  shape: ImageShape;
  window: Window;
  step: number;
  target: SampleArray;
}

/** The window's rows that `rows` has, from `first` up to `end`. */
function overlap(rows: Rows, { window, step }: Filling): { first: number; end: number } {
  return {
    first: Math.max(window.y, Math.ceil(rows.top / step)),
    end: Math.min(window.y + window.height, Math.ceil((rows.top + rows.height) / step)),
  };
}

function copyRows(samples: SampleArray, rows: Rows, band: number, filling: Filling): void {
  const { window, step, target } = filling;
  const { first, end } = overlap(rows, filling);
  const width = Math.min(window.width, Math.ceil(rows.width / step) - window.x);
  const rowsAtOnce = step === 1 && width === rows.width && width === window.width ? end - first : 1;
  for (const place of placesOfBand(window, band)) {
    for (let y = first; y < end && width > 0; y += rowsAtOnce) {
      const from = (y * step - rows.top) * rows.width + window.x * step;
      const to = (place * window.height + y - window.y) * window.width;
      if (step === 1) target.set(samples.subarray(from, from + rowsAtOnce * width), to);
      else for (let x = 0; x < width; x++) target[to + x] = samples[from + x * step];
    }
  }
}

class SequentialDecoder implements Decoder {
  readonly holdsFile = false;
  readonly #stream: StreamDecoder;
  readonly #context: DecoderContext;
  readonly #planes: Plane[] = [];
  /** The latest strip. It is not stored until another comes, since the next window may use it up. */
  #latest: StreamStrip | undefined;
  #ended = false;
  #samplesSeen = 0;
  #scratch: SampleArray = new Uint8Array(0);
  #position = { image: 0, band: 0, plane: 0, number: 0 };

  constructor(stream: StreamDecoder, context: DecoderContext) {
    this.#stream = stream;
    this.#context = context;
  }

  get lossy(): boolean {
    return this.#stream.lossy;
  }

  get maxError(): number | undefined {
    return this.#stream.maxError;
  }

  get damage(): Decoder['damage'] {
    return this.#stream.damage;
  }

  *nextImage(mostBands = Infinity): Reading<CodedImage | undefined> {
    const position = this.#position;
    while (!this.#stream.images(position.image) && !this.#ended) {
      if (this.#context.wants !== 'description') this.#storeLatest((plane) => plane >= position.plane);
      yield* this.#advance();
    }
    const image = this.#stream.images(position.image)?.[position.image];
    if (!image) return undefined;
    const shape = { ...image.shape, bands: Math.min(mostBands, image.shape.bands - position.band) };
    const firstPlane = position.plane;
    position.plane += shape.bands;
    position.band = (position.band + shape.bands) % image.shape.bands;
    if (position.band === 0) position.image++;
    return {
      number: position.number++,
      shape,
      stripRows: 1,
      read: (window, target) => {
        const step = window.reduce / (this.#stream.reduce ?? 1);
        return this.#fill({ firstPlane, shape, window, step, target }, image.lost);
      },
    };
  }

  nextTrailer(): Reading<undefined> {
    return known(undefined);
  }

  *finish(): Reading<undefined> {
    while (!this.#ended && this.#context.wants !== 'description') yield* this.#advance();
  }

  findings(): unknown {
    return this.#stream.findings();
  }

  *#fill(filling: Filling, lost: LostRectangle[] | undefined): Reading<LostRectangle[]> {
    const { firstPlane, shape, window, step, target } = filling;
    const bands = window.places
      ? [...window.places.keys()]
      : Array.from({ length: shape.bands }, (_, band) => band);
    const rowsNeeded = (window.y + window.height - 1) * step + 1;
    const received = (band: number): number => this.#planes[firstPlane + band]?.received ?? 0;
    const isStillWanted = (plane: number, bottom: number): boolean =>
      plane >= firstPlane + shape.bands ||
      (plane >= firstPlane && bottom > rowsNeeded && placesOfBand(window, plane - firstPlane).length > 0);

    if (this.#context.salvage) target.fill(0);
    for (const band of bands) this.#copyStored(band, filling);
    this.#copyLatest(filling);
    for (const band of bands) {
      while (received(band) < rowsNeeded && !this.#ended) {
        this.#storeLatest(isStillWanted);
        yield* this.#advance();
        this.#copyLatest(filling);
      }
    }
    const missing = bands.flatMap((band) => {
      const y = received(band) * (this.#stream.reduce ?? 1);
      const area = { x: 0, y, width: shape.width, height: shape.height - y, firstBand: band, bands: 1 };
      return received(band) < rowsNeeded ? [area] : [];
    });
    return clipToWindow(lost ?? missing, window);
  }

  *#advance(): Reading<void> {
    const strip = yield* this.#stream.nextStrip();
    this.#latest = strip;
    this.#ended = !strip;
    if (!strip) return;
    this.#samplesSeen += strip.samples.length;
    checkStreamedSamples('The stream', this.#samplesSeen, this.#context);
    for (let plane = strip.firstPlane; plane < strip.firstPlane + strip.bands; plane++) {
      this.#planes[plane] ??= { received: 0, stored: [], next: 0 };
      this.#planes[plane].received = strip.top + strip.height;
    }
  }

  *#planesOfLatest(): Generator<{ plane: number; rows: Rows; samples: SampleArray }> {
    if (!this.#latest) return;
    const { firstPlane, bands, top, width, height, samples } = this.#latest;
    for (let band = 0; band < bands; band++) {
      const own = samples.subarray(band * width * height, (band + 1) * width * height);
      yield { plane: firstPlane + band, rows: { top, width, height }, samples: own };
    }
  }

  #storeLatest(isWanted: (plane: number, bottom: number) => boolean): void {
    for (const { plane, rows, samples } of this.#planesOfLatest()) {
      if (isWanted(plane, rows.top + rows.height))
        this.#planes[plane].stored.push({ ...rows, key: this.#context.store.add(samples) });
    }
  }

  #copyLatest(filling: Filling): void {
    for (const { plane, rows, samples } of this.#planesOfLatest()) {
      const band = plane - filling.firstPlane;
      if (band >= 0 && band < filling.shape.bands) copyRows(samples, rows, band, filling);
    }
  }

  #copyStored(band: number, filling: Filling): void {
    const { firstPlane, shape, window, step, target } = filling;
    const plane = this.#planes[firstPlane + band];
    for (let index = plane?.next; plane && index < plane.stored.length; index++) {
      const { key, ...rows } = plane.stored[index];
      if (rows.top >= (window.y + window.height) * step) break;
      plane.next = index;
      const { first, end } = overlap(rows, filling);
      if (first >= end) continue;
      const part = { top: first * step, width: rows.width, height: (end - 1 - first) * step + 1 };
      const count = part.width * part.height;
      const offset = (part.top - rows.top) * rows.width * target.BYTES_PER_ELEMENT;
      if (step === 1 && window.width === rows.width && !window.places) {
        const to = (band * window.height + first - window.y) * window.width;
        this.#context.store.read(key, offset, bytesOf(target.subarray(to, to + count)));
        continue;
      }
      if (this.#scratch.length < count || this.#scratch.constructor !== target.constructor)
        this.#scratch = allocateSamples(shape, count);
      const samples = this.#scratch.subarray(0, count);
      this.#context.store.read(key, offset, bytesOf(samples));
      copyRows(samples, part, band, filling);
    }
  }
}

/** Both ways of opening a format, from its decoder of strips. */
export function sequential<Assumed extends object>(
  openStream: (context: DecoderContext<Assumed>) => Reading<StreamDecoder>,
): { openStream: typeof openStream; open(context: DecoderContext<Assumed>): Reading<Decoder> } {
  return {
    openStream,
    *open(context) {
      return new SequentialDecoder(yield* openStream(context), context);
    },
  };
}
