import type { Family } from '../family.js';

export const raw: Family<'raw'> = {
  name: 'raw',
  code: 2,
  types: { raw: ['.raw'] },
  nameGroup: 'data',
  furtherImages: 'appended',
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
};
