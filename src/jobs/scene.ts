// One face for image files and compressed files: images whose rows can be read in strips, once.

import { allocateSamples, type ImageShape, type SampleArray } from '../core/image.js';
import { checkHeldSamples, type LimitOptions } from '../core/limits.js';
import { copyToWindow, noSuchImage, type Window, windowShape } from '../core/window.js';
import type { ImageFileReader } from '../files/contract.js';
import type { DecodedStrip } from '../formats/rlt/strips.js';

export interface Scene {
  /** Its place in the file, from 0. */
  number: number;
  shape: ImageShape;
  metadata: Uint8Array | undefined;
  strips(window: Window): AsyncIterable<DecodedStrip>;
}

export interface SceneFile {
  /** A CCSDS 122 stream does not mark where one image's bands end, so it takes `mostBands` for that. */
  nextScene(mostBands?: number): Promise<Scene | undefined>;
  /** Checks the rest of the file, and returns what follows its last image. */
  finish(): Promise<Uint8Array | undefined>;
  close(): Promise<void>;
}

/** Called between strips with the share of the image that is done. Awaiting it lets signals through. */
export type Progress = (share: number) => Promise<void>;

const STRIP_SAMPLES = 2 ** 21;

export function stripRows({ width, height, bands }: ImageShape): number {
  return Math.min(height, Math.max(1, Math.floor(STRIP_SAMPLES / (width * bands))));
}

/** The window cut into strips, each with its part of one reused buffer. */
export function* windowStrips(
  shape: ImageShape,
  window: Window,
  limit: LimitOptions,
  rows = stripRows(windowShape(shape, window)),
): Generator<{ strip: Window; samples: SampleArray }> {
  const { width, bands } = windowShape(shape, window);
  checkHeldSamples('A strip of the image', width * bands * rows, limit);
  const buffer = allocateSamples(shape, width * bands * rows);
  for (let y = window.y; y < window.y + window.height; y += rows) {
    const height = Math.min(rows, window.y + window.height - y);
    yield { strip: { ...window, y, height }, samples: buffer.subarray(0, width * bands * height) };
  }
}

/** An image file has no wavelet to stop early, so its windows must be at full size. */
export function scenesOf(file: ImageFileReader, limit: LimitOptions): SceneFile {
  let count = 0;
  return {
    async nextScene() {
      const image = await file.nextImage();
      if (!image) return undefined;
      const { shape, metadata } = image;
      async function* strips(window: Window): AsyncGenerator<DecodedStrip> {
        const rows = stripRows(shape);
        checkHeldSamples('A strip of the image', shape.width * shape.bands * rows, limit);
        const whole = allocateSamples(shape, shape.width * shape.bands * rows);
        for (const { strip, samples } of windowStrips(shape, window, limit, rows)) {
          const area = shape.width * strip.height;
          await image?.readRows(strip.y, strip.height, whole.subarray(0, area * shape.bands));
          for (let band = 0; band < shape.bands; band++) {
            copyToWindow(
              whole.subarray(band * area),
              { ...strip, x: 0, width: shape.width },
              band,
              strip,
              samples,
            );
          }
          yield { rows: strip.height, samples, lost: [] };
        }
      }
      return { number: count++, shape, metadata, strips };
    },
    async finish() {
      while (await file.nextImage());
      return file.trailer();
    },
    close: () => file.close(),
  };
}

/** The file's scenes, or only the one numbered `wanted`. */
export async function* selectScenes(file: SceneFile, wanted?: number): AsyncGenerator<Scene> {
  let count = 0;
  for (let scene = await file.nextScene(); scene; scene = await file.nextScene()) {
    if (wanted === undefined || scene.number === wanted) yield scene;
    if (scene.number === wanted) return;
    count = scene.number + 1;
  }
  if (wanted !== undefined) throw noSuchImage(count);
}
