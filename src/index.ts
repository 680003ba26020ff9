// The root import. It uses no Node API, so it also runs in browsers and workers.
export type { Ccsds122Assumptions, Ccsds122Options } from './ccsds122/options.js';
export { compress } from './compress.js';
export type { CompressOptions, RltOptions } from './compress-options.js';
export {
  type DecompressOptions,
  decompress,
  decompressFrom,
  type RangeSource,
  type Salvaged,
  salvage,
} from './decompress.js';
export { type ErrorCode, RiceletError } from './errors.js';
export type { Image, ImageShape, Rectangle, SampleArray } from './image.js';
export { inspect, type Summary } from './inspect.js';
export type { SelectionRule } from './rice/selection.js';
export { compressStream, decompressStream, type Strip } from './streams.js';
export type { LostRectangle } from './window.js';
