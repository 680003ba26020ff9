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
} from './evaluate/analysis.js';
export { formatCsv } from './evaluate/csv.js';
export type { Evaluation } from './evaluate/evaluation.js';
export { type EvaluateOptions, evaluate } from './evaluate/inputs.js';
export type { ImageEvaluation, Measurements } from './evaluate/measurements.js';
export { renderChart, renderReport } from './evaluate/report/render.js';
