// Seroussi and Weinberger, "On Adaptive Strategies for an Extended Family of Golomb-type Codes", section 4.
import { requireInteger } from '../core/errors.js';
import { requireList } from './arguments.js';
import type { IntegerCode } from './code.js';
import { type TwoSidedType, twoSidedCode } from './two-sided.js';

const madeCodes: Record<TwoSidedType, IntegerCode[]> = { I: [], II: [], III: [], IV: [] };

/** The code with index 2^m. */
function familyCode(type: TwoSidedType, m: number): IntegerCode {
  madeCodes[type][m] ??= twoSidedCode(type, 2 ** m);
  return madeCodes[type][m];
}

/** The encoding procedure, after t values with statistics S_t and N_t ≤ t/2 (equations 11 and 12). */
export function chooseCode(t: number, sum: number, negatives: number): IntegerCode {
  const a = sum + t / 2;
  if (a > 4 * t) {
    let m = 2;
    let reach = 8 * t;
    for (; reach < a; reach *= 2) m++;
    return familyCode(4 * a <= 3 * reach ? 'II' : 'III', m);
  }
  const b = sum - t;
  if (12 * b > 63 * t - 112 * negatives) return familyCode('III', 1);
  if (16 * b > 5 * (6 * negatives - t)) return familyCode('II', 1);
  if (3 * b > 8 * (t - 3 * negatives) && b > -negatives) return familyCode('III', 0);
  return familyCode(9 * (sum + b) > 16 * negatives - 4 * t ? 'II' : 'I', 0);
}

/** The coder, and the step by which it learns a value, for callers that count bits and write none. */
export function adaptiveModel(history: ArrayLike<number>): {
  coder: IntegerCode;
  learn(value: number): void;
} {
  let [t, sum, negatives] = [0, 0, 0];
  let code = chooseCode(0, 0, 0);

  const learn = (value: number): number => {
    t++;
    sum += value < 0 ? -value - 1 : value;
    if (value < 0) negatives++;
    code = chooseCode(t, sum, Math.min(negatives, t - negatives));
    return value;
  };
  /** Unless fewer than half of the values so far were negative, x is sent as −(x + 1). */
  const reflect = (value: number): number => (2 * negatives < t ? value : -1 - value);
  const check = (value: number, min = code.min, max = code.max): number =>
    requireInteger('The next value for the adaptive code', value, min, max, 'VALUE_OUT_OF_RANGE');

  for (const value of requireList('The history', history, 0)) learn(check(value, -(2 ** 31), 2 ** 31 - 1));
  const coder: IntegerCode = {
    name: 'adaptive',
    get min() {
      return code.min;
    },
    get max() {
      return code.max;
    },
    length: (value) => code.length(reflect(check(value))),
    encode(writer, value) {
      code.encode(writer, reflect(check(value)));
      learn(value);
    },
    decode: (reader) => learn(reflect(code.decode(reader))),
  };
  return { coder, learn };
}

/**
 * The sequential coder for signed values. `encode` and `decode` learn from each value, so a stream needs
 * a fresh coder at each end. `length`, `min` and `max` describe the next value and change nothing.
 * `history` holds values to learn from beforehand, the same at both ends.
 */
export function adaptiveCode(history: ArrayLike<number> = []): IntegerCode {
  return adaptiveModel(history).coder;
}
