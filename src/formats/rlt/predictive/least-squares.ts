// Solves normal equations for weights that are cheap to store.
import { MAX_PRECISION, MAX_WEIGHT, type Weights } from './plane-model.js';

/** As in assembly/predictive/fitting.ts. */
export const MATRIX_SIDE = 48;
export const MATRIX_LENGTH = MATRIX_SIDE * MATRIX_SIDE;

/** A weight that saves fewer bits than this is dropped, which also saves time. */
const WEIGHT_BITS = 4;

/** Cholesky's factor of the products of `size` variables and, in one more row, their target. */
export class Factor {
  readonly #lower = new Float64Array(MATRIX_LENGTH);
  #size = 0;
  #samples = 0;
  /** The weighed sum of squared errors of the best fit. */
  #residual = 0;

  factorise(matrix: Float64Array, size: number): void {
    const lower = this.#lower;
    this.#size = size;
    this.#samples = matrix[MATRIX_LENGTH - 1];
    for (let row = 0; row <= size; row++) {
      const start = row * MATRIX_SIDE;
      // The ridge keeps a singular fit solvable, and outweighs the rounding of the products.
      let diagonal = matrix[start + row] * (1 + 1e-6) + 1e-20;
      for (let column = 0; column < row; column++) {
        const other = column * MATRIX_SIDE;
        let sum = matrix[start + column];
        for (let index = 0; index < column; index++) sum -= lower[start + index] * lower[other + index];
        sum /= lower[other + column];
        lower[start + column] = sum;
        diagonal -= sum * sum;
      }
      lower[start + row] = Math.sqrt(Math.max(diagonal, matrix[start + row] * 1e-6, 1e-20));
    }
    this.#residual = lower[size * MATRIX_SIDE + size] * lower[size * MATRIX_SIDE + size];
  }

  /** The error's size, as the weighing sees it. The first variable is the constant 1. */
  get typicalError(): number {
    return Math.sqrt(this.#residual) / this.#lower[0];
  }

  /**
   * Rounds the weights from last to first, each making up for the rounding of those after it. `units`
   * is 0 for a weight that must be 0. Each sample that was measured stands for `stride` of them.
   */
  solve(units: number[], stride: number): Weights {
    const lower = this.#lower;
    const size = this.#size;
    const bitsPerSquare = (0.72 * stride * Math.max(0, this.#samples - size)) / this.#residual;
    let sensitivity = 0;
    for (let index = 0; index < size; index++) {
      const scaled = lower[index * (MATRIX_SIDE + 1)] * units[index];
      sensitivity += scaled * scaled;
    }
    // A bit more for each weight pays while it saves more than that in rounding error.
    let precision = 0;
    for (
      let loss = (sensitivity * bitsPerSquare) / 12;
      0.75 * loss > size && precision < MAX_PRECISION;
      loss /= 4
    )
      precision++;
    const values = new Array<number>(size).fill(0);
    const real = new Array<number>(size).fill(0);
    for (let index = size - 1; index >= 0; index--) {
      let sum = lower[size * MATRIX_SIDE + index];
      for (let later = index + 1; later < size; later++)
        sum -= lower[later * MATRIX_SIDE + index] * real[later];
      if (units[index] === 0 || sum * sum * bitsPerSquare < WEIGHT_BITS * Math.sqrt(stride)) continue;
      const step = units[index] / (1 << precision);
      values[index] = Math.max(
        -MAX_WEIGHT,
        Math.min(MAX_WEIGHT, Math.round(sum / lower[index * (MATRIX_SIDE + 1)] / step)),
      );
      real[index] = values[index] * step;
    }
    return { precision, values };
  }
}
