// Gives a file back from placements and kept bytes alone. Nothing is parsed, so no later parser can change it.
import { sampleCount } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { FormatWriter } from '../format.js';
import { damagedMetadata, type Metadata } from '../metadata.js';
import { hasBlanks } from './complement.js';
import { Patchwork } from './patchwork.js';
import { endOf, faultOf, storedBits } from './placement.js';
import { placedWriter } from './rows.js';

export function createRestorer(sink: ByteSink): FormatWriter {
  const file = new Patchwork(sink);
  let header: Uint8Array | undefined;
  let samplesEnd = 0;
  /** Every byte of a file is a sample's or is kept, so stored positions cannot make it longer than this. */
  let accounted = 0;

  async function addTrailer({ kept = [] }: Metadata): Promise<void> {
    for (const { bytes } of kept) accounted += bytes.length;
    file.end = Math.max(file.end, samplesEnd);
    await file.keep(kept);
  }

  return {
    addTrailer,
    async beginImage(shape, metadata) {
      const placement = metadata?.placement;
      if (!placement?.interleave || faultOf(shape, placement)) throw damagedMetadata();
      header ??= metadata?.header;
      await addTrailer(metadata as Metadata);
      // Other threads may write to a file past this object.
      if (file.file || hasBlanks(shape, placement)) await file.makeSeekable();
      // Each line may end in spare bits.
      accounted += sampleCount(shape) * Math.ceil(storedBits(shape, placement) / 8);
      samplesEnd = endOf(shape, placement);
      return placedWriter(file, shape, placement);
    },
    async finish() {
      if (Math.max(file.end, samplesEnd) > accounted) throw damagedMetadata();
      return header;
    },
  };
}
