import { RiceletError, requireInteger } from '../core/errors.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { openFileSource } from '../core/io/file-source.js';
import { readFromSource } from '../core/io/reading.js';
import type { LimitOptions } from '../core/limits.js';
import type { Notify } from '../core/notices.js';
import { onceEach } from '../core/notices.js';
import { forAudience } from '../core/wording.js';
import { formatOfPath, sniffFormat } from '../formats/table.js';
import type { ImageFileReader } from './contract.js';
import { dataCandidates, findEnviPaths } from './envi/names.js';
import { differencesOf, extensionOf, type FileType, namesSourceType, sourceType } from './file-types.js';
import type { ReadContext, StoredImage, StoredImages } from './format.js';
import { packMetadata } from './metadata.js';
import type { RawLayout } from './raw.js';
import { tellOfSidecars } from './sidecars.js';
import { signatureOf } from './signatures.js';

export type { RawLayout };

export interface OpenOptions extends LimitOptions {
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

/** Both files of an ENVI image, given either. Any other path is just `data`. */
export async function locateInput(path: string): Promise<{ data: string; header?: string }> {
  return (await findEnviPaths(path)) ?? { data: path };
}

async function loneHeader(path: string | undefined): Promise<RiceletError> {
  const candidates = path === undefined ? [] : await dataCandidates(path);
  return new RiceletError(
    'NO_IMAGE',
    candidates.length > 1
      ? `This ENVI header may belong to ${candidates.join(' or ')}. Name the data file instead.`
      : 'This is an ENVI header, and no data file of the same name is beside it. Put the two together and name either.',
  );
}

async function whyUnknown(source: ByteSource, path = ''): Promise<string> {
  if ((await source.read(0, new Uint8Array(1))) === 0)
    return 'The file is empty. Check that it was written or copied in full.';
  const format = await readFromSource(source, sniffFormat(formatOfPath(path)));
  if (format && (format.isContainer || format === formatOfPath(path)))
    return `This is ${format.noun}, not an image. Decompress it first.`;
  // A stream has no signature, so bare samples can start like one.
  return (
    'This is not TIFF, FITS, ENVI, PNG, Netpbm, JPEG, WebP or GIF. ' +
    (format ? `If it is ${format.noun}, decompress it first. ` : '') +
    `For raw samples, give ${forAudience('--width, --height and --depth', 'the option raw')}.`
  );
}

async function readByContent(source: ByteSource, context: ReadContext, path?: string): Promise<StoredImages> {
  const signature = await signatureOf(source);
  switch (signature) {
    case 'netpbm':
      return (await import('./netpbm/read.js')).readNetpbm(source, context);
    case 'wideNetpbm':
      throw new RiceletError(
        'UNSUPPORTED',
        'This plain Netpbm file was saved as UTF-16. Save it as ASCII or UTF-8.',
      );
    case 'enviHeader':
      throw await loneHeader(path);
    case 'tiff':
      return (await import('./tiff/read.js')).readTiff(source, context);
    case 'fits':
      return (await import('./fits/read.js')).readFits(source, context);
    case 'gzip':
      return (await import('./fits/gzip.js')).readGzippedFits(source, context);
    case 'png':
      return (await import('./png/read.js')).readPng(source, context);
    case 'jpeg':
    case 'webp':
    case 'gif':
      return (await import('./picture.js')).readPicture(source, signature, context);
    default:
      throw new RiceletError('UNKNOWN_FORMAT', await whyUnknown(source, path));
  }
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
  const { raw, bitDepth, maxSamples } = options;
  const context = { maxSamples, notify: onceEach(options.notify) };
  const { source, path, header } =
    typeof input === 'string' ? await openPath(input, raw !== undefined) : input;
  const envi = path !== undefined && header !== undefined ? { data: path, header } : undefined;
  let images: StoredImages | undefined;
  const close = async (): Promise<void> => {
    await images?.return(undefined);
    if (typeof input === 'string') await source.close();
  };
  try {
    if (bitDepth !== undefined) requireInteger('bitDepth', bitDepth, 1, 32);
    if (raw) images = (await import('./raw.js')).readRaw(source, raw, context);
    else if (envi) images = (await import('./envi/read.js')).readEnvi(source, envi, context);
    else images = await readByContent(source, context, path);
    const first = (await images.next()).value as StoredImage;
    if (path !== undefined && options.notify) await tellOfSidecars(path, context.notify);
    return {
      ...serve(first, images, path, bitDepth),
      type: sourceType(first.metadata),
      headerBytes: envi && first.metadata.fields[0],
      isBare:
        sourceType(first.metadata) === 'pgm' &&
        first.metadata.fields.every(({ length }) => length === 0) &&
        bitDepth === undefined,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function serve(
  first: StoredImage,
  rest: StoredImages,
  path: string | undefined,
  bitDepth: number | undefined,
): Omit<ImageFileReader, 'close'> {
  let step: Awaited<ReturnType<StoredImages['next']>> | undefined;
  return {
    async nextImage() {
      if (!step?.done) step = step ? await rest.next() : { value: first };
      if (step.done) return undefined;
      const { shape, metadata, readRows, portable } =
        bitDepth === undefined
          ? step.value
          : await (await import('./depth.js')).withDeclaredDepth(step.value, bitDepth);
      // Leaving a usual extension out makes a file and a pipe of it compress to the same bytes.
      if (path !== undefined && (metadata.family === 'envi' || !namesSourceType(path, metadata))) {
        metadata.extension = extensionOf(path);
      }
      return { shape, readRows, portable, metadata: await packMetadata(metadata) };
    },
    async nextTrailer() {
      const trailer = step?.done ? step.value : undefined;
      step = { done: true, value: undefined };
      return trailer && packMetadata(trailer);
    },
    differences: () => differencesOf(first.metadata),
  };
}
