// Section 4, equation by equation, in integers of any size. The kernel is held equal to this.
import { type SampleArray, sampleRange } from '../../core/image.js';
import { listOf, ofBand } from './lists.js';
import type { Plan } from './plan.js';

/** Each is in the order of `Image.samples`. */
export interface Prediction {
  /** δ, the mapped quantizer indices. */
  indices: number[];
  /** s′, which a decoder gives. */
  centres: number[];
  /** m. */
  limits: number[];
}

const abs = (value: bigint): bigint => (value < 0n ? -value : value);
const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const clip = (value: bigint, least: bigint, most: bigint): bigint =>
  value < least ? least : min(value, most);
const sign = (value: bigint): bigint => clip(value, -1n, 1n);

/** Equation 55. */
function mapIndex(index: bigint, theta: bigint, doubled: bigint): bigint {
  if (abs(index) > theta) return abs(index) + theta;
  return (doubled & 1n ? -index : index) >= 0n ? 2n * abs(index) : 2n * abs(index) - 1n;
}

class ReadablePredictor {
  readonly #plan: Plan;
  readonly #least: bigint;
  readonly #most: bigint;
  readonly #middle: bigint;
  readonly #omega: bigint;
  /** s″ of each band. */
  readonly #representatives: bigint[][] = [];

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#least = BigInt(sampleRange(plan).min);
    this.#most = BigInt(sampleRange(plan).max);
    this.#middle = (this.#least + this.#most + 1n) / 2n;
    this.#omega = BigInt(plan.weightResolution);
  }

  *band(z: number, samples: SampleArray): Generator<bigint[]> {
    const { predictionBands, width } = this.#plan;
    const first = BigInt(samples[0]);
    // Equations 38 and 56 for t = 0.
    const expected = z > 0 && predictionBands > 0 ? this.#representatives[z - 1][0] : this.#middle;
    yield [mapIndex(first - expected, min(expected - this.#least, this.#most - expected), 0n), first, 0n];
    this.#representatives[z] = [first];
    let weights = this.#initialWeights(z);
    for (let t = 1; t < samples.length; t++) {
      const [y, x] = [Math.floor(t / width), t % width];
      const differences = this.#differences(z, y, x);
      const precise = this.#predict(weights, differences, this.#localSum(z, y, x));
      const doubled = precise >> (this.#omega + 1n);
      const predicted = doubled >> 1n;
      // Equations 40, 41, 48 and 56.
      const limit = this.#errorLimit(z, y, predicted);
      const step = 2n * limit + 1n;
      const residual = BigInt(samples[t]) - predicted;
      const index = sign(residual) * ((abs(residual) + limit) / step);
      const centre = clip(predicted + index * step, this.#least, this.#most);
      const theta = min((predicted - this.#least + limit) / step, (this.#most - predicted + limit) / step);
      yield [mapIndex(index, theta, doubled), centre, limit];
      this.#representatives[z][t] = this.#representative(z, centre, sign(index) * limit, precise);
      weights = this.#update(z, t, weights, differences, 2n * centre - doubled);
    }
  }

  #at(z: number, y: number, x: number): bigint {
    return this.#representatives[z][y * this.#plan.width + x];
  }

  /** Equations 20 to 23. */
  #localSum(z: number, y: number, x: number): bigint {
    const { localSum, width } = this.#plan;
    const isWide = localSum.startsWith('wide');
    if (y === 0)
      return 4n * (isWide ? this.#at(z, 0, x - 1) : z > 0 ? this.#at(z - 1, 0, x - 1) : this.#middle);
    const [northWest, north, northEast] = [x - 1, x, x + 1].map((column) => this.#at(z, y - 1, column));
    if (localSum.endsWith('column')) return 4n * north;
    if (x === 0) return 2n * (north + northEast);
    if (isWide) return this.#at(z, y, x - 1) + northWest + north + (x === width - 1 ? north : northEast);
    return x === width - 1 ? 2n * (northWest + north) : northWest + 2n * north + northEast;
  }

  /** Equations 24 to 29. */
  #differences(z: number, y: number, x: number): bigint[] {
    const less = (band: number, value: bigint): bigint => 4n * value - this.#localSum(band, y, x);
    const central = listOf(Math.min(z, this.#plan.predictionBands), (i) =>
      less(z - 1 - i, this.#at(z - 1 - i, y, x)),
    );
    if (this.#plan.predictionMode === 'reduced') return central;
    if (y === 0) return [0n, 0n, 0n, ...central];
    const north = this.#at(z, y - 1, x);
    const around = x > 0 ? [north, this.#at(z, y, x - 1), this.#at(z, y - 1, x - 1)] : [north, north, north];
    return [...around.map((value) => less(z, value)), ...central];
  }

  /** Equations 33 to 35. */
  #initialWeights(z: number): bigint[] {
    const { weightInit, weightInitResolution, predictionBands, predictionMode } = this.#plan;
    const spare = this.#omega + 3n - BigInt(weightInitResolution);
    if (weightInit)
      return weightInit[z].map(
        (value) => (BigInt(value) << spare) + (spare ? (1n << (spare - 1n)) - 1n : 0n),
      );
    const spectral = listOf(Math.min(z, predictionBands), (i) => (7n << this.#omega) >> BigInt(3 * (i + 1)));
    return predictionMode === 'full' ? [0n, 0n, 0n, ...spectral] : spectral;
  }

  /** Equations 36 and 37. */
  #predict(weights: bigint[], differences: bigint[], sum: bigint): bigint {
    const omega = this.#omega;
    const product = weights.reduce((total, weight, i) => total + weight * differences[i], 0n);
    const wrapped = BigInt.asIntN(this.#plan.registerSize, product + ((sum - 4n * this.#middle) << omega));
    return clip(
      wrapped + (this.#middle << (omega + 2n)) + (2n << omega),
      this.#least << (omega + 2n),
      (this.#most << (omega + 2n)) + (2n << omega),
    );
  }

  /** Equations 42 to 45. */
  #errorLimit(z: number, y: number, predicted: bigint): bigint {
    const { limits, updateExponent = 16, bitDepth } = this.#plan;
    const bounds = limits.map(({ name, periods }) => {
      const limit = BigInt(ofBand(periods[y >> updateExponent] ?? periods[0], z));
      return name === 'maxError' ? limit : (limit * abs(predicted)) >> BigInt(bitDepth);
    });
    return bounds.length > 0 ? bounds.reduce(min) : 0n;
  }

  /** Equations 46 and 47. `pull` is sgn(q)·m. */
  #representative(z: number, centre: bigint, pull: bigint, precise: bigint): bigint {
    const omega = this.#omega;
    const theta = BigInt(this.#plan.representativeResolution);
    const damping = BigInt(ofBand(this.#plan.damping, z));
    const offset = BigInt(ofBand(this.#plan.representativeOffset, z));
    const pulled = (centre << omega) - ((pull * offset) << (omega - theta));
    const blend = 4n * ((1n << theta) - damping) * pulled + damping * precise - (damping << (omega + 1n));
    return ((blend >> (omega + theta + 1n)) + 1n) >> 1n;
  }

  /** Equations 50 to 54. A right shift by a negative count is a left shift. */
  #update(z: number, t: number, weights: bigint[], differences: bigint[], error: bigint): bigint[] {
    const { width, weightInterval, weightExponentMin: least, weightExponentMax: most, ...plan } = this.#plan;
    const stage = Math.max(least, Math.min(most, least + Math.floor((t - width) / weightInterval)));
    const rho = stage + plan.bitDepth - plan.weightResolution;
    const heaviest = 4n << this.#omega;
    return weights.map((weight, i) => {
      const place = plan.predictionMode === 'full' ? Math.max(0, i - 2) : i;
      const exponent = BigInt(rho + (plan.weightExponentOffsets?.[z][place] ?? 0));
      const step = (((error < 0n ? -differences[i] : differences[i]) >> exponent) + 1n) >> 1n;
      return clip(weight + step, -heaviest, heaviest - 1n);
    });
  }
}

export function predictReadably(samples: SampleArray, plan: Plan): Prediction {
  const predictor = new ReadablePredictor(plan);
  const area = plan.width * plan.height;
  const all = listOf(plan.bands, (z) => [
    ...predictor.band(z, samples.subarray(z * area, (z + 1) * area)),
  ]).flat();
  const [indices, centres, limits] = listOf(3, (part) => all.map((each) => Number(each[part])));
  return { indices, centres, limits };
}
