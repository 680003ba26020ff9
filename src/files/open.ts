import { RiceletError, requireInteger } from '../core/errors.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { openFileSource } from '../core/io/file-source.js';
import { readFromSource } from '../core/io/reading.js';
import type { LimitOptions } from '../core/limits.js';
import { sniffFormat } from '../formats/sniff.js';
import type { ImageFileReader, Notify } from './contract.js';
import { dataCandidates, findEnviPaths } from './envi/names.js';
import { extensionOf, type FileType, namesSourceType, sourceType } from './file-types.js';
import { onceEach, type ReadContext, type StoredImage, type StoredImages } from './format.js';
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
  /** Every file that is read. */
  paths: string[];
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
  const format = await readFromSource(source, sniffFormat());
  if (format === 'rlt') return 'This is an .rlt file, not an image. Decompress it first.';
  if (format && extensionOf(path) === '.c122')
    return 'This is a CCSDS 122 stream, not an image. Decompress it first.';
  // A stream has no signature, so bare samples can start like one.
  return (
    'This is not TIFF, FITS, ENVI, PNG, Netpbm, JPEG, WebP or GIF. ' +
    (format ? 'If it is a CCSDS 122 stream, decompress it first. ' : '') +
    'For raw samples, give --width, --height and --depth (raw in the library).'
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

/** Recognises a file by its content and reads as far as its first image, so that most faults show here. */
export async function openImageFile(
  input: string | ByteSource,
  options: OpenOptions = {},
): Promise<OpenedImageFile> {
  const { raw, bitDepth, maxSamples } = options;
  const context = { maxSamples, notify: onceEach(options.notify) };
  const envi = typeof input === 'string' && !raw ? await findEnviPaths(input) : undefined;
  const path = typeof input === 'string' ? (envi?.data ?? input) : undefined;
  const source = typeof input === 'string' ? openFileSource(path as string) : input;
  let images: StoredImages | undefined;
  const close = async (): Promise<void> => {
    await images?.return(undefined);
    await source.close();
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
      paths: envi ? [envi.data, envi.header] : path === undefined ? [] : [path],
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
      const { shape, metadata, readRows } =
        bitDepth === undefined
          ? step.value
          : await (await import('./depth.js')).withDeclaredDepth(step.value, bitDepth);
      // Leaving a usual extension out makes a file and a pipe of it compress to the same bytes.
      if (path !== undefined && (metadata.family === 'envi' || !namesSourceType(path, metadata))) {
        metadata.extension = extensionOf(path);
      }
      return { shape, readRows, metadata: await packMetadata(metadata) };
    },
    trailer: async () => (step?.done && step.value ? packMetadata(step.value) : undefined),
  };
}
