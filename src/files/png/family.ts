import type { Family } from '../family.js';

export const png: Family<'png'> = {
  name: 'PNG',
  code: 6,
  types: { png: ['.png'] },
  recognises: (start) => start.startsWith('\x89PNG'),
  furtherImages: 'refused',
  hasAlpha: true,
  typeFor: ({ signed, bitDepth, bands }) => (signed || bitDepth > 16 || bands > 4 ? 'tiff' : 'png'),
  differences: async (metadata) => (await import('./write.js')).differences(metadata),
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
};
