// Decodes the body of one image, a strip at a time.
import type { DamageError } from '../../core/errors.js';
import { allocateSamples, biasOf, type SampleArray } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import type { DecoderContext } from '../format.js';
import { type BodyReader, blockAdaptiveReader, sampleAdaptiveReader } from './body-readers.js';
import { hybridReader } from './hybrid-reader.js';
import { cutShort, damaged, type Input } from './input.js';
import type { Plan } from './plan.js';
import { type Strip, Workspace } from './workspace.js';

const READERS = { sample: sampleAdaptiveReader, hybrid: hybridReader, block: blockAdaptiveReader };

export interface DecodedStrip extends Strip {
  /** Valid until the next strip. A description has none. */
  samples: SampleArray;
  /** The error limits that came before its rows. */
  limits: number[][];
  /** Why it has fewer rows than it should. */
  damage?: DamageError;
}

export class ImageDecoder {
  readonly workspace: Workspace;
  readonly #context: DecoderContext;
  readonly #samples: SampleArray;
  #body!: BodyReader;
  #next = 0;

  /** A description needs the entropy coder alone. */
  constructor(plan: Plan, context: DecoderContext) {
    const isDescribing = context.wants === 'description';
    this.workspace = new Workspace(isDescribing ? { ...plan, predictionBands: 0 } : plan, context);
    this.#context = context;
    this.#samples = allocateSamples(plan, isDescribing ? 0 : this.workspace.levels.length);
  }

  *begin(input: Input, offset: number): Reading<void> {
    this.#body = yield* READERS[this.workspace.plan.coder](this.workspace, input, offset, this.#context);
  }

  *nextStrip(): Reading<DecodedStrip | undefined> {
    const { workspace } = this;
    const { plan, kernel, levels, stripBands } = workspace;
    if (this.#next === workspace.stripCount) return undefined;
    const { band, top, rows: wanted } = workspace.strip(this.#next);
    const { limits, rows: read, isCut } = yield* this.#body.read(this.#next++);
    limits.forEach((values, index) => {
      workspace.setLimits(plan.limits[index], values);
    });
    const hasSamples = this.#samples.length > 0;
    const rows = hasSamples ? kernel.predictRows(top, read, band, true) : read;
    if (plan.signed && !this.#context.givesErrorLimits)
      kernel.addBias(workspace.samplesIn(read), -biasOf(plan));
    const area = rows * plan.width;
    for (let place = 0; place < stripBands && hasSamples; place++) {
      const start = place * read * plan.width;
      this.#samples.set(levels.subarray(start, start + area), place * area);
    }
    const strip = { band, top, rows, limits, samples: this.#samples.subarray(0, area * stripBands) };
    if (rows === wanted) return strip;
    const where = `in row ${top + rows}${plan.bands > stripBands ? ` of band ${band + 1}` : ''}`;
    return {
      ...strip,
      damage: isCut && rows === read ? cutShort(where) : damaged(`it has an impossible value ${where}`),
    };
  }

  /** The position in bits after the last codeword. */
  finish(): Reading<number> {
    return this.#body.finish();
  }
}
