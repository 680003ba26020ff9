// Bare samples, whose layout the user gives.
import { RiceletError, requireChoice, requireInteger } from '../../core/errors.js';
import { describeShape, shapeOf } from '../../core/image.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { listed, option } from '../../core/wording.js';
import { PIECE_BYTES, readExactly } from '../bytes.js';
import type { ReadContext, StoredImages } from '../format.js';
import { blockBytes, INTERLEAVES } from '../placement/placement.js';
import { placedImage } from '../placement/rows.js';
import { BIG_ENDIAN, type RawLayout } from './layout.js';

/** Shows `check` the length of a pipe as soon as a read runs into its end. */
function watchingLength(source: ByteSource, check: (length: number) => void): ByteSource {
  return {
    size: source.size,
    descriptor: source.descriptor,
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

export async function* read(input: ByteSource, context: ReadContext & { raw?: RawLayout }): StoredImages {
  const layout = context.raw as RawLayout;
  const shape = shapeOf(layout);
  const offset = requireInteger('offset', layout.offset ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const interleave = requireChoice('interleave', layout.interleave ?? 'bsq', INTERLEAVES);
  const bigEndian = requireChoice('bigEndian', layout.bigEndian ?? false, [false, true]);
  const placement = { interleave, bigEndian, offset };
  const expected = offset + blockBytes(shape, placement);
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
  const kept = offset > 0 ? [{ offset: 0, bytes: await readExactly(source, 0, offset) }] : undefined;
  yield {
    ...placedImage(source, shape, placement, context),
    metadata: { variant, fields: [], placement, kept },
  };
  if (input.size === undefined) {
    const piece = new Uint8Array(PIECE_BYTES);
    for (let at = expected - 1; (await source.read(at, piece)) === piece.length; ) at += piece.length;
  }
  return undefined;
}
