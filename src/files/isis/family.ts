import type { Family } from '../family.js';
import { DETACHABLE } from '../labels/family.js';
import { isIsis } from '../labels/signatures.js';

export const isis: Family<'isis3'> = {
  ...DETACHABLE,
  name: 'ISIS3',
  code: 11,
  types: { isis3: ['.cub'] },
  recognises: isIsis,
};
