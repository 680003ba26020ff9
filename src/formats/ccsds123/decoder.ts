// Decodes images that follow one another, each with its header.
import { roundUp } from '../../core/bits/integers.js';
import { DamageError, type RiceletError } from '../../core/errors.js';
import { sampleCount } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkStreamedSamples } from '../../core/limits.js';
import { counted } from '../../core/wording.js';
import type { DecoderContext, StreamDecoder, StreamStrip } from '../format.js';
import { type Header, readHeader } from './header-reader.js';
import { ImageDecoder } from './image-decoder.js';
import { cutShort, damaged, Input } from './input.js';
import { kernels } from './kernel.js';
import type { Ccsds123Assumptions } from './options.js';
import { isLossy, type Options, type Plan, planImage, requireTables } from './plan.js';

/** The most samples that one bit of a body can stand for. */
const SAMPLES_PER_BIT = { sample: 1, hybrid: 256, block: 1024 };
const STRAY_BYTES = 'what follows an image is not another image within the limits';

interface Current extends Header {
  plan: Plan;
  /** The offset of its header. */
  start: number;
  firstPlane: number;
  /** From the first strip on. */
  decoder?: ImageDecoder;
  /** Damage in the latest strip, which counts once its good rows are delivered. */
  damage?: DamageError;
}

export class Ccsds123Stream implements StreamDecoder {
  lossy = false;
  maxError: number | undefined;
  damage: DamageError | undefined;
  readonly #context: DecoderContext<Ccsds123Assumptions>;
  readonly #isDescribing: boolean;
  readonly #input = new Input();
  /** Only a description keeps the options. */
  readonly #images: (Pick<Header, 'shape'> & Partial<Header>)[] = [];
  #current: Current | undefined;

  constructor(context: DecoderContext<Ccsds123Assumptions>) {
    this.#context = context;
    this.#isDescribing = context.wants === 'description';
  }

  images(wanted: number): ReturnType<StreamDecoder['images']> {
    return wanted < this.#images.length || !this.#current ? this.#images : undefined;
  }

  *beginImage(start: number, firstPlane: number): Reading<void> {
    const context = this.#context;
    const header = yield* readHeader(this.#input, start, context);
    const { shape, options, end } = header;
    checkStreamedSamples('The image', sampleCount(shape), context);
    const assumed = (options.omitTables ?? []).map((name) => [name, context.assumed?.[name]]);
    const plan = planImage(shape, { ...options, ...Object.fromEntries(assumed) });
    if (!this.#isDescribing) {
      requireTables(plan);
      // Without this, a few bytes could have a caller allocate for a huge image.
      const mostSamples = 8 * ((context.size ?? Infinity) - end) * SAMPLES_PER_BIT[plan.coder];
      if (sampleCount(shape) > mostSamples && !context.salvage) throw cutShort('of the size in its header');
    }
    this.#images.push(this.#isDescribing ? header : { shape });
    if (plan.limits.length > 0) this.maxError ??= 0;
    this.lossy ||= isLossy(plan.limits.map(({ periods }) => periods.flat()));
    // Without the sample-adaptive coder's table, a description ends at this header.
    if (plan.coder !== 'sample' || plan.accumulatorInit !== undefined)
      this.#current = { ...header, plan, start, firstPlane };
  }

  *nextStrip(): Reading<StreamStrip | undefined> {
    try {
      while (this.#current) {
        const strip = yield* this.#step(this.#current);
        if (strip?.samples.length) return strip;
      }
    } catch (error) {
      this.#leaveImage();
      if (!(error instanceof DamageError) || !(this.#context.salvage || this.#isDescribing)) throw error;
      this.damage = error;
    }
    return undefined;
  }

  findings(): Options[] {
    return this.#images.map(({ options }) => options ?? {});
  }

  *#step(current: Current): Reading<StreamStrip | undefined> {
    const { plan, shape, options, damage } = current;
    if (damage) throw damage;
    if (!current.decoder) {
      current.decoder = new ImageDecoder(plan, this.#context);
      yield* current.decoder.begin(this.#input, current.end);
    }
    const strip = yield* current.decoder.nextStrip();
    if (!strip) {
      yield* this.#endImage(current, yield* current.decoder.finish());
      return undefined;
    }
    const { band, top, rows, limits, samples } = strip;
    const { kernel, stripBands } = current.decoder.workspace;
    current.damage = strip.damage;
    this.lossy ||= isLossy(limits);
    if (this.maxError !== undefined) this.maxError = Math.max(this.maxError, kernel.largestLimit.value);
    for (let index = 0; index < limits.length && rows > 0 && this.#isDescribing; index++) {
      const { name, periods } = plan.limits[index];
      periods.push(limits[index]);
      options[name] = periods as number[][];
    }
    return { ...shape, height: rows, bands: stripBands, top, firstPlane: current.firstPlane + band, samples };
  }

  #leaveImage(): void {
    if (this.#current?.decoder) kernels.release(this.#current.decoder.workspace.kernel);
    this.#current = undefined;
  }

  /** Checks the fill from bit `position` on, and begins the next image if there is one. */
  *#endImage({ plan, start, firstPlane }: Current, position: number): Reading<void> {
    this.#leaveImage();
    const end = start + roundUp(Math.ceil(position / 8) - start, plan.wordSize);
    const offset = Math.floor(position / 8);
    const fill = yield* this.#input.read(offset, end - offset);
    if (fill.length < end - offset) throw cutShort('in its last word');
    if (fill.some((byte, index) => byte & (index ? 255 : 255 >> (position % 8))))
      throw damaged('its last word does not end in zeros');
    if (yield* this.#isPadding(end)) return;
    try {
      yield* this.beginImage(end, firstPlane + plan.bands);
    } catch (error) {
      const { code } = error as RiceletError;
      // Stray bytes are likelier than a second image over the limit, and a salvage must keep the first.
      throw code === 'CORRUPT' || code === 'LIMIT_EXCEEDED' ? damaged(STRAY_BYTES) : error;
    }
  }

  /** No header starts with 32 bytes of zeros, so zeros must then run to the end. */
  *#isPadding(start: number): Reading<boolean> {
    for (let offset = start, length = 32; ; offset += length, length = 2 ** 16) {
      this.#input.release(offset);
      const bytes = yield* this.#input.read(offset, length);
      if (bytes.some(Boolean)) {
        if (offset > start) throw damaged(STRAY_BYTES);
        return false;
      }
      if (bytes.length === length) continue;
      const count = offset + bytes.length - start;
      if (count > 0)
        this.#context.notify(`The stream ends in ${counted(count, 'byte')} of zeros that no image needs.`);
      return true;
    }
  }
}
