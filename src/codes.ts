// The subpath `ricelet/codes`: integer codes and code designers. The compressors use none of it.

export { adaptiveCode } from './codes/adaptive.js';
export { type AdditiveCode, additiveCode } from './codes/additive.js';
export { canonicalCode } from './codes/canonical.js';
export type { IntegerCode } from './codes/code.js';
export {
  eliasDelta,
  eliasDeltaPrime,
  eliasGamma,
  eliasGammaPrime,
  eliasOmega,
  unary,
} from './codes/elias.js';
export { fibonacci } from './codes/fibonacci.js';
export { goldbachG0, goldbachG1, goldbachG2 } from './codes/goldbach.js';
export { exponentialGolomb, golomb, rice } from './codes/golomb.js';
export type { LetterCosts, LetterGroup } from './codes/letters.js';
export { type MinimaxOptions, type MinimaxSet, minimaxCode, minimaxSet } from './codes/minimax.js';
export {
  exponentialCost,
  type LengthCost,
  type LengthOptions,
  momentCost,
  optimalLengths,
  type Penalty,
} from './codes/penalties.js';
export { baerCode, levenshtein, yokoo } from './codes/power-law.js';
export { optimalTwoSidedCode, type TwoSidedType, twoSidedCode } from './codes/two-sided.js';
export { oneEndedCode, type UnequalCostCode, unequalCostCode } from './codes/unequal-costs.js';
export { BitReader } from './core/bits/bit-reader.js';
export { BitWriter } from './core/bits/bit-writer.js';
