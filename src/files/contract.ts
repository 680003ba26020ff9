// What every file format offers. Files are read and written in order, an image at a time and a
// strip at a time, into buffers that the caller owns, so that memory does not grow with the file.

import type { ImageShape, Rectangle, SampleArray } from '../core/image.js';
import type { Placement } from './placement/placement.js';

export interface ImageReader {
  readonly shape: ImageShape;
  /**
   * All that the file says besides this image's samples, the file's type included, packed into
   * bytes that only src/files understands. `.rlt` files store them, so their layout is permanent.
   */
  readonly metadata: Uint8Array | undefined;
  /** An overview or the like: it is restored with its file, but has no number. These come last. */
  readonly auxiliary?: boolean;
  /**
   * Fills `target` with `rows` whole rows from `top` on, band after band. `target` has the type of
   * `sampleArrayClass(shape)` and exactly that length. Calls go from top to bottom.
   */
  readRows(top: number, rows: number, target: SampleArray): Promise<void>;
  /** Where any thread can read any of the rows from the file's bytes, in place of `readRows`. */
  readonly portable?: PortableRows;
}

export interface ImageFileReader {
  /** The next image, or undefined after the last. Unread rows of the one before are skipped. */
  nextImage(): Promise<ImageReader | undefined>;
  /** The next piece of what no image holds, packed like `metadata`. Ask once `nextImage` has given undefined. */
  nextTrailer(): Promise<Uint8Array | undefined>;
  /**
   * What will differ when the file is given back, each a phrase such as "the compressed bytes of its
   * strips". None means byte for byte. Final after the trailer.
   */
  differences(): string[];
  close(): Promise<void>;
}

/** Plain data that says where an image's samples lie in a file. See placement/rows.ts. */
export interface PortableRows {
  shape: ImageShape;
  placement: Placement;
}

/** The part of an original image that is being written in its place. */
export interface Excerpt {
  original: ImageShape;
  /** In the original's pixels. With `reduce`, `x` and `y` are multiples of it. */
  region: Rectangle;
  /** Output pixel (i, j) is centred on original pixel (x + i·reduce, y + j·reduce). It blends as `reductionFor` allows. */
  reduce: number;
  /** The original's bands, counted from 0, in the order written. */
  bands: number[];
}

export interface ImageWriter {
  /** The next `rows` rows of every band, band after band. The writer may scramble `samples`. */
  writeRows(rows: number, samples: SampleArray): Promise<void>;
  /** Gives up the rows, for any thread to write into the file's bytes. Undefined if that cannot be. */
  handOver?(): PortableRows | undefined;
}

export interface ImageFileWriter {
  /** `metadata` may come from a file of any type. What cannot be kept gets a notice. */
  beginImage(shape: ImageShape, metadata?: Uint8Array, excerpt?: Excerpt): Promise<ImageWriter>;
  /** Takes the pieces that `nextTrailer` gave, singly or joined. */
  addTrailer(piece: Uint8Array): Promise<void>;
  /** Returns the contents of the header file, for a type that has one beside its data (ENVI). */
  finish(): Promise<Uint8Array | undefined>;
  /** Frees scratch space after a failure. It leaves the sink alone, and does no harm after `finish`. */
  close(): Promise<void>;
}
