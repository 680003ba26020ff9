// The encoder's choice of a model for each plane. None of this is part of the format.
import { stepsOf } from './fit-distribution.js';
import { Factor, MATRIX_LENGTH } from './least-squares.js';
import {
  applyModel,
  INITIAL_MODEL,
  MAX_PREDICTORS,
  MAX_TYPICAL,
  type PlaneModel,
  type Terms,
  unitsOf,
  type Weights,
} from './plane-model.js';
import { Field, isAvailable, type Term, term } from './terms.js';
import type { Workspace } from './workspace.js';

export type Effort = 'fast' | 'best';

const BATCH_BYTES = 52 * 512;

/** A guess at the size of a sample's error, by whose inverse it is weighed. */
interface Spread {
  terms: Term[];
  weights: number[];
}

export class ModelFitter {
  readonly #space: Workspace;
  readonly #terms: Terms;
  readonly #effort: Effort;
  readonly #batchesAt: number;
  readonly #matricesAt: number;
  readonly #costsAt: number;
  readonly #factor = new Factor();
  #plane = 0;
  #earlier = INITIAL_MODEL;
  #stepsSinceScale = 0;

  constructor(space: Workspace, terms: Terms, effort: Effort) {
    this.#space = space;
    this.#terms = terms;
    this.#effort = effort;
    this.#batchesAt = space.allocate(MAX_PREDICTORS * BATCH_BYTES);
    this.#matricesAt = space.allocate(MAX_PREDICTORS * 8 * MATRIX_LENGTH);
    this.#costsAt = space.allocate(MAX_PREDICTORS * 8 * space.blocks);
  }

