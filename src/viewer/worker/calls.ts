// What the page can ask of an open file.
import { toRgba } from '../../api/rgba.js';
import { allocateSamples, bytesOf, type Rectangle } from '../../core/image.js';
import { readFromSource } from '../../core/io/reading.js';
import { Strips } from '../../core/strips.js';
import { reduceRectangle, type WindowOptions, windowOf } from '../../core/window.js';
import type { Calls, Origin, Part, Picture } from '../protocol.js';
import { bytesAt, type OpenedFile, openOn } from './open.js';

type Progress = (share: number) => void;

/** The formats reduce no further. Beyond it, samples are picked. */
const MOST_REDUCTION = 8;

export async function readPart(
  file: OpenedFile,
  { image, region, bands, scale }: Part,
  progress?: Progress,
): Promise<Picture> {
  const { shape, tileHeight, noData } = file.summary.images[image];
  const reduce = Math.min(scale, MOST_REDUCTION) as Required<WindowOptions>['reduce'];
  const step = scale / reduce;
  const window = { ...windowOf(shape, { region, bands, reduce }), noData };
  const { x, y, width, height } = reduceRectangle(region, scale);
  const samples = allocateSamples(shape, width * height * bands.length);
  const columns = Int32Array.from({ length: width }, (_, column) =>
    Math.max(0, (x + column) * step - window.x),
  );
  const lost: Rectangle[] = [];
  let row = 0;
  for (const { strip, samples: decoded } of new Strips(shape, window, tileHeight, {})) {
    progress?.(row / height);
    lost.push(...(await file.read(image, strip, decoded)));
    for (; row < height && (y + row) * step < strip.y + strip.height; row++) {
      for (let band = 0; band < bands.length; band++) {
        const from = (band * strip.height + Math.max(0, (y + row) * step - strip.y)) * strip.width;
        const to = (band * height + row) * width;
        if (step === 1) samples.set(decoded.subarray(from, from + width), to);
        else
          for (let column = 0; column < width; column++)
            samples[to + column] = decoded[from + columns[column]];
      }
    }
  }
  return { width, height, samples, lost };
}

export async function drawPng(
  file: OpenedFile,
  request: Parameters<Calls['png']>[0],
  progress: Progress,
): Promise<Blob> {
  const { width, height, samples } = await readPart(file, request, progress);
  const { bands, range, noData } = request;
  const image = { ...file.summary.images[request.image].shape, width, height, bands: bands.length, samples };
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(new ImageData(toRgba(image, { range, noData }), width), 0, 0);
  return canvas.convertToBlob({ type: 'image/png' });
}

/** Every band, band after band, little-endian. */
export async function gatherSamples(
  file: OpenedFile,
  { image, region }: Parameters<Calls['samples']>[0],
  progress: Progress,
): Promise<ReturnType<Calls['samples']>> {
  const { shape, tileHeight, lost } = file.summary.images[image];
  const bands = Array.from({ length: shape.bands }, (): Blob[] => []);
  let isWhole = lost.length === 0;
  for (const { strip, samples } of new Strips(shape, windowOf(shape, { region }), tileHeight, {})) {
    progress((strip.y - region.y) / region.height);
    if ((await file.read(image, strip, samples)).length > 0) isWhole = false;
    const area = strip.width * strip.height;
    bands.forEach((pieces, band) => {
      pieces.push(
        new Blob([bytesOf(samples.subarray(band * area, (band + 1) * area)) as Uint8Array<ArrayBuffer>]),
      );
    });
  }
  return { blob: new Blob(bands.flat()), isWhole };
}

/** Checks every checksum, and decodes every tile. */
export async function checkFile(origin: Origin, progress: Progress): Promise<ReturnType<Calls['check']>> {
  let pass = 0;
  const bytes = await bytesAt(origin, (share) => progress(pass === 0 ? share / 4 : (1 + 3 * share) / 4));
  const { decoder } = await openOn(bytes, { wants: 'all', salvage: true });
  pass++;
  const lost: Rectangle[][] = [];
  for (;;) {
    const image = await readFromSource(bytes, decoder.nextImage());
    if (!image) break;
    const areas: Rectangle[] = [];
    for (const { strip, samples } of new Strips(image.shape, windowOf(image.shape), image.stripRows, {}))
      areas.push(...(await readFromSource(bytes, image.read(strip, samples))));
    lost.push(areas);
  }
  await readFromSource(bytes, decoder.finish());
  return { damage: decoder.damage?.problem, lost };
}
