import { RiceletError, requireInteger } from '../core/errors.js';
import { type ByteSource, readUpTo } from '../core/io/byte-source.js';
import { openFileSource } from '../core/io/file-source.js';
import { readFromSource } from '../core/io/reading.js';
import type { Notify } from '../core/notices.js';
import { onceEach } from '../core/notices.js';
import { forAudience, listed } from '../core/wording.js';
import { formatOfPath, sniffFormat } from '../formats/table.js';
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
import { type Metadata, type Origin, packMetadata } from './metadata.js';
import { Complement } from './placement/complement.js';
import type { RawLayout } from './raw/layout.js';
import { tellOfSidecars } from './sidecars.js';
import { FAMILIES } from './table.js';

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
  /** Its first image alone, written without metadata to the default type, is this very file. */
  isBare: boolean;
}

/** Bytes that the caller has opened, and will close, with their names as `locateInput` gave them. */
export interface BorrowedInput {
  source: ByteSource;
  path?: string;
  header?: string;
}

async function whyUnknown(source: ByteSource, path = ''): Promise<string> {
  if ((await source.read(0, new Uint8Array(1))) === 0)
    return 'The file is empty. Check that it was written or copied in full.';
  const format = await readFromSource(source, sniffFormat(formatOfPath(path)));
  if (format && (format.isContainer || format === formatOfPath(path)))
    return `This is ${format.noun}, not an image. Decompress it first.`;
  // A stream has no signature, so bare samples can start like one.
  return (
    `This is not ${listed(
      FAMILIES.filter(({ recognises }) => recognises).flatMap(({ name }) => name.split(', ')),
      'or',
    )}. ` +
    (format ? `If it is ${format.noun}, decompress it first. ` : '') +
    `For raw samples, give ${forAudience('--width, --height and --depth', 'the option raw')}.`
  );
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
  throw new RiceletError('UNKNOWN_FORMAT', await whyUnknown(source, path));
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
  const close = async (): Promise<void> => {
    await images?.return(undefined);
    if (typeof input === 'string') await source.close();
  };
  try {
    if (bitDepth !== undefined) requireInteger('bitDepth', bitDepth, 1, 32);
    const context: ReadContext = {
      ...options,
      path,
      header: header === undefined || raw ? undefined : await readHeader(header),
      notify: onceEach(options.notify),
      differs: (phrase) => void differences.add(phrase),
    };
    const family = raw ? familyOf('raw') : await recognise(source, context);
    images = (await family.reader()).read(source, context);
    const first = (await images.next()).value as StoredImage;
    if (context.header) first.metadata.header = context.header.bytes;
    for (const phrase of (await family.differences?.(first.metadata)) ?? []) context.differs(phrase);
    if (path !== undefined && options.notify) await tellOfSidecars(path, context.notify);
    const origin = { ...first.metadata, code: family.code, isPiece: false };
    const type = sourceType(origin);
    return {
      ...serve(source, family, first, images, context, extensionToKeep(path, origin), bitDepth),
      differences: () => [...differences],
      type,
      headerBytes: context.header?.bytes,
      isBare:
        type === 'pgm' && first.metadata.fields.every(({ length }) => length === 0) && bitDepth === undefined,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Leaving a usual extension out makes a file and a pipe of it compress to the same bytes. */
function extensionToKeep(path: string | undefined, origin: Origin & Metadata): string | undefined {
  if (path === undefined || (!origin.header && isSourceType(fileTypeOfPath(path), origin))) return undefined;
  return extensionOf(path);
}

function serve(
  source: ByteSource,
  family: Family,
  first: StoredImage,
  rest: StoredImages,
  context: ReadContext,
  extension: string | undefined,
  bitDepth: number | undefined,
): Pick<ImageFileReader, 'nextImage' | 'nextTrailer'> {
  const { placement, kept, variant } = first.metadata;
  const complement = placement || kept ? new Complement(source) : undefined;
  let step: Awaited<ReturnType<StoredImages['next']>> | undefined;

  async function* trailer(): AsyncGenerator<Uint8Array, undefined> {
    if (step?.done && step.value) yield packMetadata(family.code, step.value, true);
    for await (const kept of complement?.pieces() ?? [])
      yield packMetadata(family.code, { variant, fields: [], kept }, true);
  }
  const pieces = trailer();
  return {
    async nextImage() {
      if (!step?.done) step = step ? await rest.next() : { value: first };
      if (step.done) return undefined;
      const stored = step.value;
      await complement?.cover(stored);
      for (const phrase of (await family.differences?.(stored.metadata)) ?? []) context.differs(phrase);
      const { shape, metadata, readRows, portable } =
        bitDepth === undefined
          ? stored
          : await (await import('./depth.js')).withDeclaredDepth(stored, bitDepth);
      const packed = await packMetadata(family.code, { ...metadata, extension });
      return { shape, readRows, portable, auxiliary: stored.auxiliary, metadata: packed };
    },
    nextTrailer: async () => (await pieces.next()).value,
  };
}
