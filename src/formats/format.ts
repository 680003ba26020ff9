// What every compressed format offers. Whole images, streams and files are built on this once.
// Nothing here is asynchronous: encoders give their bytes, and decoders ask for theirs.
import type { DamageError } from '../core/errors.js';
import type { ImageShape, SampleArray } from '../core/image.js';
import type { Reading } from '../core/io/reading.js';
import type { LimitOptions } from '../core/limits.js';
import type { Notify } from '../core/notices.js';
import type { LostRectangle, Window } from '../core/window.js';

/** Bytes in the order of the output. Each piece is valid until the next is asked for. */
export type Pieces = Iterable<Uint8Array>;

export interface EncoderContext extends LimitOptions {
  notify: Notify;
  /** The images and the trailer are all of one source file, which can be put together from them. */
  holdsFile?: boolean;
}

export interface ImageHead {
  shape: ImageShape;
  metadata?: Uint8Array;
  /** An overview or the like: it is restored with its file, but has no number. These come last. */
  auxiliary?: boolean;
}

export interface ImageEncoder {
  /** Every strip but the last has a multiple of this many rows. */
  stripRows: number;
  /**
   * `rows`: each strip has all bands. `bands`: each has one, and the bands come one after another.
   * `bands in turn`: the same, but the bands may also take turns, at a cost in memory.
   */
  order: 'rows' | 'bands' | 'bands in turn';
  /** Whole rows from `top` on, of `band` or else of every band. Refuses a sample outside the depth. */
  push(top: number, samples: SampleArray, band?: number): Pieces;
  /** Called before any strip, to have them coded by `Format.strips` in place of `push`. */
  share?(): { opening: Pieces; plan: unknown; record(receipt: unknown): void };
}

export interface Encoder {
  /** Final after `finish`. */
  readonly lossy: boolean;
  beginImage(head: ImageHead): ImageEncoder;
  /** The next piece of what follows the last image in the source. Decoders give the same pieces back. */
  addTrailer(piece: Uint8Array): Pieces;
  /** `digest` is of a source file that will come back byte for byte. */
  finish(digest?: number): Pieces;
}

/** Strips that any thread can code, in any order. Plans and receipts are plain data. */
export interface StripCoder {
  /** Returns a receipt, which goes to `record` in the order of the strips. */
  encode(plan: unknown, top: number, samples: SampleArray, emit: (piece: Uint8Array) => void): unknown;
  decode(plan: unknown, window: Window, target: SampleArray): Reading<LostRectangle[]>;
}

export interface CodedImage extends ImageHead {
  /** Its place in the file, from 0. */
  number: number;
  /** Windows are best cut at multiples of this many rows of the full-size image. */
  stripRows: number;
  /** Likewise for columns, where a format has tiles. */
  tileColumns?: number;
  /** Fills `target`, with zeros where something is lost. Each window lies below the one before. */
  read(window: Window, target: SampleArray): Reading<LostRectangle[]>;
  /** A plan with which `Format.strips` decodes any rows of the window, in place of `read`. */
  share?(window: Window): Reading<unknown>;
  /** For the format's `Presentation.describeImage`. */
  coding?: unknown;
}

export interface Decoder {
  /** As `EncoderContext.holdsFile`. Known from the first image on. */
  readonly holdsFile: boolean;
  /** Like `damage`, final after `finish`. */
  readonly lossy: boolean;
  /** The most that a lossy stream promises to change a sample by. Defined once a header promises any. */
  readonly maxError?: number;
  /** What a salvage found wrong, apart from single lost rectangles. */
  readonly damage: DamageError | undefined;
  /** Undefined after the last. A format that does not mark where an image's bands end heeds `mostBands`. */
  nextImage(mostBands?: number): Reading<CodedImage | undefined>;
  /** The next piece of the trailer. It passes over any images that are left. */
  nextTrailer(): Reading<Uint8Array | undefined>;
  /** Passes over the rest, checks the end of the input, and returns the digest of the source, if any. */
  finish(): Reading<number | undefined>;
  /** After `finish`: what the headers said, for the format's `Presentation.describe`. */
  findings(): unknown;
}

