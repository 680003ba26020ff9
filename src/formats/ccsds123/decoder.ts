// Decodes images that follow one another, a strip at a time.
import { roundUp } from '../../core/bits/integers.js';
import { DamageError, type RiceletError } from '../../core/errors.js';
import { allocateSamples, biasOf, type ImageShape, sampleCount } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { checkStreamedSamples } from '../../core/limits.js';
import { counted } from '../../core/wording.js';
import type { DecoderContext, StreamDecoder, StreamStrip } from '../format.js';
import { type BodyReader, blockAdaptiveReader, sampleAdaptiveReader } from './body-readers.js';
import { describeHeaders } from './describe.js';
import { isLossy } from './encoder.js';
import { type Header, readHeader } from './header-reader.js';
import { hybridReader } from './hybrid-reader.js';
import { cutShort, damaged, Input } from './input.js';
import { releaseKernel } from './kernel.js';
import type { Ccsds123Assumptions } from './options.js';
import { missingTables, type Plan, planImage } from './plan.js';
import { Workspace } from './workspace.js';

/** The most samples that one bit of a body can stand for. */
const SAMPLES_PER_BIT = { sample: 1, hybrid: 256, block: 1024 };

const STRAY_BYTES = 'what follows an image is not another image within the limits';

interface Current {
  header: Header;
  plan: Plan;
  /** The offset of its header. */
  start: number;
  firstPlane: number;
  nextStrip: number;
  /** From the first strip on. */
  decoding?: { workspace: Workspace; body: BodyReader; samples: StreamStrip['samples'] };
}

export class Ccsds123Stream implements StreamDecoder {
  lossy = false;
  maxError: number | undefined;
  damage: DamageError | undefined;
  readonly #context: DecoderContext<Ccsds123Assumptions>;
  readonly #input = new Input();
  readonly #images: { shape: ImageShape }[] = [];
  /** Only for a description. */
  readonly #headers: Header[] = [];
  #planes = 0;
  #current: Current | undefined;
  /** Damage in the latest strip, which counts once its good rows are delivered. */
  #pending: DamageError | undefined;

  constructor(context: DecoderContext<Ccsds123Assumptions>) {
    this.#context = context;
  }

  images(wanted: number): { shape: ImageShape }[] | undefined {
    return wanted < this.#images.length || !this.#current ? this.#images : undefined;
  }

