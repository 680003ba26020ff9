// One face for image files and compressed files: images whose rows can be read in strips, once.
import { bytesOf, type ImageShape, type SampleArray } from '../core/image.js';
import { readFromSource } from '../core/io/reading.js';
import { Spool } from '../core/io/spool.js';
import type { LimitOptions } from '../core/limits.js';
import type { Notify } from '../core/notices.js';
import { Strips } from '../core/strips.js';
import { copyToWindow, type LostRectangle, noSuchImage, type Window, windowOf } from '../core/window.js';
import type { ImageFileReader, ImageReader } from '../files/contract.js';
import { openDecoder, type Purpose, type ReadOptions } from '../formats/decoding.js';
import type { CodedImage, Decoder, ImageHead } from '../formats/format.js';
import { type AnyFormat, formatOfPath, sniffFormat } from '../formats/table.js';
import type { Source } from './source.js';

export interface SceneStrip {
  rows: number;
  /** Valid until the next strip is asked for. */
  samples: SampleArray;
  lost: LostRectangle[];
}

export interface Scene extends ImageHead {
  /** Its place in the file, from 0. */
  number: number;
  /** Refuses a window over the limits at once. */
  strips(window: Window): AsyncIterable<SceneStrip>;
  /** In place of `strips`. */
  readAll(target: SampleArray): Promise<unknown>;
}

export interface SceneFile<Each extends Scene = Scene> {
  /** Auxiliary images too. `mostBands` is as for a `Decoder`. */
  nextScene(mostBands?: number): Promise<Each | undefined>;
  /** Passes over any images that are left. */
  nextTrailer(): Promise<Uint8Array | undefined>;
  /** Checks the rest of the file, and returns the digest of its source, if it has one. */
  finish(): Promise<number | undefined>;
  /** Leaves the source open. */
  close(): Promise<void>;
}

export interface CodedScene extends Scene {
  coded: CodedImage;
}

export interface CompressedFile extends SceneFile<CodedScene> {
  source: Source;
  format: AnyFormat;
  decoder: Decoder;
}

export async function openCompressed(
  source: Source,
  options: ReadOptions,
  purpose: Omit<Purpose, 'size' | 'store'>,
): Promise<CompressedFile> {
  if (purpose.salvage) await source.makeSeekable();
  const spool = new Spool();
  const store: Purpose['store'] = {
    add: (samples) => spool.append(bytesOf(samples)),
    read: (key, offset, target) => void spool.readNow(key + offset, target),
  };
  const likely =
    options.format ?? (await readFromSource(source, sniffFormat(formatOfPath(source.input.path))))?.name;
  const { format, decoder } = await readFromSource(
    source,
    openDecoder({ ...options, format: likely }, { ...purpose, size: source.size, store }),
  );

  async function* decode(coded: CodedImage, strips: Strips): AsyncGenerator<SceneStrip> {
    for (const { strip, samples } of strips)
      yield { rows: strip.height, samples, lost: await readFromSource(source, coded.read(strip, samples)) };
  }
  return {
    source,
    format,
    decoder,
    async nextScene(mostBands) {
      const coded = await readFromSource(source, decoder.nextImage(mostBands));
      if (!coded) return undefined;
      const { number, shape, auxiliary, stripRows } = coded;
      const strips = (window: Window): AsyncIterable<SceneStrip> =>
        decode(coded, new Strips(shape, window, stripRows, options));
      const readAll: Scene['readAll'] = (target) =>
        readFromSource(source, coded.read(windowOf(shape), target));
      return {
        ...{ number, shape, auxiliary, coded, strips, readAll },
        // It is decoded on demand, which an image that is passed over never makes.
        get metadata() {
          return coded.metadata;
        },
      };
    },
    nextTrailer: () => readFromSource(source, decoder.nextTrailer()),
    finish: () => readFromSource(source, decoder.finish()),
    close: () => spool.close(),
  };
}

function isAllOf(shape: ImageShape, { width, bands }: Window): boolean {
  return width === shape.width && bands === undefined;
}

async function* readWindow(
  image: ImageReader,
  window: Window,
  limit: LimitOptions,
): AsyncGenerator<SceneStrip> {
  const { shape } = image;
  const wholeRows = new Strips(shape, { ...windowOf(shape), y: window.y, height: window.height }, 1, limit);
  const parts = isAllOf(shape, window) ? undefined : new Strips(shape, window, wholeRows.rows, limit);
  for (const { strip, samples } of wholeRows) {
    await image.readRows(strip.y, strip.height, samples);
    const part = { ...window, y: strip.y, height: strip.height };
    const target = parts?.samplesFor(part) ?? samples;
    for (let band = 0; parts && band < shape.bands; band++)
      copyToWindow(samples.subarray(band * strip.width * strip.height), strip, band, part, target);
    yield { rows: strip.height, samples: target, lost: [] };
  }
}

/** An image file has no wavelet to stop early, so its windows must be at full size. */
export function scenesOf(file: ImageFileReader, limit: LimitOptions): SceneFile {
  let count = 0;
  async function nextTrailer(): Promise<Uint8Array | undefined> {
    while (await file.nextImage());
    return file.nextTrailer();
  }
  return {
    async nextScene() {
      const image = await file.nextImage();
      if (!image) return undefined;
      const { shape, metadata, auxiliary } = image;
      return {
        number: count++,
        shape,
        metadata,
        auxiliary,
        strips: (window) => readWindow(image, window, limit),
        readAll: (target) => image.readRows(0, shape.height, target),
      };
    },
    nextTrailer,
    async finish() {
      while (await nextTrailer());
      return undefined;
    },
    close: () => file.close(),
  };
}

export async function nextNumberedScene<Each extends Scene>(
  file: SceneFile<Each>,
  mostBands?: number,
  notify?: Notify,
): Promise<Each | undefined> {
  const scene = await file.nextScene(mostBands);
  if (scene?.auxiliary) notify?.("The source's overviews or thumbnails are left out.");
  return scene?.auxiliary ? undefined : scene;
}

/** The scene numbered `wanted`, or else the first that there is. */
export async function seekScene<Each extends Scene>(
  file: SceneFile<Each>,
  wanted: number | undefined,
): Promise<Each> {
  let count = 0;
  for (let scene = await nextNumberedScene(file); scene; scene = await nextNumberedScene(file)) {
    if (wanted === undefined || scene.number === wanted) return scene;
    count = scene.number + 1;
  }
  throw noSuchImage(count);
}
