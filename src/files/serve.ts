// Turns what a family's reader gives into packed metadata and the pieces of a trailer.
import type { ByteSource } from '../core/io/byte-source.js';
import type { ImageFileReader } from './contract.js';
import type { Family } from './family.js';
import type { ReadContext, StoredImage, StoredImages } from './format.js';
import { packMetadata } from './metadata.js';
import { Complement } from './placement/complement.js';

export function serve(
  source: ByteSource,
  family: Family,
  first: StoredImage,
  rest: StoredImages,
  context: ReadContext & { bitDepth?: number },
  extension: string | undefined,
): Pick<ImageFileReader, 'nextImage' | 'nextTrailer'> {
  const { bitDepth } = context;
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
