import type { Family } from '../family.js';

export const tiff: Family<'tiff' | 'bigtiff'> = {
  name: 'TIFF',
  code: 5,
  types: { tiff: ['.tif', '.tiff', '.gtif', '.gtiff', '.geotiff'], bigtiff: ['.btf', '.tf8'] },
  recognises: (start) => /^(II[*+]\0|MM\0[*+])/.test(start),
  givesBack: () => true,
  differences: () => ['the way that its samples are stored'],
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
};
