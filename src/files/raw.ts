// Bare samples, whose layout the user gives.
import { RiceletError, requireChoice, requireInteger } from '../core/errors.js';
import { describeShape, shapeOf } from '../core/image.js';
import type { ByteSink } from '../core/io/byte-sink.js';
import type { ByteSource } from '../core/io/byte-source.js';
import type { Notify } from '../core/notices.js';
import { counted, listed, option } from '../core/wording.js';
import { Appender, PIECE_BYTES, readExactly } from './bytes.js';
import { type FileType, INTERLEAVES, type Interleave } from './file-types.js';
import type { FormatWriter, ReadContext, StoredImages } from './format.js';
import { damagedMetadata, type Metadata, NO_BYTES } from './metadata.js';
import { Raster } from './raster.js';

export interface RawLayout {
  width: number;
  height: number;
  /** A sample takes the smallest of 1, 2 or 4 bytes that holds it. */
  bitDepth: number;
  bands?: number;
  signed?: boolean;
  bigEndian?: boolean;
  /** Bytes before the first sample. They are kept. */
  offset?: number;
  /** Default 'bsq', band after band. */
  interleave?: Interleave;
}

/** A bit of the metadata's variant. The lowest two are the interleave. */
export const BIG_ENDIAN = 4;

/** Shows `check` the length of a pipe as soon as a read runs into its end. */
function watchingLength(source: ByteSource, check: (length: number) => void): ByteSource {
  return {
    size: source.size,
    close: () => source.close(),
    async makeSeekable() {
      const size = await source.makeSeekable();
      check(size);
      return size;
    },
    async read(offset, target) {
      const count = await source.read(offset, target);
      if (count < target.length) check(offset + count);
      return count;
    },
  };
}

export async function* readRaw(input: ByteSource, layout: RawLayout, context: ReadContext): StoredImages {
  const shape = shapeOf(layout);
  const offset = requireInteger('offset', layout.offset ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const interleave = requireChoice('interleave', layout.interleave ?? 'bsq', INTERLEAVES);
  const bigEndian = requireChoice('bigEndian', layout.bigEndian ?? false, [false, true]);
  const raster = new Raster(shape, { interleave, bigEndian });
  const expected = offset + raster.byteLength;
  const checkLength = (length: number): void => {
    if (length === expected) return;
    throw new RiceletError(
      length < expected ? 'TRUNCATED' : 'CORRUPT',
      `The raw file has ${length} bytes, but ${describeShape(shape)}${offset ? ` at offset ${offset}` : ''} ` +
        `takes ${expected}. Check ${listed(['width', 'height', 'bitDepth', 'bands', 'offset'].map((name) => option(name)))}.`,
    );
  };
  if (input.size !== undefined) checkLength(input.size);
  const source = watchingLength(input, checkLength);
  const variant = INTERLEAVES.indexOf(interleave) | (bigEndian ? BIG_ENDIAN : 0);
  const fields = [await readExactly(source, 0, offset)];
  yield { ...raster.reader(source, offset, context), metadata: { family: 'raw', variant, fields } };
  if (input.size === undefined) {
    const piece = new Uint8Array(PIECE_BYTES);
    for (let at = expected - 1; (await source.read(at, piece)) === piece.length; ) at += piece.length;
  }
  return undefined;
}

export function listContents({ fields: [prefix] }: Metadata): string[] {
  return prefix?.length ? [`${counted(prefix.length, 'byte')} before the samples`] : [];
}

export function createWriter(sink: ByteSink, _type: FileType, notify: Notify): FormatWriter {
  const output = new Appender(sink);
  return {
    async beginImage(shape, metadata, excerpt) {
      const { variant = 0, fields: [prefix = NO_BYTES] = [] } = metadata ?? {};
      const interleave = INTERLEAVES[variant & 3];
      if (!interleave) throw damagedMetadata();
      if (!excerpt) await output.append(prefix);
      else if (prefix.length > 0)
        notify('The bytes before the samples are left out: they describe the whole image.');
      return new Raster(shape, { interleave, bigEndian: (variant & BIG_ENDIAN) !== 0 }).writer(output);
    },
    finish: async () => undefined,
  };
}
