export { beginInput, inputPosition, seek, take } from '../bits/input';
export { beginOutput, finishOutput, put } from '../bits/output';
export { heapStart } from '../heap';
export { addBias, predictRows } from './frames';
export { readHybrid, takeBackward, takeWord, writeHybrid } from './hybrid';
export { largestLimit, wasOutOfRange } from './run';
export { codeSampleAdaptive } from './sample-adaptive';
export * from './settings';
