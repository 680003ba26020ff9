export { compress } from './compress.js';
export { decompress } from './decompress.js';
export { type ErrorCode, RiceletError } from './errors.js';
export type { Image } from './image.js';
