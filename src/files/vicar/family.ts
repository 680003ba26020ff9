import type { Family } from '../family.js';
import { LABELLED } from '../labels/family.js';
import { isVicar } from '../labels/signatures.js';

export const vicar: Family<'vicar'> = {
  ...LABELLED,
  name: 'VICAR',
  code: 10,
  types: { vicar: ['.vic', '.img'] },
  recognises: isVicar,
};
