import type { Family } from '../family.js';
import { DETACHABLE } from '../labels/family.js';
import { isPds4 } from '../labels/signatures.js';

export const pds4: Family<'pds4'> = {
  ...DETACHABLE,
  name: 'PDS4',
  code: 9,
  types: { pds4: ['.img'] },
  recognises: isPds4,
};
