import { requireChoice } from './errors.js';
import { checkImage, type Image } from './image.js';
import { SELECTION_RULES, type SelectionRule } from './rice/selection.js';
import { encodeRlt } from './rlt/encode.js';

export function compress(image: Image, { select = 'simple' }: { select?: SelectionRule } = {}): Uint8Array {
  return encodeRlt(checkImage(image), image.samples, requireChoice('select', select, SELECTION_RULES));
}
