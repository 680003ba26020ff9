// The loops of the tile coders that work on stacks of words. src/formats/rlt/stacks/kernel.ts has their types.
export { heapStart } from '../heap';
export { gatherPoints } from '../look/points';
export { applyCopy, countNew, findCopies, foldWords } from './copies';
export { joinFloats, joinTails, splitFloats, splitTails, surveyFloats } from './floats';
export { codeMatching, matchingScratch } from './matching';
export { collectValues, lookUp, rankValues, sumSteps } from './table';
export { fillInvalid, markValue, maskValid, measureWords, narrow, rescale, widen } from './words';