  /** Fits the plane whose values the workspace holds, and makes the model current. */
  fit(plane: number): PlaneModel {
    const space = this.#space;
    const { steps, kernel } = space;
    const earlier = this.#earlier;
    this.#plane = plane;
    const best = this.#effort === 'best';
    const count = best ? Math.min(6, Math.floor(Math.sqrt(steps / 400))) : 1;
    const rough: Spread = {
      terms: [
        term(Field.roughness, -1, 0),
        term(Field.roughness, 0, -1),
        term(Field.roughness, 1, -1),
        term(Field.roughness, 0, 0),
        term(Field.trend, 0, 0, 1),
      ],
      weights: plane === 0 ? [0, 0.12, 0.12, 0.12, 0.03, 0] : [0, 0.01, 0.01, 0.01, 0, 1],
    };
    space.bytes(space.choicesAt, space.blocks).fill(0);
    let stride = this.#stride(count > 1 ? 300 : best ? 400 : 200);
    const [matrix] = this.#accumulate(rough, this.#terms.predictor, term(Field.across, 0, 0), 1, stride, 0);
    this.#factor.factorise(matrix, this.#size(this.#terms.predictor));
    const typical = Math.min(MAX_TYPICAL, stepsOf(3.2 * this.#factor.typicalError, 4));
    const model: PlaneModel = {
      typical,
      scale: earlier.scale,
      predictors: [this.#solve(this.#terms.predictor, typical, stride)],
      choices: [],
    };

    this.#stepsSinceScale += steps;
    if (steps >= 64 && (best || plane === 1) && (plane < 3 || this.#stepsSinceScale > 2000)) {
      this.#stepsSinceScale = 0;
      applyModel(space, this.#terms, model, earlier);
      kernel.measureErrors(space.choicesAt);
      const causal: Spread = {
        terms: [
          term(Field.trend, -1, 0),
          term(Field.trend, 1, -1),
          term(Field.trend, 0, -1),
          term(Field.error, 0, 0),
        ],
        weights: [0, 0.3, 0.3, 0.3, 0],
      };
      stride = this.#stride(1000);
      const [scale] = this.#accumulate(causal, this.#terms.scale, term(Field.error, 0, 0), 1, stride, 0);
      this.#factor.factorise(scale, this.#size(this.#terms.scale));
      model.scale = this.#solve(this.#terms.scale, typical, stride);
      if (count > 1) this.#specialise(model, count);
    }
    applyModel(space, this.#terms, model, earlier);
    this.#earlier = model;
    return model;
  }

  /** Replaces the one predictor by several, in turns fitting each to its blocks and choosing for each block. */
  #specialise(model: PlaneModel, count: number): void {
    const space = this.#space;
    const { blocks, kernel } = space;
    const terms = this.#terms.predictor;
    const spread: Spread = {
      terms: [
        term(Field.trend, -1, 0),
        term(Field.trend, 1, -1),
        term(Field.trend, 0, -1),
        term(Field.error, 0, 0),
      ],
      weights: [0, 0.25, 0.25, 0.25, 0.25],
    };
    const costs = new Float32Array(kernel.memory.buffer, this.#costsAt, 2 * blocks * count);
    const choices = space.bytes(space.choicesAt, blocks);
    const costOf = (block: number, predictor: number, of: number): number => {
      const at = 4 * ((block >> 1) * of + predictor) + 2 * (block & 1);
      return costs[at] + costs[at + 1];
    };
    // At first, blocks are grouped by the size of their errors.
    costs.fill(0);
    space.setSum(0, [], [1]);
    kernel.scorePredictors(4, 16, 1, this.#costsAt);
    const sizes = Float32Array.from(choices, (_, block) => costOf(block, 0, 1));
    const sorted = sizes.filter((size) => size > 0).sort();
    for (let block = 0; block < blocks; block++) {
      let choice = 0;
      while (choice < count - 1 && sizes[block] > sorted[Math.floor(((choice + 1) * sorted.length) / count)])
        choice++;
      choices[block] = choice;
    }
    const rounds = 2;
    for (let round = 0; round < rounds; round++) {
      const last = round === rounds - 1;
      const stride = last ? 7 : 17;
      const matrices = this.#accumulate(spread, terms, term(Field.across, 0, 0), count, stride, round);
      model.predictors = matrices.map((matrix) => {
        this.#factor.factorise(matrix, this.#size(terms));
        return this.#solve(terms, model.typical, stride);
      });
      model.choices = choices.slice();
      applyModel(space, this.#terms, model, this.#earlier);
      space.setSum(0, spread.terms, spread.weights);
      costs.fill(0);
      const scoreStride = last ? 4 : 8;
      kernel.scorePredictors(round % scoreStride, scoreStride, count, this.#costsAt);
      const penalty = 3 / scoreStride;
      for (let block = 0; block < blocks; block++) {
        let choice = block < 2 ? 0 : choices[block - 2];
        let least = costOf(block, choice, count) - penalty;
        for (let predictor = 0; predictor < count; predictor++) {
          const cost = costOf(block, predictor, count);
          if (cost < least) [choice, least] = [predictor, cost];
        }
        choices[block] = choice;
      }
    }
    model.choices = choices.slice();
  }

  /** An odd stride, so as to meet every phase of a mosaic, that visits about this many steps. */
  #stride(visits: number): number {
    return Math.floor(this.#space.steps / visits) | 1;
  }

  #size(terms: Term[]): number {
    return 1 + terms.filter((term) => isAvailable(term, this.#plane)).length;
  }

  #accumulate(
    spread: Spread,
    terms: Term[],
    target: Term,
    count: number,
    stride: number,
    first: number,
  ): Float64Array[] {
    const { kernel, choicesAt } = this.#space;
    const matrices = new Float64Array(kernel.memory.buffer, this.#matricesAt, count * MATRIX_LENGTH).fill(0);
    this.#space.setSum(0, spread.terms, spread.weights);
    this.#space.setSum(1, [...terms, target], []);
    kernel.accumulate(first, stride, choicesAt, count, this.#batchesAt, this.#matricesAt);
    return Array.from({ length: count }, (_, index) =>
      matrices.subarray(index * MATRIX_LENGTH, (index + 1) * MATRIX_LENGTH),
    );
  }

  #solve(terms: Term[], typical: number, stride: number): Weights {
    const { least, most } = this.#space.planes;
    const isUsed = (_: number, index: number): boolean =>
      index === 0 || isAvailable(terms[index - 1], this.#plane);
    const units = unitsOf(terms, typical, this.#earlier.typical, most - least);
    const { precision, values } = this.#factor.solve(units.filter(isUsed), stride);
    let next = 0;
    return { precision, values: units.map((unit, index) => (isUsed(unit, index) ? values[next++] : 0)) };
  }
}
