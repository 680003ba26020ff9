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

/** Turns the input back to front, as bit-input.ts wants it. It runs up to 15 bytes past both. */
export function reverseBytes(source: usize, count: u32, end: usize): void {
  const reversed = v128(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  for (let at: u32 = 0; at < count; at += 16)
    v128.store(end - at - 16, i8x16.swizzle(v128.load(source + at), reversed));
}
