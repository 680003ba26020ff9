// The predictive coder's loops. src/formats/rlt/predictive/workspace.ts lays out their memory.
export { fillSurroundings, setFields } from './fields';
export { accumulate, describePlane, measureErrors, scorePredictors } from './fitting';
export { setBounds, sums } from './model';
export { encodeSymbols, fillSlots, loadStates, statesAreSpent } from './rans';
export { bitsEnd, decodePlane, encodePlane, seek, wordsEnd } from './residuals';
export { loadPlane, markValid, setGeometry, storePlane } from './wavefront';

export function heapStart(): usize {
  return __heap_base;
}
