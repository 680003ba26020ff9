import { RiceletError, requireChoice } from '../core/errors.js';
import type { ImageShape } from '../core/image.js';
import type { ByteSink } from '../core/io/byte-sink.js';
import { type Notify, onceEach } from '../core/notices.js';
import { option } from '../core/wording.js';
import type { Excerpt, ImageFileWriter } from './contract.js';
import { contentsOf } from './describe.js';
import type { Family, InputPaths } from './family.js';
import { FILE_TYPES, type FileType, familyOf, isSourceType, sourceFamily } from './file-types.js';
import {
  type FormatWriter,
  keepsAllBands,
  keepsAllPixels,
  TIFF_COMPRESSIONS,
  type WriteContext,
  type WriteSettings,
} from './format.js';
import { type Metadata, type Origin, originOf, unpackMetadata, unpackPieces } from './metadata.js';

/** The files that writing `path` makes: two where there is a separate header, and `path` may name either. */
export async function outputPaths(
  path: string,
  type: FileType,
  packed: Uint8Array | undefined,
  notify: Notify = () => {},
): Promise<InputPaths> {
  const family = familyOf(type);
  const pairing = await family.pairing?.();
  if (!pairing) return { data: path };
  return pairing.outputPaths(
    path,
    type,
    originOf(packed)?.code === family.code ? await unpackMetadata(packed) : undefined,
    notify,
  );
}

async function chooseWriter(
  family: Family,
  sink: ByteSink,
  context: WriteContext,
  first: (Metadata & Origin) | undefined,
): Promise<FormatWriter> {
  if (context.restores && first?.placement && isSourceType(context.type as FileType, first, context)) {
    return (await import('./placement/restorer.js')).createRestorer(sink);
  }
  const writer = (await family.writer?.())?.createWriter?.(sink, context, first);
  if (writer) return writer;
  throw new RiceletError(
    'CANNOT_HOLD',
    `ricelet writes ${family.name} only to give a whole source file back. Write TIFF (.tif), FITS (.fits) or ENVI (.img) instead.`,
  );
}

function writableFamily(type: FileType): Family {
  const family = familyOf(type) ?? familyOf(requireChoice('type', type, FILE_TYPES));
  if (family.written !== 'never') return family;
  throw new RiceletError(
    'CANNOT_HOLD',
    `ricelet does not write ${type.toUpperCase()}, which may change the samples. Write PNG (.png) or TIFF (.tif) instead.`,
  );
}

function admitFurtherImage({ name, furtherImages }: Family, own: Metadata | undefined, notify: Notify): void {
  if (furtherImages === 'refused') {
    throw new RiceletError(
      'CANNOT_HOLD',
      `${name} holds one image, and there are several. Write TIFF (.tif) or FITS (.fits), or choose one with ${option('image')}.`,
    );
  }
  if (furtherImages === 'appended' && (!own || own.placement)) {
    notify(
      `The images are written one after another into one ${name} file. Choose one with ${option('image')}.`,
    );
  }
}

function endsInAlpha(origin: Origin | undefined, { bands }: ImageShape, excerpt?: Excerpt): boolean {
  const hasAlpha = origin !== undefined && sourceFamily(origin).hasAlpha === true;
  return hasAlpha && bands % 2 === 0 && (!excerpt || keepsAllBands(excerpt));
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

export interface CreateOptions extends WriteSettings {
  notify?: Notify;
}

/** Whether writing all of a compressed file like this gives its source back, and is no conversion. */
export function restoresSource(
  type: FileType,
  metadata: Uint8Array | undefined,
  options: CreateOptions,
): boolean {
  const origin = originOf(metadata);
  return (
    origin !== undefined && sourceFamily(origin).written !== 'never' && isSourceType(type, origin, options)
  );
}

/** Whether the writer takes all of the source, as with `restores`, although it gives other bytes. */
export function reworksSource(type: FileType, metadata: Uint8Array | undefined): boolean {
  const origin = originOf(metadata);
  return origin?.code === familyOf(type).code && familyOf(type).reworks?.(origin.variant) === true;
}

function checkCompression(family: Family, { tiffCompression }: CreateOptions, notify: Notify): void {
  if (tiffCompression === undefined) return;
  requireChoice('tiffCompression', tiffCompression, TIFF_COMPRESSIONS);
  if (!family.heeds?.includes('tiffCompression'))
    notify(`${option('tiffCompression')} has no effect, since the output is ${family.name} and not TIFF.`);
}

export async function createImageFile(
  type: FileType,
  sink: ByteSink,
  options: CreateOptions = {},
): Promise<ImageFileWriter> {
  const family = writableFamily(type);
  const notify = onceEach(options.notify);
  checkCompression(family, options, notify);
  let writer: FormatWriter | undefined;
  const wrapping = (await family.writer?.())?.wrap?.(sink, type);
  let begun = 0;
  let rowsOwed = 0;

  function checkRows(): void {
    if (rowsOwed !== 0) throw new Error(`An image was left ${rowsOwed} rows short.`);
  }

  async function leaveOut(metadata: Metadata & Origin): Promise<void> {
    const contents = await contentsOf(metadata);
    if (contents.length > 0) notify(`Left out of the ${family.name} file: ${contents.join(', ')}.`);
  }

  return {
    async beginImage(shape, packed, excerpt) {
      checkRows();
      const given = await unpackMetadata(packed);
      const metadata = given?.code === family.code ? given : undefined;
      if (given && !metadata) await leaveOut(given);
      writer ??= await chooseWriter(family, wrapping ?? sink, { ...options, type, notify }, metadata);
      if (begun > 0 && !options.restores) admitFurtherImage(family, metadata, notify);
      const part = excerpt && keepsAllPixels(excerpt) && keepsAllBands(excerpt) ? undefined : excerpt;
      const depth = metadata?.depth?.declared === shape.bitDepth ? metadata.depth : undefined;
      const stored: ImageShape = { ...shape, ...depth?.stored };
      let image = await writer
        .beginImage(stored, metadata, part, endsInAlpha(given, shape, excerpt), given?.noData)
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
    async addTrailer(packed) {
      checkRows();
      for await (const piece of unpackPieces(packed)) {
        if (piece.code === family.code && writer?.addTrailer) await writer.addTrailer(piece);
        else await leaveOut(piece);
      }
    },
    async finish() {
      checkRows();
      if (!writer) throw new RiceletError('NO_IMAGE', 'There is no image to write. Give at least one.');
      const header = await writer.finish();
      await wrapping?.end();
      return header;
    },
    async close() {
      await writer?.close?.();
      await wrapping?.close();
    },
  };
}
