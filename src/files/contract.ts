// What every file format offers. Files are read and written in order, an image at a time and a
// strip at a time, into buffers that the caller owns, so that memory does not grow with the file.
import type { ImageShape, Rectangle, SampleArray } from '../core/image.js';

/** Tells the user of something left out or changed, in one sentence. */
export type Notify = (notice: string) => void;

export interface ImageReader {
  readonly shape: ImageShape;
  /**
   * All that the file says besides this image's samples, the file's type included, packed into
   * bytes that only src/files understands. `.rlt` files store them, so their layout is permanent.
   */
  readonly metadata: Uint8Array | undefined;
  /**
   * Fills `target` with `rows` whole rows from `top` on: every band, band after band, or only
   * `band`. `target` has the type of `sampleArrayClass(shape)` and exactly that length. Calls go
   * from top to bottom; with `band`, one band after another.
   */
  readRows(top: number, rows: number, target: SampleArray, band?: number): Promise<void>;
}

export interface ImageFileReader {
  /** The next image, or undefined after the last. Unread rows of the one before are skipped. */
  nextImage(): Promise<ImageReader | undefined>;
  /** What follows the last image, packed like `metadata`. Ask once `nextImage` has given undefined. */
  trailer(): Promise<Uint8Array | undefined>;
  close(): Promise<void>;
}

/** The part of an original image that is being written in its place. */
export interface Excerpt {
  original: ImageShape;
  /** In the original's pixels. With `reduce`, `x` and `y` are multiples of it. */
  region: Rectangle;
  /** Output pixel (i, j) is centred on original pixel (x + i·reduce, y + j·reduce). */
  reduce: number;
  /** The original's bands, counted from 0, in the order written. */
  bands: number[];
}

export interface ImageWriter {
  /** The next `rows` rows of every band, band after band. The writer may scramble `samples`. */
  writeRows(rows: number, samples: SampleArray): Promise<void>;
}

export interface ImageFileWriter {
  /** `metadata` may come from a file of any type. What cannot be kept gets a notice. */
  beginImage(shape: ImageShape, metadata?: Uint8Array, excerpt?: Excerpt): Promise<ImageWriter>;
  /** Returns the contents of the header file, for a type that has one beside its data (ENVI). */
  finish(trailer?: Uint8Array): Promise<Uint8Array | undefined>;
  /** Frees scratch space after a failure. It leaves the sink alone, and does no harm after `finish`. */
  close(): Promise<void>;
}
