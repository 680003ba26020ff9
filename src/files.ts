// Whole images to and from files, published as `ricelet/files`.
export type { FileType } from './files/file-types.js';
export type { RawLayout } from './files/raw.js';
export {
  type FileImage,
  type ReadOptions,
  readImage,
  readImages,
  type WriteOptions,
  writeImage,
  writeImages,
} from './files/whole.js';
