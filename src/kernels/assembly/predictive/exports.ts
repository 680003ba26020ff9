// The predictive coder's loops. src/formats/rlt/predictive/workspace.ts lays out their memory.
export { heapStart } from '../heap';
export { describeExcerpts, describePlane } from './describing';
export { setRecords, setTypicalError } from './fields';
export { accumulate, measureErrors, typicalRoughness } from './fitting';
export { model, setBounds } from './model';
export { products } from './products';
export { encodeSymbols, fillSlots, loadStates, statesAreSpent } from './rans';
export { bitsEnd, decodePlane, encodePlane, seek, wordsEnd } from './residuals';
export { setRuns } from './runs';
export { markValid, setGeometry } from './wavefront';
