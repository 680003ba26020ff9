// A CCSDS 122 stream tells its height and band count only at its end, but every image file needs them
// at its start. So the samples wait in a spool.

import { allocateSamples, bytesOf, type SampleArray } from '../core/image.js';
import type { ByteSource } from '../core/io/byte-source.js';
import { readFromSource } from '../core/io/reading.js';
import { Spool } from '../core/io/spool.js';
import { checkStreamedSamples, type LimitOptions } from '../core/limits.js';
import { clipToWindow, copyToWindow, intersect, placesOfBand, type Window } from '../core/window.js';
import { type BandGroup, BandGrouper } from '../formats/ccsds122/bands.js';
import { Ccsds122Decoder } from '../formats/ccsds122/decoder.js';
import type { DecodedStrip } from '../formats/rlt/strips.js';
import type { CompressedFile, CompressedOptions } from './open-compressed.js';
import { windowStrips } from './scene.js';

async function* spooledStrips(
  spool: Spool,
  { shape, strips, lost }: BandGroup<number>,
  window: Window,
  limit: LimitOptions,
): AsyncGenerator<DecodedStrip> {
  let scratch: SampleArray = allocateSamples(shape, 0);
  for (const { strip, samples } of windowStrips(shape, window, limit)) {
    if (lost.length > 0) samples.fill(0);
    for (const { band, area, kept: offset } of strips) {
      const rows = intersect(area, { ...strip, x: 0, width: area.width });
      if (rows.height === 0 || placesOfBand(window, band).length === 0) continue;
      if (scratch.length < rows.width * rows.height)
        scratch = allocateSamples(shape, rows.width * rows.height);
      const piece = scratch.subarray(0, rows.width * rows.height);
      await spool.read(offset + (rows.y - area.y) * area.width * piece.BYTES_PER_ELEMENT, bytesOf(piece));
      copyToWindow(piece, rows, band, strip, samples);
    }
    yield { rows: strip.height, samples, lost: strip.y === window.y ? clipToWindow(lost, window) : [] };
  }
}

export async function openCcsds122(source: ByteSource, options: CompressedOptions): Promise<CompressedFile> {
  const spool = new Spool();
  let position = 0;
  const decoder = new Ccsds122Decoder({
    ...options,
    onSegment: ({ offset }) => {
      position = offset;
    },
  });
  const grouper = new BandGrouper<number>();
  try {
    for (
      let strip = await readFromSource(source, decoder.nextStrip());
      strip;
      strip = await readFromSource(source, decoder.nextStrip())
    ) {
      checkStreamedSamples(
        'The stream',
        spool.size / strip.samples.BYTES_PER_ELEMENT + strip.samples.length,
        options,
      );
      grouper.add(strip, spool.size);
      await spool.write(spool.size, bytesOf(strip.samples));
      await options.progress?.(position / (source.size ?? Infinity));
    }
  } catch (error) {
    await spool.close();
    throw error;
  }
  const groups = grouper.finish(decoder, options.ccsds122?.height);
  let [number, bandsTaken] = [0, 0];
  return {
    format: 'ccsds122',
    lossy: decoder.lossy,
    damage: decoder.damage?.error,
    async nextScene(mostBands = Infinity) {
      if (groups.length === 0) return undefined;
      const [first, { shape, strips, lost }] = [bandsTaken, groups[0]];
      const bands = Math.min(mostBands, shape.bands - first);
      bandsTaken = (first + bands) % shape.bands;
      if (bandsTaken === 0) groups.shift();
      const taken = strips.flatMap((strip) =>
        strip.band >= first && strip.band < first + bands ? [{ ...strip, band: strip.band - first }] : [],
      );
      const group = { shape: { ...shape, bands }, strips: taken, lost };
      return {
        number: number++,
        shape: group.shape,
        metadata: undefined,
        strips: (window) => spooledStrips(spool, group, window, options),
      };
    },
    finish: async () => undefined,
    close: () => spool.close(),
  };
}
