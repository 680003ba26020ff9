// Whole images to and from files, published as `ricelet/files`.
export type { FileType } from './file-types.js';
export type { RawLayout } from './raw.js';
export {
  type FileImage,
  type ReadOptions,
  readImage,
  readImages,
  type WriteOptions,
  writeImage,
  writeImages,
} from './whole.js';
