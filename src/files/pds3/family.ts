import type { Family } from '../family.js';
import { DETACHABLE } from '../labels/family.js';
import { isPds3 } from '../labels/signatures.js';

export const pds3: Family<'pds3'> = {
  ...DETACHABLE,
  name: 'PDS3',
  code: 8,
  types: { pds3: ['.img', '.qub', '.cub'] },
  recognises: isPds3,
};
