// Solves normal equations for weights that are cheap to store.
import { maxWeight, type Weights } from './plane-model.js';
import type { Term } from './terms.js';

/** As in assembly/predictive/products.ts. */
export const MATRIX_SIDE = 64;
export const MATRIX_LENGTH = MATRIX_SIDE * MATRIX_SIDE;

/** Added to each variable's square, as a share of it, to outweigh the rounding of the products. */
const RIDGE = 1e-6;
/** What a squared error costs, over the variance: half of log2(e). */
const BITS_PER_SQUARE = 0.72;
/** A weight that saves fewer bits than this is dropped, which also saves time. */
const WEIGHT_BITS = 4;

/** Cholesky's factor of the products of `size` variables and, in one more row, their target. */
export class Factor {
  readonly #lower = new Float64Array(MATRIX_LENGTH);
  #size = 0;
  #samples = 0;
  #stride = 1;
  /** The weighed sum of squared errors of the best fit. */
  #residual = 0;

  /** Each of the `samples` that were measured stands for `stride` of the plane's. */
  factorise(matrix: Float64Array, size: number, samples: number, stride: number): void {
    const lower = this.#lower;
    this.#size = size;
    this.#samples = samples;
    this.#stride = stride;
    for (let row = 0; row <= size; row++) {
      const start = row * MATRIX_SIDE;
      const square = matrix[start + row];
      let diagonal = square * (1 + RIDGE);
      for (let column = 0; column < row; column++) {
        const other = column * MATRIX_SIDE;
        let sum = matrix[start + column];
        for (let index = 0; index < column; index++) sum -= lower[start + index] * lower[other + index];
        sum = lower[other + column] > 0 ? sum / lower[other + column] : 0;
        lower[start + column] = sum;
        diagonal -= sum * sum;
      }
      // A variable that tells nothing new gets a column of zeros, and so a weight of 0.
      lower[start + row] = diagonal > (square * RIDGE) / 2 ? Math.sqrt(diagonal) : 0;
      this.#residual = Math.max(diagonal, square * RIDGE, 1e-20);
    }
  }

  /** The error's size, as the weighing sees it. The first variable is the constant 1. */
  get typicalError(): number {
    return this.#lower[0] > 0 ? Math.sqrt(this.#residual) / this.#lower[0] : 0;
  }

  /** The bits a sample that a variable saves, given those before it. */
  savedBits(index: number): number {
    const projection = this.#lower[this.#size * MATRIX_SIDE + index];
    return BITS_PER_SQUARE * ((projection * projection) / this.#residual - 1 / (this.#samples + 1));
  }

  /** Rounds the weights from last to first, each making up for the rounding of those after it. */
  solve(terms: Term[], units: number[], maxPrecision: number): Weights {
    const lower = this.#lower;
    const size = this.#size;
    const stride = this.#stride;
    const bitsPerSquare = (BITS_PER_SQUARE * stride * Math.max(0, this.#samples - size)) / this.#residual;
    let sensitivity = 0;
    for (let index = 0; index < size; index++) {
      const scaled = lower[index * (MATRIX_SIDE + 1)] * units[index];
      sensitivity += scaled * scaled;
    }
    // A bit more for each weight pays while it saves more than that in rounding error.
    let precision = 0;
    for (
      let loss = (sensitivity * bitsPerSquare) / 12;
      0.75 * loss > size && precision < maxPrecision;
      loss /= 4
    )
      precision++;
    const values = new Array<number>(size).fill(0);
    const real = new Array<number>(size).fill(0);
    for (let index = size - 1; index >= 0; index--) {
      let sum = lower[size * MATRIX_SIDE + index];
      for (let later = index + 1; later < size; later++)
        sum -= lower[later * MATRIX_SIDE + index] * real[later];
      if (sum * sum * bitsPerSquare < WEIGHT_BITS * Math.sqrt(stride)) continue;
      const most = maxWeight(terms[index - 1], precision);
      const step = units[index] / (1 << precision);
      values[index] = Math.max(
        -most,
        Math.min(most, Math.round(sum / lower[index * (MATRIX_SIDE + 1)] / step)),
      );
      real[index] = values[index] * step;
    }
    return { precision, values };
  }
}
