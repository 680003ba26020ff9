// Rows that another thread reads or writes, from nothing but plain data and the file's bytes.
import type { SampleArray } from '../core/image.js';
import type { ByteSink } from '../core/io/byte-sink.js';
import type { ByteSource } from '../core/io/byte-source.js';
import type { PortableRows } from './contract.js';
import { Raster } from './raster.js';

/** Moves `rows` whole rows from `top` on, band after band. Calls may skip rows. */
export type RowMover = (top: number, rows: number, samples: SampleArray) => Promise<void>;

/** The limits were checked where the file was opened. */
export function portableReader({ shape, offset, layout }: PortableRows, source: ByteSource): RowMover {
  return new Raster(shape, layout).reader(source, offset, { maxSamples: Number.MAX_SAFE_INTEGER }).readRows;
}

/** It may scramble the samples. */
export function portableWriter({ shape, offset, layout }: PortableRows, sink: ByteSink): RowMover {
  const raster = new Raster(shape, layout);
  return (top, rows, samples) => raster.writeRowsAt(sink, offset, top, rows, samples);
}
