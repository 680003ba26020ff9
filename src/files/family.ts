// What a family of file types offers: one such object in its folder's family.ts, listed in table.ts.
// That module is loaded when the command starts, so it holds facts, and loads its code only on demand.
import type { ImageShape } from '../core/image.js';
import type { ByteSink } from '../core/io/byte-sink.js';
import type { ByteSource } from '../core/io/byte-source.js';
import type { Notify } from '../core/notices.js';
import type { FormatWriter, ReadContext, StoredImages, WriteContext, WriteSettings } from './format.js';
import type { Metadata } from './metadata.js';

export interface InputPaths {
  data: string;
  /** A header or label that is a file of its own. */
  header?: string;
}

/** What a file is by its content: 'absent' for all but a readable, regular file. */
export type Identify = (path: string) => Promise<Family | 'absent' | undefined>;

/** For a family whose header or label may be a file of its own. */
export interface Pairing {
  /** Both files, given either, or undefined if `path` is no half of such a pair. */
  locate(path: string, identify: Identify): Promise<InputPaths | undefined>;
  /** The files to write when `path` names either. `metadata` is only ever the family's own. */
  outputPaths(path: string, type: string, metadata: Metadata | undefined, notify: Notify): InputPaths;
}

export interface ReaderModule {
  /** What is inside a wrapping such as gzip, if `source` has one. Positions then count in that. */
  unwrap?(source: ByteSource): Promise<ByteSource | undefined>;
  read(source: ByteSource, context: ReadContext): StoredImages;
}

export interface Wrapping extends ByteSink {
  end(): Promise<void>;
  close(): Promise<void>;
}

export interface WriterModule {
  /** The reverse of `unwrap`, if `type` has a wrapping. */
  wrap?(sink: ByteSink, type: string): Wrapping | undefined;
  /** Missing where files are only given back, and never written anew. */
  createWriter?(sink: ByteSink, context: WriteContext, first?: Metadata): FormatWriter;
  /** Whether an image has indices, classes or a marker that `noData` does not give, none of which may be blended. */
  forbidsBlending?(metadata: Metadata): boolean;
  /** Names what an image's metadata or a piece of the trailer holds, as a user would. */
  listContents(metadata: Metadata): string[];
}

export interface Family<Type extends string = string> {
  /** As messages name it. */
  name: string;
  /** Stored in metadata, so permanent. */
  code: number;
  /** Each type's extensions. The first is the one that it is given. */
  types: Record<Type, string[]>;
  /** `start` is up to `SIGNATURE_BYTES` of the file, or of its separate header, a character for each byte. */
  recognises?(start: string, path?: string): boolean;
  /** Its signature is so short that bare samples may start with it by chance. */
  hasWeakSignature?: boolean;
  /** Families in one group borrow each other's extensions. Those in 'data' may have a separate header. */
  nameGroup?: string;
  /** 'restored' types are only given back, and 'never' types only read. By default they are also written anew. */
  written?: 'restored' | 'never';
  /** What happens to a second image: by default it is simply added. */
  furtherImages?: 'refused' | 'appended';
  /** The settings that only this family's writer takes. */
  heeds?: (keyof WriteSettings)[];
  /** An even number of bands is colour and alpha. */
  hasAlpha?: boolean;

  /** The type of the source file. By default the first. */
  typeOf?(variant: number): Type;
  /** Whether writing `type` like this gives the source back. By default only its own type does. */
  givesBack?(type: Type, variant: number, settings: WriteSettings): boolean;
  /** Whether, where it does not, the writer still wants all of the source, to keep its structure. */
  reworks?(variant: number): boolean;
  /** The type, of any family, for an image of this shape when none is named. By default the source's. */
  typeFor?(shape: ImageShape, variant: number): string;
  /** Its `listContents` can tell what the kept bytes of a trailer are. */
  namesKeptBytes?: boolean;
  /** What will differ when an image with this metadata is given back, each a short noun phrase. */
  differences?(metadata: Metadata): string[] | Promise<string[]>;

  reader(): Promise<ReaderModule>;
  writer?(): Promise<WriterModule>;
  pairing?(): Promise<Pairing>;
}
