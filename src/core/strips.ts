// Cuts a window into strips of rows, which is what keeps memory flat.
import { roundUp } from './bits/integers.js';
import {
  allocateSamples,
  bytesPerSample,
  type ImageShape,
  type SampleArray,
  sampleArrayClass,
  sampleCount,
} from './image.js';
import { checkHeldSamples, checkStreamedSamples, type LimitOptions } from './limits.js';
import { type Window, windowShape } from './window.js';

/** Where rows can be cut anywhere, a strip this large stays in cache and makes few calls. */
const STRIP_SAMPLES = 2 ** 20;

/** Fresh pages cost about as much as coding them, which tells in a folder of small images. */
const MAX_SPARE_BYTES = 2 ** 23;
let spare: ArrayBufferLike = new ArrayBuffer(0);

export class Strips {
  readonly count: number;
  /** The most rows in one strip, and their samples. */
  readonly rows: number;
  readonly mostSamples: number;
  /** Of the window. */
  readonly shape: ImageShape;
  readonly #window: Window;
  #buffer: SampleArray | undefined;

  /** Cuts fall on multiples of `unit` rows of the full-size image. Refuses a window over the limits. */
  constructor(image: ImageShape, window: Window, unit: number, limit: LimitOptions) {
    this.shape = windowShape(image, window);
    const rowLength = this.shape.width * this.shape.bands;
    const anywhere = Math.max(
      1,
      Math.floor(Math.min(STRIP_SAMPLES, limit.maxSamples ?? Infinity) / rowLength),
    );
    this.rows = unit > 1 ? roundUp(unit, window.reduce) / window.reduce : anywhere;
    this.count = Math.ceil((window.y + window.height) / this.rows) - Math.floor(window.y / this.rows);
    this.mostSamples = rowLength * Math.min(this.rows, window.height);
    this.#window = window;
    checkStreamedSamples('The image', sampleCount(this.shape), limit);
    checkHeldSamples('A strip of the image', this.mostSamples, limit);
  }

  window(index: number): Window {
    const { y, height } = this.#window;
    const start = (Math.floor(y / this.rows) + index) * this.rows;
    const top = Math.max(y, start);
    return { ...this.#window, y: top, height: Math.min(y + height, start + this.rows) - top };
  }

  /** Room for a strip, in memory that the next one uses again. */
  samplesFor({ width, height }: Window): SampleArray {
    const { shape, mostSamples } = this;
    if (!this.#buffer && spare.byteLength >= mostSamples * bytesPerSample(shape.bitDepth)) {
      this.#buffer = new (sampleArrayClass(shape))(spare, 0, mostSamples);
      spare = new ArrayBuffer(0);
    }
    this.#buffer ??= allocateSamples(shape, mostSamples);
    return this.#buffer.subarray(0, width * height * shape.bands);
  }

  /** Once it has ended, the last strip's memory may serve another image. */
  *[Symbol.iterator](): Generator<{ strip: Window; samples: SampleArray }> {
    for (let index = 0; index < this.count; index++) {
      const strip = this.window(index);
      yield { strip, samples: this.samplesFor(strip) };
    }
    const { buffer } = this.#buffer as SampleArray;
    if (buffer.byteLength > spare.byteLength && buffer.byteLength <= MAX_SPARE_BYTES) spare = buffer;
    this.#buffer = undefined;
  }
}
