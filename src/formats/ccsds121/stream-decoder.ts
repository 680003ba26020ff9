import { DamageError, RiceletError } from '../../core/errors.js';
import {
  allocateSamples,
  type ImageShape,
  type SampleArray,
  sampleCount,
  shapeOf,
} from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkHeldSamples, checkStreamedSamples } from '../../core/limits.js';
import type { LostRectangle } from '../../core/window.js';
import { forAudience, grouped, listed, option } from '../../core/wording.js';
import type { DecoderContext, StreamDecoder, StreamStrip } from '../format.js';
import { BlockDecoder } from './block-decoder.js';
import { type Coding, codingOf } from './coding.js';
import { CHUNK_SAMPLES } from './kernel.js';
import type { Ccsds121Assumptions } from './options.js';

function assumedShape(assumed: Ccsds121Assumptions): ImageShape {
  const missing = (['width', 'height', 'bitDepth'] as const).filter((name) => assumed[name] === undefined);
  if (missing.length === 0) return shapeOf({ ...assumed, float: false } as ImageShape);
  throw new RiceletError(
    'MISSING_PARAMETERS',
    `A CCSDS 121 stream has no header. Give ${listed(missing.map((name) => option(name)))}${forAudience('', ' in the option ccsds121')}, and any parameter that it was written with.`,
  );
}

/** Every sample from the one numbered `first` on. */
function lostFrom(first: number, { width, height, bands }: ImageShape): LostRectangle[] {
  const [x, row] = [first % width, Math.floor(first / width)];
  const [y, band] = [row % height, Math.floor(row / height)];
  const top = x > 0 ? y + 1 : y;
  return [
    { x, y, width: width - x, height: top - y, firstBand: band, bands: 1 },
    { x: 0, y: top, width, height: height - top, firstBand: band, bands: 1 },
    { x: 0, y: 0, width, height, firstBand: band + 1, bands: bands - band - 1 },
  ].filter((area) => area.height * area.bands > 0);
}

export class Ccsds121Decoder implements StreamDecoder {
  readonly lossy = false;
  damage: DamageError | undefined;
  readonly #shape: ImageShape;
  readonly #coding: Coding;
  readonly #salvages: boolean;
  readonly #lost: LostRectangle[] = [];
  #blocks: BlockDecoder | undefined;
  #strip: SampleArray | undefined;
  /** Counted through all bands. */
  #rowsDone = 0;
  #ended = false;

  constructor(context: DecoderContext<Ccsds121Assumptions>) {
    this.#shape = assumedShape(context.assumed ?? {});
    this.#coding = codingOf({ ...context.assumed });
    this.#salvages = context.salvage ?? false;
    checkStreamedSamples('The image', sampleCount(this.#shape), context);
    checkHeldSamples('A row', this.#shape.width, context);
  }

  images(): { shape: ImageShape; lost: LostRectangle[] }[] {
    return [{ shape: this.#shape, lost: this.#lost }];
  }

  *nextStrip(): Reading<StreamStrip | undefined> {
    if (this.#ended) return undefined;
    const shape = this.#shape;
    const { width, height } = shape;
    const [firstPlane, top] = [Math.floor(this.#rowsDone / height), this.#rowsDone % height];
    const total = grouped(sampleCount(shape));
    this.#blocks ??= new BlockDecoder(this.#coding);
    if (firstPlane === shape.bands) {
      const isWhole = yield* this.#blocks.endsInFill();
      this.#end(isWhole ? undefined : 'CORRUPT', `goes on after the ${total} samples of the size given`);
      return undefined;
    }
    let rows = Math.min(Math.ceil(CHUNK_SAMPLES / width), height - top);
    this.#strip ??= allocateSamples(shape, rows * width);
    const found = yield* this.#blocks.read(this.#strip.subarray(0, rows * width));
    const { fault } = this.#blocks;
    if (fault) {
      const intact = this.#rowsDone * width + found;
      const event = fault === 'TRUNCATED' ? 'ends' : 'has an impossible block';
      this.#end(fault, `${event} after ${grouped(intact)} of ${total} samples`, intact > 0);
      this.#lost.push(...lostFrom(intact, shape));
      this.#strip.fill(0, found);
      rows = Math.ceil(found / width);
    }
    this.#rowsDone += rows;
    const samples = this.#strip.subarray(0, rows * width);
    return rows > 0 ? { ...shape, bands: 1, firstPlane, top, height: rows, samples } : undefined;
  }

  findings(): Coding {
    return this.#coding;
  }

  #end(fault: BlockDecoder['fault'], problem: string, hasSamples = true): void {
    this.#ended = true;
    this.#blocks?.release();
    if (!fault) return;
    this.damage = new DamageError(
      fault,
      `The CCSDS 121 stream ${problem}.`,
      `Check that the size and the parameters are its own${hasSamples ? `, or keep what comes before with ${option('salvage')}` : ''}.`,
    );
    if (!this.#salvages || !hasSamples) throw this.damage;
  }
}
