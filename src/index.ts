// This exports nothing. It starts a bundle with the packed kernels, which gzip codes 1 KB smaller there.
export {} from './kernels/generated/base64.js';

// The root import. It uses no Node API, so it also runs in browsers and workers.

export { type CompressOptions, compress } from './api/compress.js';
export {
  type DecompressOptions,
  decompress,
  decompressFrom,
  type RangeSource,
  type Salvaged,
  salvage,
} from './api/decompress.js';
export { inspect, type Summary } from './api/inspect.js';
export { type RgbaOptions, toRgba } from './api/rgba.js';
export { compressStream, decompressStream, type Strip } from './api/streams.js';
export { type UrlOptions, urlSource } from './api/url-source.js';
export { type ErrorCode, RiceletError } from './core/errors.js';
export type { Image, ImageShape, Rectangle, SampleArray } from './core/image.js';
export type { LostRectangle } from './core/window.js';
export type { Ccsds121Assumptions, Ccsds121Options } from './formats/ccsds121/options.js';
export type { Ccsds122Assumptions, Ccsds122Options } from './formats/ccsds122/options.js';
export type { Ccsds123Assumptions, Ccsds123Options, Ccsds123Table } from './formats/ccsds123/options.js';
export type { RltOptions } from './formats/rlt/options.js';
export type { SelectionRule } from './stages/selection.js';
