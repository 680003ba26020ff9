import type { WriterModule } from './format.js';
import type { Family } from './metadata.js';

/** Each family's name in messages, and its writer, which is loaded only when needed. */
export const FAMILIES = {
  netpbm: { name: 'Netpbm', load: () => import('./netpbm/write.js') },
  raw: { name: 'raw', load: () => import('./raw.js') },
} as unknown as Record<Family, { name: string; load(): Promise<WriterModule> }>;