/** Where a decoder keeps samples that it cannot deliver yet. */
export interface SampleStore {
  /** Returns what `read` finds their bytes by. */
  add(samples: SampleArray): number;
  read(key: number, offset: number, target: Uint8Array): void;
}

export interface DecoderContext<Assumed = object> extends LimitOptions {
  /** Undefined for a pipe, which is then read strictly in order. */
  size: number | undefined;
  /** What the caller says of an input that does not describe itself. */
  assumed: Assumed | undefined;
  notify: Notify;
  store: SampleStore;
  /** `all` checks every byte. With `part`, only what is read is checked. With `description`, nothing is read. */
  wants: 'all' | 'part' | 'description';
  /** No window will be reduced by less. */
  reduce?: number;
  /** Deliver what is intact in place of an error. Needs `size`. */
  salvage?: boolean;
  /** Check every checksum before delivering anything, where `size` is known. */
  checkFirst?: boolean;
  /** Where the decoder has a `maxError`: give each sample's own error limit in its place. */
  givesErrorLimits?: boolean;
  /** Describe each segment too. */
  segments?: boolean;
}

/** Whole rows of some bands. Planes are the bands of all of a stream's images, counted together from 0. */
export interface StreamStrip extends ImageShape {
  firstPlane: number;
  /** The first row. `height` counts the strip's own, and `bands` its planes. */
  top: number;
  /** Valid until the next strip is asked for. */
  samples: SampleArray;
}

/** A format that can only be decoded from its start. `sequentialDecoder` makes a `Decoder` of it. */
export interface StreamDecoder extends Pick<Decoder, 'lossy' | 'maxError' | 'damage' | 'findings'> {
  /** What its strips are reduced by already. Default 1. */
  readonly reduce?: number;
  /**
   * The images at full size, or undefined while the stream has not told of the one `wanted`, nor that there
   * is none. Rows that never come count as lost, unless `lost` is given.
   */
  images(wanted: number): { shape: ImageShape; lost?: LostRectangle[] }[] | undefined;
  /** Each plane's rows come in order. Undefined once the end of the input is checked, or a salvage ends. */
  nextStrip(): Reading<StreamStrip | undefined>;
}

/** Enough of an input's start for any `sniff`. */
export const SNIFF_BYTES = 32;

export interface Format<Name extends string = string, Options = object, Assumed = object> {
  name: Name;
  /** As a sentence has it: "a CCSDS 122 stream". */
  noun: string;
  extension: string;
  /** It has a signature and checksums, holds metadata and floats, and can be read in any order. */
  isContainer: boolean;
  /** The names of its options for writing, besides `format`. */
  optionNames: readonly string[];
  /** Rough nanoseconds for a byte of samples, and of compressed input. They decide when threads pay. */
  cost(options?: Options): { encode: number; decode: number };
  /** Whether an input may start so, as bare samples also may. A format without a header has none. */
  sniff?(head: Uint8Array): boolean;
  /** So much of `head` is checked that it is no other format's, although there is no signature. */
  isSurely?(head: Uint8Array): boolean;
  /** All that can be checked without an image. Gives the options with `select` and other defaults filled in. */
  resolve(options: Options): Options;
  /** The options, and what it says of the image, that the header of a stream gives. For `like`: `given` then overrides them. */
  optionsOfStream?(given: Options): Reading<{ options: Partial<Options>; shape: Partial<ImageShape> }>;
  createEncoder(options: Options, context: EncoderContext): Encoder;
  open(context: DecoderContext<Assumed>): Reading<Decoder>;
  /** For a format that is decoded from its start: its strips as they come. */
  openStream?(context: DecoderContext<Assumed>): Reading<StreamDecoder>;
  strips?: StripCoder;
}
