import type { WriterModule } from './format.js';
import type { Family } from './metadata.js';

export type WritableFamily = Exclude<Family, 'picture'>;

/** Each family's name in messages, and its writer, which is loaded only when needed. */
export const FAMILIES: Record<WritableFamily, { name: string; load(): Promise<WriterModule> }> = {
  netpbm: { name: 'Netpbm', load: () => import('./netpbm/write.js') },
  raw: { name: 'raw', load: () => import('./raw.js') },
  fits: { name: 'FITS', load: () => import('./fits/write.js') },
  envi: { name: 'ENVI', load: () => import('./envi/write.js') },
  tiff: { name: 'TIFF', load: () => import('./tiff/write.js') },
  png: { name: 'PNG', load: () => import('./png/write.js') },
};
