// The part of an image that a caller wants: a region, some bands, a reduction.

import { invalidArgument, type RiceletError, requireChoice, requireInteger, wrongValue } from './errors.js';
import type { ImageShape, Rectangle, SampleArray } from './image.js';
import { forAudience, option } from './wording.js';

export interface WindowOptions {
  /** Which of a file's images, counted from 0. Default: the first. */
  image?: number;
  /** In the pixels of the full-size image, also with `reduce`. */
  region?: Rectangle;
  /** Counted from 0, in the order wanted. */
  bands?: readonly number[];
  /** Divides both sides, rounding up, by stopping the inverse wavelet early. */
  reduce?: 1 | 2 | 4 | 8;
}

/** The rectangle is in the pixels of the reduced image. */
export interface Window extends Rectangle {
  reduce: number;
  /** Reduce by taking every n-th sample, as a palette needs, and never by blending. */
  pick?: boolean;
  /** A sample that stands for no data, and so is not to be blended with others. */
  noData?: number;
  /** Undefined for all of them, since a header may claim billions. */
  bands: readonly number[] | undefined;
  /** Where each of `bands` stands in that list. */
  places: Map<number, number[]> | undefined;
}

/** A part of an image that could not be recovered, in the pixels of the full-size image. */
export interface LostRectangle extends Rectangle {
  firstBand: number;
  bands: number;
}

function chooseAmong(count: number): string {
  return forAudience(`Choose from 1 to ${count}.`, `Choose from 0 to ${count - 1}.`);
}

export function noSuchImage(count: number): RiceletError {
  return invalidArgument(`An image was asked for that the file does not have. ${chooseAmong(count)}`);
}

export function reduceRectangle({ x, y, width, height }: Rectangle, reduce: number): Rectangle {
  const [left, top] = [Math.floor(x / reduce), Math.floor(y / reduce)];
  return {
    x: left,
    y: top,
    width: Math.ceil((x + width) / reduce) - left,
    height: Math.ceil((y + height) / reduce) - top,
  };
}

export function intersect(a: Rectangle, b: Rectangle): Rectangle {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  return { x, y, width, height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y) };
}

function checkRegion(region: Rectangle, shape: ImageShape): void {
  for (const [name, min] of [
    ['x', 0],
    ['y', 0],
    ['width', 1],
    ['height', 1],
  ] as const) {
    requireInteger(`The region's ${name}`, region?.[name], min, Number.MAX_SAFE_INTEGER);
  }
  const { x, y, width, height } = region;
  if (x + width <= shape.width && y + height <= shape.height) return;
  throw invalidArgument(
    `The region ${x},${y},${width},${height} reaches outside the ${shape.width}×${shape.height} image. Give one within it, or choose another image with ${option('image')}.`,
  );
}

function checkBands(bands: readonly number[], shape: ImageShape): void {
  if (!Array.isArray(bands) || bands.length === 0) {
    throw wrongValue('bands', 'an array of band numbers', bands);
  }
  if ([...bands].every((band) => Number.isInteger(band) && band >= 0 && band < shape.bands)) return;
  throw invalidArgument(`A band was asked for that the image does not have. ${chooseAmong(shape.bands)}`);
}

export function reductionOf({ reduce = 1 }: { reduce?: number }): number {
  return requireChoice('reduce', reduce, [1, 2, 4, 8]);
}

export function windowOf(shape: ImageShape, options: WindowOptions = {}): Window {
  const { region, bands } = options;
  if (region !== undefined) checkRegion(region, shape);
  if (bands !== undefined) checkBands(bands, shape);
  const reduce = reductionOf(options);
  const places = bands && new Map<number, number[]>(bands.map((band) => [band, []]));
  for (const [place, band] of bands?.entries() ?? []) places?.get(band)?.push(place);
  const area = region ?? { x: 0, y: 0, width: shape.width, height: shape.height };
  return { ...reduceRectangle(area, reduce), reduce, bands, places };
}

/** The parts of lost rectangles that the window covers, still in the pixels of the full-size image. */
export function clipToWindow(
  lost: LostRectangle[],
  { x, y, width, height, reduce }: Window,
): LostRectangle[] {
  const covered = { x: x * reduce, y: y * reduce, width: width * reduce, height: height * reduce };
  return lost
    .map((area) => ({ ...area, ...intersect(area, covered) }))
    .filter((area) => area.width * area.height > 0);
}

export function isWholeImage({ region, bands, reduce = 1 }: WindowOptions): boolean {
  return region === undefined && bands === undefined && reduce === 1;
}

export function isWholeFile(options: WindowOptions): boolean {
  return isWholeImage(options) && options.image === undefined;
}

export function windowShape(shape: ImageShape, window: Window): ImageShape {
  return {
    ...shape,
    width: window.width,
    height: window.height,
    bands: window.bands?.length ?? shape.bands,
  };
}

/** The places that a band of the image takes among the window's bands: none, one or several. */
export function placesOfBand({ places }: Window, band: number): number[] {
  return places ? (places.get(band) ?? []) : [band];
}

/** Copies what `window` wants of one band's `area` into `target`, which holds the window. */
export function copyToWindow(
  source: SampleArray,
  area: Rectangle,
  band: number,
  window: Window,
  target: SampleArray,
): void {
  const { x, y, width, height } = intersect(area, window);
  const rowsAtOnce = width === area.width && width === window.width ? height : 1;
  const [sourceStep, targetStep] = [rowsAtOnce * area.width, rowsAtOnce * window.width];
  for (const place of placesOfBand(window, band)) {
    let from = (y - area.y) * area.width + x - area.x;
    let to = (place * window.height + y - window.y) * window.width + x - window.x;
    for (let row = 0; row < height; row += rowsAtOnce, from += sourceStep, to += targetStep) {
      target.set(source.subarray(from, from + rowsAtOnce * width), to);
    }
  }
}