  *beginImage(start: number): Reading<void> {
    const context = this.#context;
    const header = yield* readHeader(this.#input, start, context);
    const { shape, options, end } = header;
    checkStreamedSamples('The image', sampleCount(shape), context);
    const assumed = (options.omitTables ?? []).map((name) => [name, context.assumed?.[name]]);
    const plan = planImage(shape, { ...options, ...Object.fromEntries(assumed) });
    // Without this, a few bytes could have a caller allocate for a huge image.
    const isShort = sampleCount(shape) > 8 * ((context.size ?? Infinity) - end) * SAMPLES_PER_BIT[plan.coder];
    if (isShort && !context.salvage && context.wants !== 'description')
      throw cutShort('of the size that its header gives');
    this.#images.push({ shape });
    if (context.wants === 'description') this.#headers.push(header);
    this.#current = { header, plan, start, firstPlane: this.#planes, nextStrip: 0 };
    this.#planes += shape.bands;
    if (plan.limits.length > 0) this.maxError ??= 0;
    if (plan.updateExponent === undefined) this.lossy ||= isLossy(plan);
  }

  *nextStrip(): Reading<StreamStrip | undefined> {
    try {
      while (this.#current) {
        if (this.#pending) throw this.#pending;
        const strip = yield* this.#step(this.#current);
        if (strip) return strip;
      }
    } catch (error) {
      const { salvage, wants } = this.#context;
      if (!(error instanceof DamageError) || !(salvage || wants === 'description')) throw error;
      this.damage = error;
      this.#current = undefined;
    }
    return undefined;
  }

  describe(): ReturnType<StreamDecoder['describe']> {
    return {
      title: 'CCSDS 123.0-B-2 (ccsds123)',
      ...describeHeaders(this.#headers.map(({ options }) => options)),
    };
  }

  *#beginBody({ plan, header }: Current): Reading<Current['decoding']> {
    const missing = missingTables(plan);
    if (missing && this.#context.wants !== 'description') throw missing;
    // A description needs the entropy coder alone. Without its table, it ends at this header.
    if (plan.coder === 'sample' && plan.accumulatorInit === undefined) return undefined;
    const workspace = new Workspace(plan, this.#context);
    const body =
      plan.coder === 'hybrid'
        ? yield* hybridReader(workspace, this.#input, header.end, this.#context)
        : (plan.coder === 'block' ? blockAdaptiveReader : sampleAdaptiveReader)(
            workspace,
            this.#input,
            header.end,
          );
    return { workspace, body, samples: allocateSamples(plan, workspace.levels.length) };
  }

  *#step(current: Current): Reading<StreamStrip | undefined> {
    current.decoding ??= yield* this.#beginBody(current);
    const { plan, header, decoding } = current;
    if (!decoding || current.nextStrip === decoding.workspace.stripCount) {
      this.#current = undefined;
      if (decoding) yield* this.#endImage(current, decoding);
      return undefined;
    }
    const { workspace, body, samples } = decoding;
    const { kernel, levels, stripBands } = workspace;
    const { band, top, rows } = workspace.strip(current.nextStrip);
    const contents = yield* body.read(current.nextStrip++);
    const isDescribing = this.#context.wants === 'description';
    if (contents.rows > 0 && contents.limits.length > 0) {
      contents.limits.forEach((values, index) => {
        const limits = plan.limits[index];
        workspace.setLimits(limits, values);
        if (!isDescribing) return;
        limits.periods.push(values);
        header.options[limits.name] = limits.periods as number[][];
      });
      this.lossy ||= contents.limits.every((values) => values.some(Boolean));
    }
    const height = isDescribing
      ? contents.rows
      : kernel.predictRows(top, contents.rows, contents.rows, band, true);
    if (height < rows) {
      const where = `in row ${top + height}${plan.bands > stripBands ? ` of band ${band + 1}` : ''}`;
      this.#pending =
        contents.isCut && height === contents.rows
          ? cutShort(where)
          : damaged(`it has an impossible value ${where}`);
    }
    if (isDescribing || height === 0) return undefined;
    if (this.maxError !== undefined) this.maxError = Math.max(this.maxError, kernel.largestLimit.value);
    if (plan.signed && !this.#context.givesErrorLimits)
      kernel.addBias(workspace.samplesIn(contents.rows), -biasOf(plan));
    const area = height * plan.width;
    if (height === contents.rows) samples.set(levels.subarray(0, area * stripBands));
    else
      for (let place = 0; place < stripBands; place++)
        samples.set(levels.subarray(place * contents.rows * plan.width).subarray(0, area), place * area);
    return {
      ...header.shape,
      height,
      bands: stripBands,
      top,
      firstPlane: current.firstPlane + band,
      samples: samples.subarray(0, area * stripBands),
    };
  }

  /** Checks the fill, and begins the next image if there is one. */
  *#endImage({ plan, start }: Current, { body, workspace }: NonNullable<Current['decoding']>): Reading<void> {
    const position = yield* body.finish();
    releaseKernel(workspace.kernel);
    if (position === undefined) throw damaged('its last block does not end in zeros');
    const end = start + roundUp(Math.ceil(position / 8) - start, plan.wordSize);
    const offset = Math.floor(position / 8);
    const fill = yield* this.#input.read(offset, end - offset);
    if (fill.length < end - offset) throw cutShort('in its last word');
    if (fill.some((byte, index) => byte & (index ? 255 : 255 >> (position % 8))))
      throw damaged('its last word does not end in zeros');
    if (!(yield* this.#isPadding(end))) yield* this.#beginNextImage(end);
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

  *#beginNextImage(start: number): Reading<void> {
    try {
      yield* this.beginImage(start);
    } catch (error) {
      const { code } = error as RiceletError;
      // Stray bytes are likelier than a second image over the limit, and a salvage must keep the first.
      throw code === 'CORRUPT' || code === 'LIMIT_EXCEEDED' ? damaged(STRAY_BYTES) : error;
    }
  }
}
