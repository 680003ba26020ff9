import { RiceletError, requireChoice } from '../core/errors.js';
import type { ImageShape } from '../core/image.js';
import type { ByteSink } from '../core/io/byte-sink.js';
import type { Notify } from '../core/notices.js';
import { onceEach } from '../core/notices.js';
import { option } from '../core/wording.js';
import type { Excerpt, ImageFileWriter } from './contract.js';
import { contentsOf } from './describe.js';
import { enviOutputPaths } from './envi/names.js';
import { FAMILIES, type WritableFamily } from './families.js';
import {
  FILE_TYPES,
  type FileType,
  familyOf,
  namesSourceType,
  PICTURE_TYPES,
  pathForType,
} from './file-types.js';
import { keepsAllBands, keepsAllPixels } from './format.js';
import { type Metadata, originOf, unpackMetadata } from './metadata.js';

/** The files that writing `path` makes: two for ENVI, where `path` may name either. */
export function outputPaths(
  path: string,
  type: FileType,
  metadata: Uint8Array | undefined,
): { data: string; header?: string } {
  return familyOf(type) === 'envi' ? enviOutputPaths(path, type, originOf(metadata)) : { data: path };
}

function writableFamily(type: FileType): WritableFamily {
  if ((PICTURE_TYPES as readonly string[]).includes(type)) {
    throw new RiceletError(
      'CANNOT_HOLD',
      `ricelet does not write ${type.toUpperCase()}, which may change the samples. Write PNG (.png) or TIFF (.tif) instead.`,
    );
  }
  return familyOf(requireChoice('type', type, FILE_TYPES)) as WritableFamily;
}

function admitFurtherImage(family: WritableFamily, own: Metadata | undefined, notify: Notify): void {
  const { name } = FAMILIES[family];
  if (family === 'png' || family === 'envi') {
    throw new RiceletError(
      'CANNOT_HOLD',
      `${name} holds one image, and there are several. Write TIFF (.tif) or FITS (.fits), or choose one with ${option('image')}.`,
    );
  }
  if (family === 'raw' || (family === 'netpbm' && !own)) {
    notify(
      `The images are written one after another into one ${name} file. Choose one with ${option('image')}.`,
    );
  }
}

/** In PNG and the other picture types, an even number of bands is colour and alpha. */
function endsInAlpha(packed: Uint8Array | undefined, { bands }: ImageShape, excerpt?: Excerpt): boolean {
  const family = originOf(packed)?.family;
  return (
    (family === 'png' || family === 'picture') && bands % 2 === 0 && (!excerpt || keepsAllBands(excerpt))
  );
}

/** A TIFF's mask is an image too, which the user may not know to be there. */
function namingImage(error: unknown, number: number): unknown {
  if (!(error instanceof RiceletError) || error.code !== 'CANNOT_HOLD') return error;
  return new RiceletError(
    'CANNOT_HOLD',
    `Image ${number} of the file does not fit; ${option('image')} writes one alone. ${error.message}`,
    { cause: error },
  );
}

export interface CreateOptions {
  notify?: Notify;
  /** Every image of one source file follows, the auxiliary ones too, and then its whole trailer. */
  restores?: boolean;
}

/** Whether writing all of a compressed file like this gives its source back, and is no conversion. */
export function restoresSource(
  type: FileType,
  metadata: Uint8Array | undefined,
  _options: CreateOptions,
): boolean {
  const origin = originOf(metadata);
  return (
    origin !== undefined && origin.family !== 'picture' && namesSourceType(pathForType('x', type), origin)
  );
}

export async function createImageFile(
  type: FileType,
  sink: ByteSink,
  options: CreateOptions = {},
): Promise<ImageFileWriter> {
  const family = writableFamily(type);
  const notify = onceEach(options.notify);
  const writer = (await FAMILIES[family].load()).createWriter(sink, type, notify);
  let begun = 0;
  let rowsOwed = 0;
  let trailer: Uint8Array | undefined;

  async function ownMetadata(packed: Uint8Array | undefined): Promise<Metadata | undefined> {
    if (rowsOwed !== 0) throw new Error(`An image was left ${rowsOwed} rows short.`);
    const metadata = await unpackMetadata(packed);
    if (!metadata || metadata.family === family) return metadata;
    const contents = await contentsOf(metadata);
    if (contents.length > 0) notify(`Left out of the ${FAMILIES[family].name} file: ${contents.join(', ')}.`);
    return undefined;
  }

  return {
    async beginImage(shape, packed, excerpt) {
      const metadata = await ownMetadata(packed);
      if (begun > 0) admitFurtherImage(family, metadata, notify);
      const part = excerpt && keepsAllPixels(excerpt) && keepsAllBands(excerpt) ? undefined : excerpt;
      const depth = metadata?.depth?.declared === shape.bitDepth ? metadata.depth : undefined;
      const stored: ImageShape = { ...shape, ...depth?.stored };
      let image = await writer
        .beginImage(stored, metadata, part, endsInAlpha(packed, shape, excerpt))
        .catch((error) => {
          throw begun > 0 ? namingImage(error, begun + 1) : error;
        });
      if (depth) image = (await import('./depth.js')).inStoredDepth(image, shape, stored);
      begun++;
      rowsOwed = shape.height;
      return {
        writeRows(rows, samples) {
          rowsOwed -= rows;
          return image.writeRows(rows, samples);
        },
        handOver() {
          const portable = image.handOver?.();
          if (portable) rowsOwed = 0;
          return portable;
        },
      };
    },
    async addTrailer(piece) {
      trailer = piece;
    },
    async finish() {
      if (begun === 0) throw new RiceletError('NO_IMAGE', 'There is no image to write. Give at least one.');
      return writer.finish(await ownMetadata(trailer));
    },
    close: async () => writer.close?.(),
  };
}
