import type { Family } from '../family.js';
import { FITS_SIGNATURE, GZIP_SIGNATURE, GZIPPED } from './variant.js';

export const fits: Family<'fits' | 'fits.gz'> = {
  name: 'FITS',
  code: 3,
  types: { fits: ['.fits', '.fit', '.fts'], 'fits.gz': ['.fits.gz', '.fit.gz', '.fts.gz'] },
  recognises: (start) => FITS_SIGNATURE.test(start) || start.startsWith(GZIP_SIGNATURE),
  hasWeakSignature: true,
  typeOf: (variant) => (variant & GZIPPED ? 'fits.gz' : 'fits'),
  namesKeptBytes: true,
  differences: ({ variant }) => (variant & GZIPPED ? ['the gzip stream around the FITS file'] : []),
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
};
