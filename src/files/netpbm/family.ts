import type { Family } from '../family.js';
import { type Kind, kindOf, WIDE_SIGNATURE } from './kinds.js';

export const netpbm: Family<Kind | 'pnm'> = {
  name: 'Netpbm',
  code: 1,
  types: { pgm: ['.pgm'], ppm: ['.ppm'], pbm: ['.pbm'], pam: ['.pam'], pnm: ['.pnm'] },
  recognises: (start) => /^(\xef\xbb\xbf)?P[1-7][\s#]/.test(start) || WIDE_SIGNATURE.test(start),
  hasWeakSignature: true,
  nameGroup: 'netpbm',
  furtherImages: 'appended',
  typeOf: kindOf,
  givesBack: (type, variant) => type === 'pnm' || type === kindOf(variant),
  typeFor({ bands }, variant) {
    const kind = kindOf(variant);
    if (bands === 1) return kind === 'ppm' ? 'pgm' : kind;
    return kind === 'ppm' && bands === 3 ? kind : 'pam';
  },
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
};
