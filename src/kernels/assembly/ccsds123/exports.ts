export { beginInput, inputPosition, seek, take } from '../ccsds122/bit-input';
export { beginOutput, finishOutput, put } from '../ccsds122/bit-output';
export { addBias, predictRows } from './frames';
export { readHybrid, takeBackward, takeWord, writeHybrid } from './hybrid';
export { largestLimit, wasOutOfRange } from './run';
export { codeSampleAdaptive } from './sample-adaptive';
export * from './settings';

export function heapStart(): usize {
  return __heap_base;
}
