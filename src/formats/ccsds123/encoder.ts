// Several images are written one after another, each with its header.
import { RiceletError } from '../../core/errors.js';
import { biasOf, checkSampleRange, describeShape, type SampleArray } from '../../core/image.js';
import { listed, option } from '../../core/wording.js';
import type { Encoder, EncoderContext, ImageEncoder, ImageHead, Pieces } from '../format.js';
import { bodyWriter } from './body-writers.js';
import { limitValues, writeHeader } from './header-writer.js';
import { kernels } from './kernel.js';
import { isLossy, MAX_SIDE, type Options, type Plan, planImage, requireTables } from './plan.js';
import { Workspace } from './workspace.js';

function imageEncoder(plan: Plan, context: EncoderContext): ImageEncoder {
  const { width, height, bands, bitDepth, wordSize } = plan;
  const header = writeHeader(plan);
  const workspace = new Workspace(plan, context);
  const { kernel, levels, stripBands, stripRows } = workspace;
  const body = bodyWriter(workspace);
  const order = plan.groupBands ? 'rows' : 'bands';
  let length = 0;

  function* encode(first: number, samples: SampleArray, band: number): Pieces {
    const checkRange = (): void =>
      checkSampleRange(plan, samples, first, order === 'rows' ? undefined : band);
    // At 32 bits the kernel cannot tell a negative sample from a large one.
    const isSignedArray = /^I/.test(samples[Symbol.toStringTag]);
    if (isSignedArray !== plan.signed && (bitDepth === 32 || samples.BYTES_PER_ELEMENT === 4)) checkRange();
    if (first === 0 && band === 0) yield header;
    const area = samples.length / stripBands;
    const end = first + area / width;
    for (let top = first, rows = 0; top < end; top += rows) {
      rows = Math.min(end - top, stripRows - (top % stripRows));
      for (let place = 0; place < stripBands; place++) {
        const start = place * area + (top - first) * width;
        levels.set(samples.subarray(start, start + rows * width), place * rows * width);
      }
      if (kernel.addBias(workspace.samplesIn(rows), biasOf(plan)) >>> 0 >= 2 ** bitDepth) checkRange();
      for (const limits of workspace.limitsBefore(top)) {
        const values = limitValues(limits, top >> (plan.updateExponent as number), bands);
        workspace.setLimits(limits, values);
        yield* body.limits(values, limits.depth);
      }
      kernel.predictRows(top, rows, band, false);
      yield* body.strip({ band, top, rows });
    }
    if (end < height || band + stripBands < bands) return;
    yield* body.finish();
    kernels.release(kernel);
    yield new Uint8Array((wordSize - (length % wordSize)) % wordSize);
  }

  return {
    stripRows: 1,
    order,
    *push(top, samples, band = 0) {
      for (const piece of encode(top, samples, band)) {
        length += piece.length;
        if (piece.length > 0) yield piece;
      }
    },
  };
}

export class Ccsds123Encoder implements Encoder {
  lossy = false;
  readonly #options: Options;
  readonly #context: EncoderContext;
  #images = 0;

  constructor(options: Options, context: EncoderContext) {
    this.#options = options;
    this.#context = context;
  }

  beginImage({ shape }: ImageHead): ImageEncoder {
    if (Math.max(shape.width, shape.height, shape.bands) > MAX_SIDE) {
      throw new RiceletError(
        'CANNOT_HOLD',
        `CCSDS 123 holds at most ${MAX_SIDE} columns, rows and bands, and the image is ${describeShape(shape)}. Cut it up, or write .rlt.`,
      );
    }
    const plan = planImage(shape, this.#options);
    if (this.#images++ > 0 && plan.coder === 'hybrid') {
      throw new RiceletError(
        'CANNOT_HOLD',
        `A hybrid-coded image is read from its end, so no other image can follow it. Choose another ${option('coder')}.`,
      );
    }
    const unsaid = plan.limits.filter(({ periods }) => periods.length === 0).map(({ name }) => option(name));
    if (unsaid.length > 0) {
      throw new RiceletError(
        'MISSING_PARAMETERS',
        `The error limits are not given, and where they are updated no header has them. Give ${listed(unsaid)}; info lists those of a stream.`,
      );
    }
    requireTables(plan);
    this.lossy ||= isLossy(plan.limits.map(({ periods }) => periods.flat()));
    return imageEncoder(plan, this.#context);
  }

  addTrailer(): Pieces {
    return [];
  }

  finish(): Pieces {
    return [];
  }
}
