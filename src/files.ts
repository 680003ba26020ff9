// Image files and compressed files, published as `ricelet/files`.
export type { FileType } from './files/file-types.js';
export type { RawLayout } from './files/raw/layout.js';
export {
  type CompressFileOptions,
  compressFile,
  type DecompressFileOptions,
  decompressFile,
  type VerifyFileOptions,
  verifyFile,
} from './jobs/file-functions.js';
export {
  type FileImage,
  type ReadOptions,
  readImage,
  readImages,
  type WriteOptions,
  writeImage,
  writeImages,
} from './jobs/whole-images.js';
