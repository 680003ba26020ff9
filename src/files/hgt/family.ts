import type { Family } from '../family.js';
import { LABELLED } from '../labels/family.js';

/** At least a row of big-endian heights from -512 to 9215 metres, or voids. */
const HEIGHTS = /^(?:[\0-#\xfe\xff][\s\S]|\x80\0){1201}/;

export const hgt: Family<'hgt'> = {
  ...LABELLED,
  name: 'SRTM',
  code: 12,
  types: { hgt: ['.hgt', '.hgts'] },
  recognises: (start, path) => (path === undefined ? HEIGHTS.test(start) : /\.hgts?$/i.test(path)),
  reader: () => import('./read.js'),
  writer: async () => ({
    ...(await import('../labels/write.js')),
    listContents: () => ["the tile's place on Earth, which only its name gives"],
  }),
};
