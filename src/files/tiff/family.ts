import type { Family } from '../family.js';
import { differencesOf, VARIANT } from './variant.js';

export const tiff: Family<'tiff' | 'bigtiff'> = {
  name: 'TIFF',
  code: 5,
  types: { tiff: ['.tif', '.tiff', '.gtif', '.gtiff', '.geotiff'], bigtiff: ['.btf', '.tf8'] },
  recognises: (start) => /^(II[*+]\0|MM\0[*+])/.test(start),
  givesBack: (type, variant, { tiffCompression }) =>
    (type === 'tiff' || (variant & VARIANT.big) !== 0) &&
    (tiffCompression === undefined || (tiffCompression === 'none' && !(variant & VARIANT.recoded))),
  reworks: (variant) => (variant & (VARIANT.keepsDirectory | VARIANT.hasFrames)) === VARIANT.keepsDirectory,
  differences: differencesOf,
  heeds: ['tiffCompression'],
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
};
