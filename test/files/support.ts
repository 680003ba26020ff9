import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { concatBytes } from '../../src/core/bits/bytes.js';
import { allocateSamples } from '../../src/core/image.js';
import { memorySource } from '../../src/core/io/byte-source.js';
import { PipeSource } from '../../src/core/io/pipe-source.js';
import { createImageFile } from '../../src/files/create.js';
import { locateInput, openImageFile } from '../../src/files/open.js';
import { MemorySink } from './memory-sink.js';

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

/** Reads a whole file in strips of `strip` rows. */
export async function load(input, { strip = 7, ...options } = {}) {
  const notices = [];
  const file = await openImageFile(
    typeof input === 'string' ? input : { source: input instanceof Uint8Array ? memorySource(input) : input },
    {
      ...options,
      notify: (notice) => notices.push(notice),
    },
  );
  try {
    const paths = typeof input === 'string' ? Object.values(await locateInput(input)) : [];
    const images = [];
    for (let image = await file.nextImage(); image; image = await file.nextImage()) {
      const { width, height, bands } = image.shape;
      const samples = allocateSamples(image.shape, width * height * bands);
      for (let top = 0; top < height; top += strip) {
        const length = Math.min(strip, height - top) * width;
        const target = allocateSamples(image.shape, length * bands).fill(90);
        await image.readRows(top, length / width, target);
        for (let index = 0; index * length < target.length; index++) {
          samples.set(target.subarray(index * length, (index + 1) * length), (index * height + top) * width);
        }
      }
      images.push({
        ...image.shape,
        samples,
        metadata: image.metadata,
        ...(image.auxiliary && { auxiliary: true }),
      });
    }
    const pieces = [];
    for (let piece = await file.nextTrailer(); piece; piece = await file.nextTrailer()) pieces.push(piece);
    const trailer = pieces.length > 0 ? concatBytes(pieces) : undefined;
    return { type: file.type, paths, images, trailer, notices };
  } finally {
    await file.close();
  }
}

/** The given rows, columns and bands of an image. */
function pick(image, rows, columns, bands) {
  const samples = allocateSamples(image, rows.length * columns.length * bands.length);
  // Floats go by their bits, to keep a NaN's payload.
  const Bits = image.bitDepth === 64 ? BigUint64Array : Uint32Array;
  const [from, to] = [image.samples, samples].map((each) => (image.float ? new Bits(each.buffer) : each));
  let index = 0;
  for (const band of bands) {
    for (const y of rows) {
      for (const x of columns) to[index++] = from[(band * image.height + y) * image.width + x];
    }
  }
  return samples;
}

const range = (start, length, step = 1) =>
  Array.from({ length: Math.ceil(length / step) }, (_, i) => start + i * step);
export const shapeOnly = ({ width, height, bands, bitDepth, signed, float = false }) => ({
  width,
  height,
  bands,
  bitDepth,
  signed,
  ...(float && { float }),
});

/** Writes in strips to a sink that, like a pipe, takes bytes only in order until it is made seekable. */
export async function save(type, { images, trailer = undefined, restores = false }, strip = 5) {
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
  const file = await createImageFile(type, sink, { restores, notify: (notice) => notices.push(notice) });
  for (const image of images.filter(({ auxiliary }) => restores || !auxiliary)) {
    const writer = await file.beginImage(shapeOnly(image), image.metadata, image.excerpt);
    const [columns, bands] = [range(0, image.width), range(0, image.bands)];
    for (let top = 0; top < image.height; top += strip) {
      const rows = range(top, Math.min(strip, image.height - top));
      await writer.writeRows(rows.length, pick(image, rows, columns, bands));
    }
  }
  if (trailer) await file.addTrailer(trailer);
  const header = await file.finish();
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

export const card = (keyword, value) => `${keyword.padEnd(8)}= ${`${value}`.padStart(20)}`;

/** A FITS header and its data, each padded to whole blocks. */
export function fitsUnit(values, data = [], filler = 0) {
  const cards = [...Object.entries(values).map(([keyword, value]) => card(keyword, value)), 'END'];
  const padded = (part, fill) => bytes(part, Buffer.alloc((2880 - (part.length % 2880)) % 2880, fill));
  return bytes(padded(cards.map((each) => each.padEnd(80)).join(''), ' '), padded(data, filler));
}

/**
 * A little-endian TIFF file with `data` at byte 8. A page maps tags to a string, to a nested page,
 * or to numbers: doubles if any has a fraction, and longs otherwise.
 */
export function tiffFile(data, ...pages) {
  const file = Buffer.alloc(data.length + 4096);
  bytes('II*\0', [0, 0, 0, 0], data).copy(file);
  let end = 8 + data.length;
  const directory = (page) => {
    const [start, entries] = [end, Object.entries(page)];
    end += 2 + 12 * entries.length + 4;
    file.writeUInt16LE(entries.length, start);
    entries.forEach(([tag, given], index) => {
      const isText = typeof given === 'string';
      const values = isText
        ? bytes(given, [0])
        : given.constructor === Object
          ? [directory(given)]
          : [given].flat();
      const [type, Class] = isText
        ? [2, Uint8Array]
        : values.every(Number.isInteger)
          ? [4, Uint32Array]
          : [12, Float64Array];
      const [value, at] = [Buffer.from(Class.from(values).buffer), start + 2 + 12 * index];
      file.writeUInt32LE(Number(tag) + type * 2 ** 16, at);
      file.writeUInt32LE(values.length, at + 4);
      if (value.length > 4) file.writeUInt32LE(end, at + 8);
      if (value.length > 4) end += value.copy(file, end);
      else value.copy(file, at + 8);
    });
    return start;
  };
  let link = 4;
  for (const page of pages) {
    const start = directory(page);
    file.writeUInt32LE(start, link);
    link = start + 2 + 12 * Object.keys(page).length;
  }
  return file.subarray(0, end);
}

/** The tags of one strip of 8-bit grey at the start of a `tiffFile`'s data. */
export const greyPage = (width, height, more = {}) => ({
  256: width,
  257: height,
  258: 8,
  262: 1,
  273: 8,
  279: width * height,
  ...more,
});

export const samplesOf = (file) => file.images.map(({ samples }) => [...samples]);
