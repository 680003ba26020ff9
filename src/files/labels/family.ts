import type { Family } from '../family.js';

/** What the families with a label have in common. Their label alone tells them apart. */
export const LABELLED = {
  nameGroup: 'data',
  written: 'restored',
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
} satisfies Partial<Family>;

export const DETACHABLE = {
  ...LABELLED,
  pairing: () => import('./pairing.js'),
} satisfies Partial<Family>;
