// What the page and its workers say to each other.
import type { ImageShape, Rectangle, SampleArray } from '../core/image.js';
import type { Range } from '../core/stretch.js';

/** A dropped file, or the address that `ricelet view` serves one at. */
export type Origin = Blob | string;

export interface ImageSummary {
  shape: ImageShape;
  tileWidth: number;
  tileHeight: number;
  noData: number | undefined;
  /** The readable text in its metadata. */
  text: string;
  /** Lost before any tile was read. */
  lost: Rectangle[];
}

export interface FileSummary {
  /** Such as "an .rlt file". */
  noun: string;
  size: number;
  lossy: boolean;
  /** It was decoded whole on opening, so there is nothing more to check. */
  isStream: boolean;
  damage: string | undefined;
  notices: string[];
  images: ImageSummary[];
}

/** A rectangle of the full-size image, at one of every `scale` pixels each way. `scale` is a power of 2. */
export interface Part {
  image: number;
  region: Rectangle;
  bands: number[];
  scale: number;
}

export interface Picture {
  width: number;
  height: number;
  samples: SampleArray;
  lost: Rectangle[];
}

/** Each call's argument and result. */
export interface Calls {
  open(origin: Origin): FileSummary;
  describe(image: number): string[];
  read(part: Part): Picture;
  check(origin: Origin): { damage: string | undefined; lost: Rectangle[][] };
  samples(part: Omit<Part, 'bands' | 'scale'>): { blob: Blob; isWhole: boolean };
  png(request: Part & { range: Range[]; noData: number | undefined }): Blob;
}

export interface Request {
  id: number;
  name: keyof Calls;
  argument: unknown;
}

export type Reply = { id: number } & ({ result: unknown } | { error: string } | { progress: number });

/** What `ricelet view` writes into the page. */
export interface ServedFile {
  name: string;
  /** Of the file that it was given, if what it serves was made from that. */
  source?: Pick<FileSummary, 'noun' | 'size' | 'lossy'>;
}
