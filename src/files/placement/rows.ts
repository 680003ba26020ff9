// Reads and writes the rows of a placed image. Any thread can, from plain data and the file's bytes.
import { RiceletError } from '../../core/errors.js';
import { type ImageShape, type SampleArray, sampleCount } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import type { ByteSource } from '../../core/io/byte-source.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from '../../core/limits.js';
import { Strips } from '../../core/strips.js';
import { windowOf } from '../../core/window.js';
import { type Appender, checkSize, fill } from '../bytes.js';
import type { ImageWriter, PortableRows } from '../contract.js';
import { corrupt, type StoredImage } from '../format.js';
import { asUnsigned, copyStrided } from '../samples.js';
import { copyRuns, formMaker } from './forms.js';
import { blockBytes, endOf, faultOf, type Layout, type Placement } from './placement.js';
import { decodeSamples, encodeSamples } from './storage.js';
import { forEachRow, windowsOf } from './windows.js';

/** Moves `rows` whole rows from `top` on, band after band. Calls may skip rows. */
export type RowMover = (top: number, rows: number, samples: SampleArray) => Promise<void>;

export function rowReader(rows: PortableRows, source: ByteSource): RowMover {
  const { shape, placement } = rows;
  const formsOf = formMaker(rows);
  return async (top, count, target) => {
    const strip = asUnsigned(target);
    for (const window of windowsOf(shape, placement, top, count)) {
      if (window.offset === undefined) {
        forEachRow(window, (_, __, at, length) => target.fill(placement.blocks?.fill ?? 0, at, at + length));
        continue;
      }
      const forms = formsOf(window, strip);
      await fill(source, window.offset, forms.spread);
      if (forms.spread !== forms.dense) copyRuns(forms, true);
      decodeSamples(forms.dense, forms.runLength, forms.samples, placement, shape.signed);
      if (forms.isInStrip) continue;
      forEachRow(window, (from, step, to, length) =>
        copyStrided(forms.samples, from, step, strip, to, 1, length),
      );
    }
  };
}

/** It may scramble the samples. Gaps and spare bits that it passes over become 0. */
export function rowWriter(rows: PortableRows, sink: ByteSink): RowMover {
  const { shape, placement } = rows;
  const formsOf = formMaker(rows);
  return async (top, count, samples) => {
    const strip = asUnsigned(samples);
    for (const window of windowsOf(shape, placement, top, count)) {
      if (window.offset === undefined) continue;
      const forms = formsOf(window, strip);
      if (!forms.isInStrip)
        forEachRow(window, (to, step, from, length) =>
          copyStrided(strip, from, 1, forms.samples, to, step, length),
        );
      encodeSamples(forms.samples, forms.runLength, forms.dense, placement, shape.signed);
      if (forms.spread !== forms.dense) {
        forms.spread.fill(0);
        copyRuns(forms, false);
      }
      await sink.write(window.offset, forms.spread);
    }
  };
}

/** Whether strips of `rows` rows go through the file from front to back, as a pipe needs. */
function isInOrder({ bands, height }: ImageShape, placement: Placement, rows: number): boolean {
  if (placement.blocks) return false;
  return (
    rows === height ||
    !(placement.bottomUp || placement.transposed || (placement.interleave === 'bsq' && bands > 1))
  );
}

/** Refuses a placement that cannot be, that passes the end of the file, or that is over the limits. */
export function placedImage(
  source: ByteSource,
  shape: ImageShape,
  placement: Placement,
  limits: LimitOptions,
): Omit<StoredImage, 'metadata'> {
  if (!placement.blocks) checkSize(source, endOf(shape, placement));
  checkStreamedSamples('The image', sampleCount(shape), limits);
  checkHeldSamples(
    'A row of the image',
    shape.width * (placement.interleave === 'bsq' ? 1 : shape.bands),
    limits,
  );
  const fault = faultOf(shape, placement);
  if (fault) throw corrupt('image', fault);
  if (placement.blocks) checkSize(source, endOf(shape, placement));
  const read = rowReader({ shape, placement }, source);
  return {
    shape,
    portable: source.descriptor === undefined ? undefined : { shape, placement },
    allowRereading: () => source.makeSeekable(),
    async readRows(top, rows, target) {
      if (source.size === undefined && !isInOrder(shape, placement, rows)) await source.makeSeekable();
      await read(top, rows, target);
    },
  };
}

export function placedWriter(sink: ByteSink, shape: ImageShape, placement: Placement): ImageWriter {
  const write = rowWriter({ shape, placement }, sink);
  let top = 0;
  return {
    handOver: () => sink.file && { shape, placement },
    async writeRows(rows, samples) {
      if (top === 0 && !isInOrder(shape, placement, rows)) await sink.makeSeekable();
      await write(top, rows, samples);
      top += rows;
    },
  };
}

/** Takes the next `blockBytes` of `output`. */
export function appendRows(
  output: Appender,
  shape: ImageShape,
  layout: Layout,
  sink = output.sink,
): ImageWriter {
  const writer = placedWriter(sink, shape, { ...layout, offset: output.position });
  output.position += blockBytes(shape, layout);
  return writer;
}

/** Whether 32 bits hold every sample of a `widened` placement. It reads them all. */
export async function fitsNarrow(
  source: ByteSource,
  shape: ImageShape,
  placement: Placement,
): Promise<boolean> {
  await source.makeSeekable();
  const { readRows } = placedImage(source, shape, placement, {});
  try {
    for (const { strip, samples } of new Strips(shape, windowOf(shape), 1, {}))
      await readRows(strip.y, strip.height, samples);
    return true;
  } catch (error) {
    if (error instanceof RiceletError && error.code === 'SAMPLE_OUT_OF_RANGE') return false;
    throw error;
  }
}
