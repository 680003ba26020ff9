import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { createImageFile } from '../../src/files/create.js';
import { openImageFile } from '../../src/files/open.js';
import { allocateSamples } from '../../src/image.js';
import { MemorySink } from '../../src/io/byte-sink.js';
import { memorySource } from '../../src/io/byte-source.js';
import { PipeSource } from '../../src/io/pipe-source.js';

/** Gives a function that names files in a folder which goes when the test file ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ricelet-files-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name) => join(folder, name);
}

export const bytes = (...parts) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))),
  );

/** A pipe that fails the test if it has to be spooled, unless `maySpool`. */
export function pipeOf(data, maySpool = false) {
  const source = new PipeSource(
    (async function* () {
      for (let at = 0; at < data.length; at += 4099) yield data.subarray(at, at + 4099);
    })(),
  );
  if (!maySpool) source.makeSeekable = () => Promise.reject(new Error('The pipe was spooled.'));
  return source;
}

/** Reads a whole file in strips of `strip` rows, of all bands or `byBand`. */
export async function load(input, { strip = 7, byBand = false, ...options } = {}) {
  const notices = [];
  const file = await openImageFile(input instanceof Uint8Array ? memorySource(input) : input, {
    ...options,
    notify: (notice) => notices.push(notice),
  });
  try {
    const images = [];
    for (let image = await file.nextImage(); image; image = await file.nextImage()) {
      const { width, height, bands } = image.shape;
      const samples = allocateSamples(image.shape, width * height * bands);
      for (const band of byBand ? Array(bands).keys() : [undefined]) {
        for (let top = 0; top < height; top += strip) {
          const length = Math.min(strip, height - top) * width;
          const target = allocateSamples(image.shape, length * (byBand ? 1 : bands)).fill(90);
          await image.readRows(top, length / width, target, band);
          for (let index = 0; index * length < target.length; index++) {
            samples.set(
              target.subarray(index * length, (index + 1) * length),
              ((band ?? index) * height + top) * width,
            );
          }
        }
      }
      images.push({ ...image.shape, samples, metadata: image.metadata });
    }
    return { type: file.type, paths: file.paths, images, trailer: await file.trailer(), notices };
  } finally {
    await file.close();
  }
}

/** The given rows, columns and bands of an image. */
function pick(image, rows, columns, bands) {
  const samples = allocateSamples(image, rows.length * columns.length * bands.length);
  let index = 0;
  for (const band of bands) {
    for (const y of rows) {
      for (const x of columns) samples[index++] = image.samples[(band * image.height + y) * image.width + x];
    }
  }
  return samples;
}

const range = (start, length, step = 1) =>
  Array.from({ length: Math.ceil(length / step) }, (_, i) => start + i * step);
export const shapeOnly = ({ width, height, bands, bitDepth, signed }) => ({
  width,
  height,
  bands,
  bitDepth,
  signed,
});

/** Writes in strips to a sink that, like a pipe, takes bytes only in order until it is made seekable. */
export async function save(type, { images, trailer = undefined }, strip = 5) {
  const memory = new MemorySink();
  const state = { end: 0, spooled: false };
  const sink = {
    async write(offset, data) {
      if (!state.spooled && offset !== state.end) throw new Error(`Wrote at ${offset}, not at ${state.end}.`);
      state.end = offset + data.length;
      await memory.write(offset, data);
    },
    async makeSeekable() {
      state.spooled = true;
    },
  };
  const notices = [];
  const file = await createImageFile(type, sink, { notify: (notice) => notices.push(notice) });
  for (const image of images) {
    const writer = await file.beginImage(shapeOnly(image), image.metadata, image.excerpt);
    const [columns, bands] = [range(0, image.width), range(0, image.bands)];
    for (let top = 0; top < image.height; top += strip) {
      const rows = range(top, Math.min(strip, image.height - top));
      await writer.writeRows(rows.length, pick(image, rows, columns, bands));
    }
  }
  const header = await file.finish(trailer);
  return {
    data: Buffer.from(memory.toBytes()),
    header: header && Buffer.from(header),
    notices,
    spooled: state.spooled,
  };
}

/** Part of an image, with every `reduce`-th pixel standing in for the wavelet's low-pass band. */
export function excerptOf(image, options) {
  const { region = { x: 0, y: 0, width: image.width, height: image.height }, reduce = 1 } = options;
  const { bands = range(0, image.bands) } = options;
  const [rows, columns] = [range(region.y, region.height, reduce), range(region.x, region.width, reduce)];
  return {
    ...image,
    width: columns.length,
    height: rows.length,
    bands: bands.length,
    samples: pick(image, rows, columns, bands),
    excerpt: { original: shapeOnly(image), region, reduce, bands },
  };
}

/** As in the corpus's expected.tsv: SHA-256 over little-endian 32-bit samples. */
export const digestOf = ({ samples }) => createHash('sha256').update(new Uint32Array(samples)).digest('hex');
