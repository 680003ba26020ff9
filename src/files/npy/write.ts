import { bytesPerSample } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import { Appender } from '../bytes.js';
import type { FormatWriter } from '../format.js';
import { describes } from '../labels/write.js';
import { createRestorer } from '../placement/restorer.js';
import { appendRows } from '../placement/rows.js';
import { npyHeader } from './header.js';

/** The header says nothing but the shape and the type. */
export const listContents = (): string[] => [];

export function createWriter(sink: ByteSink): FormatWriter {
  const output = new Appender(sink);
  return {
    async beginImage(shape, metadata, excerpt) {
      // An array that keeps its shape keeps its axes, its order and its dtype.
      if (!excerpt && describes(metadata, 0, shape)) return createRestorer(sink).beginImage(shape, metadata);
      const { width, height, bands, bitDepth, signed, float } = shape;
      const bytes = bytesPerSample(bitDepth);
      const descr = `${bytes > 1 ? '<' : '|'}${float ? 'f' : signed ? 'i' : 'u'}${bytes}`;
      await output.append(npyHeader(descr, bands > 1 ? [bands, height, width] : [height, width]));
      return appendRows(output, shape, { interleave: 'bsq' });
    },
    finish: async () => undefined,
  };
}
