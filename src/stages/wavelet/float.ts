// The floating-point 9/7 wavelet of CCSDS 122.0-B-2, 3.3.1 and 3.4.1.
import { decompose, recompose } from './levels.js';

export interface FloatPlane {
  width: number;
  height: number;
  values: Float64Array;
}

// Table 3-2, from the centre tap outward. Table 3-3 is the same with every other sign changed.
const LOW_PASS = [0.852698679009, 0.377402855613, -0.110624404418, -0.02384946502, 0.037828455507];
const HIGH_PASS = [-0.788485616406, 0.418092273222, 0.040689417609, -0.064538882629, 0];

// Equation 8, on the two halves interleaved: an even sample is centred on a C, an odd one on a D.
const EVEN_SYNTHESIS = LOW_PASS.map((low, n) => (n % 2 === 0 ? -HIGH_PASS[n] : low));
const ODD_SYNTHESIS = LOW_PASS.map((low, n) => (n % 2 === 0 ? -low : HIGH_PASS[n]));

/** For the kernel: the taps of even places, then those of odd ones. */
export const FLOAT_TAPS = { forward: [LOW_PASS, HIGH_PASS], inverse: [EVEN_SYNTHESIS, ODD_SYNTHESIS] };

/** Equations 4 and 9. A salvaged line can be so short that it is mirrored more than once. */
function mirror(index: number, last: number): number {
  return index >= 0 && index <= last ? index : last - Math.abs(last - (Math.abs(index) % (2 * last)));
}

/** A symmetric filter centred on `centre`. */
function filter(signal: Float64Array, centre: number, taps: number[]): number {
  const last = signal.length - 1;
  let sum = taps[0] * signal[centre];
  for (let n = 1; n <= 4; n++)
    sum += taps[n] * (signal[mirror(centre - n, last)] + signal[mirror(centre + n, last)]);
  return sum;
}

/** Equation 3. */
function forwardLine(signal: Float64Array, coefficients: Float64Array): void {
  const half = signal.length >> 1;
  for (let j = 0; j < half; j++) {
    coefficients[j] = filter(signal, 2 * j, LOW_PASS);
    coefficients[half + j] = filter(signal, 2 * j + 1, HIGH_PASS);
  }
}

/** Equation 8. It uses `coefficients` as scratch. */
function inverseLine(coefficients: Float64Array, signal: Float64Array): void {
  const half = signal.length >> 1;
  for (let j = 0; j < half; j++) {
    signal[2 * j] = coefficients[j];
    signal[2 * j + 1] = coefficients[half + j];
  }
  coefficients.set(signal);
  for (let i = 0; i < signal.length; i++)
    signal[i] = filter(coefficients, i, i % 2 === 0 ? EVEN_SYNTHESIS : ODD_SYNTHESIS);
}

/** In place. */
export function forwardFloatWavelet(plane: FloatPlane): void {
  decompose(plane, forwardLine);
}

/** With `keptLevels` of n, the top left corner is LLn, which is 2^n times as bright as the image. */
export function inverseFloatWavelet(plane: FloatPlane, keptLevels = 0): void {
  recompose(plane, inverseLine, keptLevels);
}
