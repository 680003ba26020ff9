import { RiceletError, requireChoice, requireInteger } from '../core/errors.js';
import type { ImageShape } from '../core/image.js';
import { type ByteSource, readUpTo } from '../core/io/byte-source.js';
import { openFileSource } from '../core/io/file-source.js';
import { type Notify, onceEach } from '../core/notices.js';
import { option } from '../core/wording.js';
import type { ImageFileReader } from './contract.js';
import type { Family } from './family.js';
import {
  extensionOf,
  type FileType,
  familyOf,
  fileTypeOfPath,
  isSourceType,
  sourceType,
} from './file-types.js';
import {
  corrupt,
  type ReadContext,
  type ReadSettings,
  type StoredImage,
  type StoredImages,
} from './format.js';
import { familyIn, familyOfContent, locateInput } from './identify.js';
import type { Metadata, Origin } from './metadata.js';
import type { RawLayout } from './raw/layout.js';
import { serve } from './serve.js';
import { tellOfSidecars } from './sidecars.js';

export { locateInput, type RawLayout };

const MAX_HEADER_BYTES = 2 ** 24;

export interface OpenOptions extends ReadSettings {
  /** Reads the input as bare samples, whatever it starts with. */
  raw?: RawLayout;
  /** The depth that the samples really have, such as 10 in a 16-bit file. They are checked against it. */
  bitDepth?: number;
  notify?: Notify;
}

export interface OpenedImageFile extends ImageFileReader {
  type: FileType;
  /** The contents of a header or label that is a file of its own. */
  headerBytes?: Uint8Array;
  /** Its first image alone, written without metadata to the default type, is this very file. Final after the trailer. */
  readonly isBare: boolean;
}

/** Bytes that the caller has opened, and will close, with their names as `locateInput` gave them. */
export interface BorrowedInput {
  source: ByteSource;
  path?: string;
  header?: string;
  /** Met while walking its folder. */
  found?: boolean;
}

async function readHeader(path: string): Promise<ReadContext['header']> {
  const source = openFileSource(path);
  const bytes = await readUpTo(source, 0, MAX_HEADER_BYTES + 1).finally(() => source.close());
  if (bytes.length > MAX_HEADER_BYTES) throw corrupt('header', `it is over ${MAX_HEADER_BYTES} bytes long`);
  return { path, bytes };
}

async function recognise(source: ByteSource, { path, header }: ReadContext): Promise<Family> {
  const family = header ? familyIn(header.bytes, header.path) : await familyOfContent(source, path);
  if (family) return family;
  throw await (await import('./foreign.js')).whyUnknown(source, path);
}

async function openPath(path: string, isRaw: boolean): Promise<BorrowedInput> {
  const { data, header } = isRaw ? { data: path, header: undefined } : await locateInput(path);
  return { source: openFileSource(data), path: data, header };
}

/** Recognises a file by its content and reads as far as its first image, so that most faults show here. */
export async function openImageFile(
  input: string | BorrowedInput,
  options: OpenOptions = {},
): Promise<OpenedImageFile> {
  const { raw, bitDepth } = options;
  const { source, path, header } =
    typeof input === 'string' ? await openPath(input, raw !== undefined) : input;
  const differences = new Set<string>();
  let images: StoredImages | undefined;
  let inner: ByteSource | undefined;
  const close = async (): Promise<void> => {
    await images?.return(undefined);
    await inner?.close();
    if (typeof input === 'string') await source.close();
  };
  try {
    requireChoice('dropOverviews', options.dropOverviews ?? false, [true, false]);
    const context: ReadContext = {
      ...options,
      path,
      header: header === undefined || raw ? undefined : await readHeader(header),
      notify: onceEach(options.notify),
      differs: (phrase) => void differences.add(phrase),
    };
    const family = raw ? familyOf('raw') : await recognise(source, context);
    const reader = await family.reader();
    inner = await reader.unwrap?.(source);
    images = reader.read(inner ?? source, { ...context, isUnwrapped: inner !== undefined });
    const first = (await images.next()).value as StoredImage;
    if (bitDepth !== undefined) checkDeclaredDepth(first.shape, bitDepth);
    if (context.header) first.metadata.header = context.header.bytes;
    for (const phrase of (await family.differences?.(first.metadata)) ?? []) context.differs(phrase);
    if (path !== undefined && options.notify)
      tellOfSidecars({ path, header, found: typeof input !== 'string' && input.found }, context.notify);
    const origin = { ...first.metadata, code: family.code, isPiece: false };
    const type = sourceType(origin);
    const { nextImage, nextTrailer } = serve(
      inner ?? source,
      family,
      first,
      images,
      context,
      extensionToKeep(path, origin),
    );
    const { fields } = first.metadata;
    let isBare =
      type === 'pgm' &&
      fields.every(({ length }) => length === 0) &&
      (bitDepth ?? first.shape.bitDepth) === first.shape.bitDepth;
    return {
      nextImage,
      async nextTrailer() {
        const piece = await nextTrailer();
        if (piece) isBare = false;
        return piece;
      },
      differences: () => [...differences],
      type,
      headerBytes: context.header?.bytes,
      get isBare() {
        return isBare;
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Floats that follow integers in a file keep their depth. */
function checkDeclaredDepth({ float }: ImageShape, bitDepth: number): void {
  if (float) {
    throw new RiceletError(
      'FLOATING_POINT',
      `This image has floating-point samples, which have no other depth. Leave out ${option('bitDepth')}.`,
    );
  }
  requireInteger('bitDepth', bitDepth, 1, 32);
}

/** Leaving a usual extension out makes a file and a pipe of it compress to the same bytes. */
function extensionToKeep(path: string | undefined, origin: Origin & Metadata): string | undefined {
  if (path === undefined || (!origin.header && isSourceType(fileTypeOfPath(path), origin))) return undefined;
  return extensionOf(path);
}
