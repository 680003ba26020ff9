// The forward wavelet by itself, for src/stages/wavelet/fast.ts.
export { heapStart } from '../heap';
export { offsetOf, strideOf, transform } from '../plane-exports';
