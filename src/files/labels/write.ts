// A label is never composed, only put back: around samples of the shape that it describes.
import { RiceletError } from '../../core/errors.js';
import type { ImageShape } from '../../core/image.js';
import type { ByteSink } from '../../core/io/byte-sink.js';
import { bufferOf } from '../bytes.js';
import type { FormatWriter } from '../format.js';
import type { Metadata } from '../metadata.js';
import { createRestorer } from '../placement/restorer.js';
import { identityField, positionOf } from './stored.js';

export function listContents(metadata: Metadata): string[] {
  return positionOf(metadata).index === 0
    ? ['the label with any projection, scaling and no-data values']
    : [];
}

/** Whether the label describes this shape as the image at `index`. */
export function describes(
  metadata: Metadata | undefined,
  index: number,
  shape: ImageShape,
): metadata is Metadata {
  if (!metadata) return false;
  return bufferOf(identityField(index, positionOf(metadata).count, shape)).equals(metadata.fields[0]);
}

export function createWriter(sink: ByteSink): FormatWriter {
  const restorer = createRestorer(sink);
  const refusal = (cause?: unknown): RiceletError =>
    new RiceletError(
      'CANNOT_HOLD',
      'This type is written only as a whole source file: all its images, in their own shapes, with their ' +
        'metadata and trailer. Write TIFF (.tif), FITS (.fits) or NumPy (.npy) instead.',
      { cause },
    );
  let [begun, count] = [0, 0];
  return {
    ...restorer,
    async beginImage(shape, metadata, excerpt) {
      if (excerpt || !describes(metadata, begun++, shape)) throw refusal();
      ({ count } = positionOf(metadata));
      return restorer.beginImage(shape, metadata);
    },
    async finish() {
      if (begun !== count) throw refusal();
      return restorer.finish().catch((cause) => {
        throw cause?.code === 'CORRUPT' ? refusal(cause) : cause;
      });
    },
  };
}
