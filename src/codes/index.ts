// The subpath `ricelet/codes`: integer codes and code designers. The compressors use none of it.
export { BitReader } from '../bits/bit-reader.js';
export { BitWriter } from '../bits/bit-writer.js';
export { adaptiveCode } from './adaptive.js';
export { type AdditiveCode, additiveCode } from './additive.js';
export { canonicalCode } from './canonical.js';
export type { IntegerCode } from './code.js';
export { eliasDelta, eliasDeltaPrime, eliasGamma, eliasGammaPrime, eliasOmega, unary } from './elias.js';
export { fibonacci } from './fibonacci.js';
export { goldbachG0, goldbachG1, goldbachG2 } from './goldbach.js';
export { exponentialGolomb, golomb, rice } from './golomb.js';
export type { LetterCosts, LetterGroup } from './letters.js';
export { type MinimaxOptions, type MinimaxSet, minimaxCode, minimaxSet } from './minimax.js';
export {
  exponentialCost,
  type LengthCost,
  type LengthOptions,
  momentCost,
  optimalLengths,
  type Penalty,
} from './penalties.js';
export { baerCode, levenshtein, yokoo } from './power-law.js';
export { optimalTwoSidedCode, type TwoSidedType, twoSidedCode } from './two-sided.js';
export { oneEndedCode, type UnequalCostCode, unequalCostCode } from './unequal-costs.js';
