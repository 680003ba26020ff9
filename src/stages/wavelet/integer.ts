// The integer 9/7-M wavelet of CCSDS 122.0-B-2, section 3. All sums wrap modulo 2^32, which
// never happens within the standard's 25 bits and keeps deeper samples reversible.
import { decompose, recompose } from './levels.js';
import type { Plane } from './plane.js';

/** x[2j], mirrored at both ends, which gives the boundary cases of equation 5. */
function evenSample(signal: Int32Array, j: number): number {
  const half = signal.length >> 1;
  if (j >= 0 && j < half) return signal[2 * j];
  if (half === 1) return signal[0];
  return signal[2 * (j < 0 ? -j : 2 * half - 1 - j)];
}

/** ⌊9/16·near − 1/16·far + 1/2⌋ of equation 5, in two shifts so that it needs three bits less. */
function prediction(signal: Int32Array, j: number): number {
  const near = evenSample(signal, j) + evenSample(signal, j + 1);
  const far = evenSample(signal, j - 1) + evenSample(signal, j + 2);
  return (near + ((near - far + 8) >> 3)) >> 1;
}

/** ⌊−(D[j−1] + D[j])/4 + 1/2⌋ of equation 6. */
function update(coefficients: Int32Array, j: number): number {
  const half = coefficients.length >> 1;
  return (2 - coefficients[half + Math.max(j - 1, 0)] - coefficients[half + j]) >> 2;
}

/** Equations 5 and 6. */
function forwardLine(signal: Int32Array, coefficients: Int32Array): void {
  const half = signal.length >> 1;
  for (let j = 0; j < half; j++) coefficients[half + j] = signal[2 * j + 1] - prediction(signal, j);
  for (let j = 0; j < half; j++) coefficients[j] = signal[2 * j] - update(coefficients, j);
}

/** Equations 10 and 11. */
function inverseLine(coefficients: Int32Array, signal: Int32Array): void {
  const half = signal.length >> 1;
  for (let j = 0; j < half; j++) signal[2 * j] = coefficients[j] + update(coefficients, j);
  for (let j = 0; j < half; j++) signal[2 * j + 1] = coefficients[half + j] + prediction(signal, j);
}

/** Three levels, with the subbands arranged as in figure 3-2. Returns a new plane. */
export function forwardWavelet(plane: Plane): Plane {
  const coefficients = { ...plane, values: Int32Array.from(plane.values) };
  decompose(coefficients, forwardLine);
  return coefficients;
}

/** Returns a new plane. With `keptLevels` of n, its top left corner is LLn. */
export function inverseWavelet(coefficients: Plane, keptLevels = 0): Plane {
  const plane = { ...coefficients, values: Int32Array.from(coefficients.values) };
  recompose(plane, inverseLine, keptLevels);
  return plane;
}
