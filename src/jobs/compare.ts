import { RiceletError } from '../core/errors.js';
import {
  bytesOf,
  describeShape,
  type ImageShape,
  isFloatArray,
  type SampleArray,
  sampleCount,
} from '../core/image.js';
import { windowOf } from '../core/window.js';
import { nextNumberedScene, type Scene, type SceneFile, type SceneStrip } from './scene.js';

export interface Difference {
  /** Both are counted from 0. */
  image: number;
  band: number;
  x: number;
  y: number;
  expected: number;
  actual: number;
}

export interface Comparison {
  images: ImageShape[];
  differingSamples: number;
  /** In the order of `Image.samples`. */
  firstDifference: Difference | undefined;
  maxError: number;
  /** The first sample that was found to differ by more than its own error limit. */
  overLimit?: Difference & { limit: number };
  /** In decibels, with a peak of 2^depth − 1; Infinity for equal images, and NaN for unequal floats. */
  psnr: number;
  sameMetadata: boolean;
}

/** Steps through strips of any heights, a run of rows at a time. */
class RowCursor {
  readonly #strips: AsyncIterator<SceneStrip>;
  readonly #width: number;
  #strip: SceneStrip = { rows: 0, samples: new Uint8Array(0), lost: [] };
  #used = 0;

  constructor(scene: Scene) {
    this.#strips = scene.strips(windowOf(scene.shape))[Symbol.asyncIterator]();
    this.#width = scene.shape.width;
  }

  /** Moves past `rows`, and returns how many are at hand after them. */
  async advance(rows: number): Promise<number> {
    this.#used += rows;
    if (this.#used === this.#strip.rows) {
      const { done, value } = await this.#strips.next();
      if (done) return 0;
      [this.#strip, this.#used] = [value, 0];
    }
    return this.#strip.rows - this.#used;
  }

  view(band: number, rows: number): SampleArray {
    const start = (band * this.#strip.rows + this.#used) * this.#width;
    return this.#strip.samples.subarray(start, start + rows * this.#width);
  }
}

function sameBytes(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

/** Floats of one width are compared bit for bit, so that the sign of zero and a NaN's payload count. */
function samenessOf(a: SampleArray, b: SampleArray): (index: number) => boolean {
  if (!isFloatArray(a) || a.constructor !== b.constructor) return (index) => Object.is(a[index], b[index]);
  const words = a.BYTES_PER_ELEMENT / 4;
  const [ours, theirs] = [a, b].map(
    ({ buffer, byteOffset, length }) => new Uint32Array(buffer, byteOffset, length * words),
  );
  return (index) =>
    ours[index * words] === theirs[index * words] &&
    ours[(index + 1) * words - 1] === theirs[(index + 1) * words - 1];
}

/** Adds to `result`, and returns the sum of the squared errors. */
async function compareScenes(
  actual: Scene,
  expected: Scene,
  limits: Scene | undefined,
  result: Comparison,
): Promise<number> {
  const { width, bands } = expected.shape;
  const [ours, theirs] = [new RowCursor(actual), new RowCursor(expected)];
  const allowed = limits && new RowCursor(limits);
  let squares = 0;
  for (let top = 0, rows = 0; ; top += rows) {
    rows = Math.min(
      await ours.advance(rows),
      await theirs.advance(rows),
      (await allowed?.advance(rows)) ?? Infinity,
    );
    if (rows === 0) return squares;
    for (let band = 0; band < bands; band++) {
      const [got, wanted] = [ours.view(band, rows), theirs.view(band, rows)];
      if (got.constructor === wanted.constructor && sameBytes(bytesOf(got), bytesOf(wanted))) continue;
      const isSame = samenessOf(got, wanted);
      const bounds = allowed?.view(band, rows);
      const differenceAt = (index: number): Difference => {
        const place = { image: expected.number, band, x: index % width, y: top + Math.floor(index / width) };
        return { ...place, expected: wanted[index], actual: got[index] };
      };
      for (let index = 0; index < got.length; index++) {
        if (isSame(index)) continue;
        // A NaN is no nearer to one value than to another.
        const error = Math.abs(got[index] - wanted[index]) || 0;
        squares += error * error;
        result.differingSamples++;
        result.maxError = Math.max(result.maxError, error);
        if (bounds && error > bounds[index])
          result.overLimit ??= { ...differenceAt(index), limit: bounds[index] };
        const first = result.firstDifference;
        if (first && (first.image < expected.number || first.band <= band)) continue;
        result.firstDifference = differenceAt(index);
      }
    }
  }
}

function describeScene(scene: Scene | undefined): string {
  return scene ? `an image of ${describeShape(scene.shape)}` : 'no further image';
}

/** Compares every sample of two files. Their depths may differ, but not their sizes. `limits` has the most that each may differ by. */
export async function compareFiles(
  actual: SceneFile,
  expected: SceneFile,
  withOverviews = false,
  limits?: SceneFile,
): Promise<Comparison> {
  const result: Comparison = {
    images: [],
    differingSamples: 0,
    firstDifference: undefined,
    maxError: 0,
    psnr: Infinity,
    sameMetadata: true,
  };
  const next = (file: SceneFile, mostBands?: number): Promise<Scene | undefined> =>
    withOverviews ? file.nextScene(mostBands) : nextNumberedScene(file, mostBands);
  let relativeSquares = 0;
  for (;;) {
    const theirs = await next(expected);
    const ours = await next(actual, theirs?.shape.bands);
    if (!ours && !theirs) break;
    if (
      !ours ||
      !theirs ||
      (['width', 'height', 'bands'] as const).some((side) => ours.shape[side] !== theirs.shape[side])
    ) {
      throw new RiceletError(
        'MISMATCH',
        `It has ${describeScene(ours)} where the original has ${describeScene(theirs)}. Check that the two belong together.`,
      );
    }
    result.images.push(ours.shape);
    result.sameMetadata &&= sameBytes(ours.metadata, theirs.metadata);
    const allowed = limits && (await next(limits, ours.shape.bands));
    relativeSquares +=
      (await compareScenes(ours, theirs, allowed, result)) / (2 ** ours.shape.bitDepth - 1) ** 2;
  }
  for (let pieces: (Uint8Array | undefined)[] = []; pieces.length === 0 || pieces[0] || pieces[1]; ) {
    pieces = [await actual.nextTrailer(), await expected.nextTrailer()];
    result.sameMetadata &&= sameBytes(pieces[0], pieces[1]);
  }
  await actual.finish();
  await expected.finish();
  if (result.firstDifference && result.images.some(({ float }) => float)) relativeSquares = Number.NaN;
  result.psnr =
    10 * Math.log10(result.images.reduce((count, shape) => count + sampleCount(shape), 0) / relativeSquares);
  return result;
}
