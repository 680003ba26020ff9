import type { Family } from '../family.js';
import { LABELLED } from '../labels/family.js';
import { isNpy } from '../labels/signatures.js';

export const npy: Family<'npy'> = {
  ...LABELLED,
  name: 'NumPy',
  code: 13,
  types: { npy: ['.npy'] },
  recognises: isNpy,
  written: undefined,
  furtherImages: 'refused',
  writer: () => import('./write.js'),
};
