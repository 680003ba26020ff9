import { SAMPLES } from './settings';

export { heapStart } from '../heap';
export { beginDecoding, decode, inputPosition, metImpossibleBlock, owesBlocks } from './decoder';
export { beginEncoding, encode } from './encoder';
export { buildTables } from './input';
export { configure } from './settings';

export function samplesAddress(): usize {
  return SAMPLES;
}
