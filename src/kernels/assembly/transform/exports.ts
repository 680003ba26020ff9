// The forward wavelet by itself, for src/stages/wavelet/fast.ts.
export { heapStart, offsetOf, strideOf, transform } from '../plane-exports';
