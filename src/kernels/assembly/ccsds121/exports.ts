import { SAMPLES } from './settings';

export { beginDecoding, decode, inputPosition, metImpossibleBlock, owesBlocks } from './decoder';
export { beginEncoding, encode } from './encoder';
export { buildTables } from './input';
export { configure } from './settings';

export function samplesAddress(): usize {
  return SAMPLES;
}

export function heapStart(): usize {
  return __heap_base;
}
