import type { Family } from '../family.js';
import { INTERLEAVES, type Interleave } from '../placement/placement.js';
import { ENVI_CODE, ENVI_SIGNATURE } from './signature.js';

export const envi: Family<'envi' | `envi-${Interleave}`> = {
  name: 'ENVI',
  code: ENVI_CODE,
  types: { envi: ['.img', '.hdr'], 'envi-bsq': ['.bsq'], 'envi-bil': ['.bil'], 'envi-bip': ['.bip'] },
  recognises: (start) => ENVI_SIGNATURE.test(start),
  nameGroup: 'data',
  furtherImages: 'refused',
  givesBack: (type, variant) => type === 'envi' || type === `envi-${INTERLEAVES[variant & 3]}`,
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
  pairing: () => import('./names.js'),
};
