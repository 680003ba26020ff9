// The encoder's choice of a model for each plane. None of this is part of the format.
import { stepped } from './distributions.js';
import { stepsOf } from './fit-distribution.js';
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
import { Sampler, type Spread } from './sampler.js';
import { Sums } from './sums.js';
import { Field, Gain, isAvailable, isCorner, NEAREST_CORNERS, type Term } from './terms.js';
import type { Workspace } from './workspace.js';

/** A plane of more steps than this repays a trial of which corners it needs. */
const MIN_STEPS_FOR_TRIAL = 4000;
/** A corner that saves fewer bits a sample than this is not worth its time. */
const IDLE_BITS = 0.006;
/** The first planes each get a scale. Later ones keep it for this many steps. */
const SCALE_LIFETIME = 3000;

/** How many steps to fit a predictor on: about a sixtieth of a large plane, and more of a small one. */
function visitsFor(steps: number): number {
  return Math.min(Math.max(steps / 10, 16), Math.max(140, steps / 64));
}

function isSamePlace(a: Term, b: Term): boolean {
  return a.dx === b.dx && a.dy === b.dy && a.back === b.back;
}

export class ModelFitter {
  readonly #space: Workspace;
  readonly #terms: Terms;
  readonly #sums: Sums;
  readonly #sampler: Sampler;
  #earlier = INITIAL_MODEL;
  #stepsSinceScale = 0;

  constructor(space: Workspace, terms: Terms) {
    this.#space = space;
    this.#terms = terms;
    this.#sums = new Sums(space);
    this.#sampler = new Sampler(this.#sums, terms.scale);
  }

  /** Fits the plane whose samples the workspace holds, and makes the model the kernel's. */
  fit(): PlaneModel {
    const { kernel, excerpts, steps, plane } = this.#space;
    kernel.setTypicalError(typicalError(this.#earlier.typical));
    if (excerpts > 0) kernel.describeExcerpts(excerpts);
    else kernel.describePlane();
    const model = this.#fitPredictor();
    this.#stepsSinceScale += steps;
    if (plane < 3 || this.#stepsSinceScale > SCALE_LIFETIME) {
      this.#stepsSinceScale = 0;
      applyModel(this.#sums, this.#terms, model, this.#earlier);
      const used = this.#available(this.#terms.scale);
      if (this.#sampler.fitScale(used)) model.scale = this.#solve(this.#terms.scale, used, model.typical);
    }
    applyModel(this.#sums, this.#terms, model, this.#earlier);
    this.#earlier = model;
    return model;
  }

  #fitPredictor(): PlaneModel {
    const { kernel, steps, records, plane } = this.#space;
    const { scale, typical: earlierTypical } = this.#earlier;
    // Only the first plane's fit leans much on this.
    const roughness = kernel.typicalRoughness(records, Math.floor(records / (plane > 0 ? 24 : 150)) | 1);
    const pivot = Math.min(MAX_PIVOT, stepsOf(0.7 * roughness, 2));
    // After the first plane, errors follow those of the plane before and not the gradients.
    const spread: Spread =
      plane === 0
        ? { constant: 0.05 * roughness, earlierTrend: 0, trend: 0.15, roughness: 0.05, outlier: 0.25 }
        : {
            constant: 0.2 * typicalError(earlierTypical),
            earlierTrend: 1,
            trend: 0,
            roughness: 0.035,
            outlier: 0.04,
          };
    let used = this.#available(this.#terms.predictor);
    if (steps > MIN_STEPS_FOR_TRIAL) used = this.#withoutIdleCorners(used, spread);
    this.#sampler.fitPredictor(used, stepped(pivot, 2), spread, visitsFor(steps));
    // In quarters of a folded residual, whose mean is about 1.6 standard deviations.
    const typical = Math.min(MAX_TYPICAL, stepsOf(4 * 1.6 * this.#sampler.factor.typicalError, 4));
    return { typical, pivot, scale, predictor: this.#solve(this.#terms.predictor, used, typical) };
  }

  /** Each corner costs time on both sides, so a trial finds those that are worth it. */
  #withoutIdleCorners(terms: Term[], spread: Spread): Term[] {
    const { factor } = this.#sampler;
    const plain = terms.filter(({ gain }) => gain === Gain.one);
    this.#sampler.fitPredictor(plain, 1, spread, Math.min(400, this.#space.steps / 36));
    const further = plain
      .flatMap((term, index) =>
        term.field === Field.across
          ? { term, saved: factor.savedBits(index + 1) + factor.savedBits(index + 2) }
          : [],
      )
      .slice(NEAREST_CORNERS)
      .sort((a, b) => a.saved - b.saved);
    let kept = terms;
    for (const { term: idle, saved } of further) {
      if (saved > IDLE_BITS) break;
      kept = kept.filter((term) => !(isCorner(term) && isSamePlace(term, idle)));
    }
    return kept;
  }

  #available(terms: Term[]): Term[] {
    return terms.filter((term) => isAvailable(term, this.#space.plane));
  }

  /** Rounds the last fit, and gives the terms that were not `used` a weight of 0. */
  #solve(terms: Term[], used: Term[], typical: number): Weights {
    const units = unitsOf(used, typical, this.#earlier.typical, this.#space.span);
    const { precision, values } = this.#sampler.factor.solve(used, units, maxPrecision(this.#space));
    let next = 0;
    return {
      precision,
      values: [values[0], ...terms.map((term) => (term === used[next] ? values[++next] : 0))],
    };
  }
}
