// What cheap code-selection rules cost, measured and in theory. Published as `ricelet/evaluate`.
export {
  addedRateBound,
  geometricEntropy,
  geometricParameterForMean,
  geometricRate,
  geometricRedundancy,
  inefficiencyBound,
  OPTIMAL_FRACTION,
  optimalParameterBounds,
  rateBounds,
  simpleParameterForMean,
} from './analysis.js';
export { formatCsv } from './csv.js';
export type { Evaluation, ImageEvaluation, Measurements } from './evaluation.js';
export { type EvaluateOptions, evaluate } from './inputs.js';
export { renderChart, renderReport } from './report/render.js';
