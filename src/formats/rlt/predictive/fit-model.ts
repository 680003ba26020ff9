// The encoder's choice of a model for each plane. None of this is part of the format.
import { stepped } from './distributions.js';
import { stepsOf } from './fit-distribution.js';
import { Factor, MATRIX_LENGTH, MATRIX_SIDE } from './least-squares.js';
import {
  applyModel,
  INITIAL_MODEL,
  MAX_PIVOT,
  MAX_TYPICAL,
  maxPrecision,
  type PlaneModel,
  type Terms,
  typicalError,
  unitsOf,
  type Weights,
} from './plane-model.js';
import { Field, Gain, isAvailable, isCorner, NEAREST_CORNERS, type Term } from './terms.js';
import { EXCERPT_STEPS, type Workspace } from './workspace.js';

/** The scale is fitted on runs of steps. The first of each run only let the trend settle. */
const RUN_STEPS = 24;
const SETTLING_STEPS = 12;

export class ModelFitter {
  readonly #space: Workspace;
  readonly #terms: Terms;
  readonly #factor = new Factor();
  #plane = 0;
  #earlier = INITIAL_MODEL;
  #stepsSinceScale = 0;

  constructor(space: Workspace, terms: Terms) {
    this.#space = space;
    this.#terms = terms;
  }

  /** Fits the plane whose values the workspace holds, and makes the model current. */
  fit(plane: number): PlaneModel {
    const space = this.#space;
    this.#plane = plane;
    space.kernel.setTypicalError(typicalError(this.#earlier.typical));
    if (space.excerpts > 0) space.kernel.describeExcerpts(space.excerpts);
    else space.kernel.describePlane();
    const model = this.#fitPredictor();
    this.#stepsSinceScale += space.steps;
    if (plane < 3 || this.#stepsSinceScale > 2000) {
      this.#stepsSinceScale = 0;
      model.scale = this.#fitScale(model);
    }
    applyModel(space, this.#terms, model, this.#earlier);
    this.#earlier = model;
    return model;
  }

  #fitPredictor(): PlaneModel {
    const space = this.#space;
    const { kernel, steps, records } = space;
    const roughness = kernel.typicalRoughness(records, Math.floor(records / 150) | 1);
    const pivot = Math.min(MAX_PIVOT, stepsOf(roughness * 0.7, 2));
    if (this.#plane === 0) this.#weighBy(0.05 * roughness, 0, 0.15, 0.05);
    else this.#weighBy(0.2 * typicalError(this.#earlier.typical), 1, 0, 0.035);
    let used = this.#terms.predictor.filter((term) => isAvailable(term, this.#plane));
    if (used.length > MATRIX_SIDE - 2 || steps > 4000) used = this.#withoutIdleCorners(used);
    const visits = Math.min(Math.max(steps / 3.5, 36), Math.max(200, steps / 32));
    const stride = this.#factorise(used, pivot, visits);
    const typical = Math.min(MAX_TYPICAL, stepsOf(6.4 * this.#factor.typicalError, 4));
    return {
      typical,
      pivot,
      scale: this.#earlier.scale,
      predictor: this.#solve(this.#terms.predictor, used, typical, stride),
    };
  }

  /** Fits terms to about this many steps, and returns how many steps each stands for. */
  #factorise(terms: Term[], pivot: number, visits: number): number {
    const { kernel, steps, records, excerpts } = this.#space;
    // An odd stride meets every phase of a mosaic. The start of each excerpt is of no use.
    const usable = excerpts > 0 ? 0.72 * records : records;
    const stride = Math.floor(usable / visits) | 1;
    const quiet = terms.filter(({ gain }) => gain === Gain.quietness).length / 2;
    const matrix = this.#emptyMatrix();
    this.#space.setPredictor(terms, [], stepped(pivot, 2));
    const outlierShare = this.#plane === 0 ? 0.25 : 0.04;
    // Errors at an edge can dwarf all others, as in a mosaic, so edges count only where little else does.
    let samples = 0;
    if (steps > 1000) samples = kernel.accumulate(0, records, stride, false, quiet, true, outlierShare);
    if (samples < 3 * visits)
      samples += kernel.accumulate(0, records, stride, false, quiet, false, outlierShare);
    this.#factor.factorise(matrix, terms.length + 1, samples);
    return (stride * steps) / usable;
  }

  /** Each corner costs time on both sides, so a trial finds those that are worth it. */
  #withoutIdleCorners(terms: Term[]): Term[] {
    const plain = terms.filter(({ gain }) => gain === Gain.one);
    this.#factorise(plain, 0, Math.min(500, this.#space.steps / 30));
    const corners = plain.flatMap((term, index) =>
      term.field === Field.across
        ? [{ term, saved: this.#factor.savedBits(index + 1) + this.#factor.savedBits(index + 2) }]
        : [],
    );
    const further = corners.slice(NEAREST_CORNERS).sort((a, b) => b.saved - a.saved);
    const without = (count: number): Term[] => {
      const idle = further.slice(count).map(({ term }) => term);
      return terms.filter(
        (term) =>
          !isCorner(term) ||
          !idle.some(({ dx, dy, back }) => dx === term.dx && dy === term.dy && back === term.back),
      );
    };
    let count = further.filter(({ saved }) => saved > 0.002).length;
    while (without(count).length > MATRIX_SIDE - 2) count--;
    return without(count);
  }

  #fitScale(model: PlaneModel): Weights {
    const space = this.#space;
    const { kernel, steps, records, excerpts } = space;
    const terms = this.#terms.scale;
    const runs = Math.max(16, steps / 500);
    const spacing = excerpts > 0 ? EXCERPT_STEPS : Math.max(RUN_STEPS, Math.floor(steps / runs));
    applyModel(space, this.#terms, model, this.#earlier);
    for (let end = spacing; end <= records; end += spacing) kernel.measureErrors(end - RUN_STEPS, end);
    this.#weighBy(0, 0, 0.5, 0);
    space.setPredictor(terms.slice(0, -2), [], 1);
    const matrix = this.#emptyMatrix();
    let samples = 0;
    for (let end = spacing; end <= records; end += spacing) {
      samples += kernel.accumulate(end - RUN_STEPS + SETTLING_STEPS, end, 1, true, 0, false, 0.3);
    }
    if (samples < 200) return model.scale;
    const used = terms.filter((term) => isAvailable(term, this.#plane));
    this.#factor.factorise(matrix, used.length + 1, samples);
    return this.#solve(
      terms,
      used,
      model.typical,
      (spacing * steps) / records / (RUN_STEPS - SETTLING_STEPS),
    );
  }

  /** Sets the guess at the size of a sample's error, by whose inverse it is weighed. */
  #weighBy(constant: number, earlierTrend: number, trend: number, roughness: number): void {
    this.#space.setScale(this.#terms.scale, [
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
  }

  #emptyMatrix(): Float64Array {
    const { kernel } = this.#space;
    return new Float64Array(kernel.memory.buffer, kernel.products(), MATRIX_LENGTH).fill(0);
  }

  /** Gives the terms that were not `used` a weight of 0. */
  #solve(terms: Term[], used: Term[], typical: number, stride: number): Weights {
    const units = unitsOf(used, typical, this.#earlier.typical, this.#space.span);
    const { precision, values } = this.#factor.solve(used, units, stride, maxPrecision(this.#space));
    let next = 0;
    return {
      precision,
      values: [values[0], ...terms.map((term) => (term === used[next] ? values[++next] : 0))],
    };
  }
}
