// Gathers normal equations from a sample of the plane, and factorises them.
import { Factor, MATRIX_LENGTH, MATRIX_SIDE } from './least-squares.js';
import type { Sums } from './sums.js';
import { Gain, type Term } from './terms.js';
import { EXCERPT_STEPS } from './workspace.js';

/** The start of each excerpt only leads up to the rest, as in assembly/predictive/describing.ts. */
const USABLE_SHARE = 1 - 18 / EXCERPT_STEPS;
/** With fewer steps than this, too much of a plane is edge to leave it out. */
const MIN_STEPS_WITHOUT_EDGES = 1000;

/** The scale is fitted on runs of steps, of which the first half only let the trend settle. */
const RUN_STEPS = 24;
const RUNS = 16;
const MIN_SCALE_SAMPLES = 200;
/** An error of more than the expected one over this counts for less. */
const SCALE_OUTLIER_SHARE = 0.3;

/** Weights of the guess at the size of a sample's error, by whose inverse the sample is weighed. */
export interface Spread {
  constant: number;
  earlierTrend: number;
  trend: number;
  roughness: number;
  /** The guess is at least this share of the size of the sample's own corner. */
  outlier: number;
}

export class Sampler {
  /** Holds the last fit. */
  readonly factor = new Factor();
  readonly #sums: Sums;
  readonly #scaleTerms: Term[];
  readonly #matrix: Float64Array;

  constructor(sums: Sums, scaleTerms: Term[]) {
    const { kernel } = sums.space;
    this.#sums = sums;
    this.#scaleTerms = scaleTerms;
    this.#matrix = new Float64Array(kernel.memory.buffer, kernel.products(), MATRIX_LENGTH);
  }

  /** Fits a predictor's terms to about `visits` steps. */
  fitPredictor(terms: Term[], pivot: number, spread: Spread, visits: number): void {
    const { kernel, steps, records, excerpts } = this.#sums.space;
    const usable = excerpts > 0 ? USABLE_SHARE * records : records;
    // An odd stride meets every phase of a mosaic.
    const stride = Math.floor(usable / visits) | 1;
    const quiet = terms.filter(({ gain }) => gain === Gain.quietness).length / 2;
    const accumulate = (isInnerOnly: boolean): number =>
      kernel.accumulate(0, records, stride, false, quiet, isInnerOnly, spread.outlier);
    this.#begin(terms, pivot, spread);
    // Errors at an edge can dwarf all others, as in a mosaic, so edges count only where little else does.
    let samples = steps > MIN_STEPS_WITHOUT_EDGES ? accumulate(true) : 0;
    if (samples < 3 * visits) samples += accumulate(false);
    this.factor.factorise(this.#matrix, terms.length + 1, samples, (stride * steps) / usable);
  }

  /** Fits the scale's terms to the errors of the kernel's predictor. Returns whether there were enough. */
  fitScale(terms: Term[]): boolean {
    const { kernel, steps, records, excerpts } = this.#sums.space;
    const spacing =
      excerpts > 0 ? EXCERPT_STEPS : Math.max(RUN_STEPS, Math.floor(steps / Math.max(RUNS, steps / 500)));
    for (let end = spacing; end <= records; end += spacing) kernel.measureErrors(end - RUN_STEPS, end);
    // The kernel adds the last two terms, the roughness and the level.
    this.#begin(terms.slice(0, -2), 1, {
      constant: 0,
      earlierTrend: 0,
      trend: 0.5,
      roughness: 0,
      outlier: 0,
    });
    let samples = 0;
    for (let end = spacing; end <= records; end += spacing) {
      samples += kernel.accumulate(end - RUN_STEPS / 2, end, 1, true, 0, false, SCALE_OUTLIER_SHARE);
    }
    this.factor.factorise(
      this.#matrix,
      terms.length + 1,
      samples,
      (2 * spacing * steps) / records / RUN_STEPS,
    );
    return samples >= MIN_SCALE_SAMPLES;
  }

  #begin(terms: Term[], pivot: number, { constant, earlierTrend, trend, roughness }: Spread): void {
    this.#sums.setScale(this.#scaleTerms, [
      constant,
      earlierTrend,
      0,
      0,
      0,
      0,
      trend,
      0,
      trend,
      roughness,
      0,
    ]);
    this.#sums.setPredictor(terms, [], pivot);
    // The constant, the target and the scale's two last terms have rows too.
    this.#matrix.fill(0, 0, (terms.length + 4) * MATRIX_SIDE);
  }
}
