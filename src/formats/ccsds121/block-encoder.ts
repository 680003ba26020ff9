import { roundUp } from '../../core/bits/integers.js';
import { RiceletError } from '../../core/errors.js';
import { type SampleArray, sampleRange } from '../../core/image.js';
import type { Coding, Rule } from './coding.js';
import { acquireKernel, CHUNK_SAMPLES, type Kernel, kernels, samplesOf } from './kernel.js';

/** Codes one sequence of samples, which may come in pieces of any length. */
export class BlockEncoder {
  readonly #coding: Coding;
  readonly #kernel: Kernel;
  /** The last sample that was coded, then those that wait for their block to fill. */
  readonly #samples: SampleArray;
  #waiting = 0;

  constructor(coding: Coding, rule: Rule = 'exhaustive') {
    this.#coding = coding;
    this.#kernel = acquireKernel(coding);
    this.#kernel.beginEncoding(rule === 'exhaustive');
    this.#samples = samplesOf(this.#kernel, coding, -1, 1 + CHUNK_SAMPLES);
  }

  /** Each piece is valid until the next is asked for. Refuses a sample outside the depth. */
  *push(samples: SampleArray): Generator<Uint8Array> {
    // Copying from another type of array could wrap a sample into the range.
    if (samples.constructor !== this.#samples.constructor) this.#checkRange(samples);
    for (let done = 0; done < samples.length; ) {
      const chunk = samples.subarray(done, done + CHUNK_SAMPLES - this.#waiting);
      this.#samples.set(chunk, 1 + this.#waiting);
      done += chunk.length;
      const count = this.#waiting + chunk.length;
      this.#padBlock(count);
      const length = this.#kernel.encode(count, false, this.#kernel.heapStart());
      if (length < 0) this.#checkRange(samples);
      this.#waiting = count % this.#coding.blockSize;
      this.#samples.copyWithin(0, count - this.#waiting, count + 1);
      if (length > 0) yield this.#output(length);
    }
  }

  /** The last bytes. A last block is filled up with values that map to 0, and the last byte with zeros. */
  finish(): Uint8Array {
    const length = this.#kernel.encode(this.#padBlock(this.#waiting), true, this.#kernel.heapStart());
    const bytes = this.#output(length).slice();
    kernels.release(this.#kernel);
    return bytes;
  }

  #padBlock(count: number): number {
    const padded = roundUp(count, this.#coding.blockSize);
    this.#samples.fill(this.#coding.preprocess ? this.#samples[count] : 0, 1 + count, 1 + padded);
    return padded;
  }

  #output(length: number): Uint8Array {
    return new Uint8Array(this.#kernel.memory.buffer, this.#kernel.heapStart(), length);
  }

  #checkRange(samples: SampleArray): void {
    const { min, max } = sampleRange(this.#coding);
    for (let index = 0; index < samples.length; index++) {
      if (samples[index] >= min && samples[index] <= max) continue;
      throw new RiceletError(
        'SAMPLE_OUT_OF_RANGE',
        `Sample ${index} is ${samples[index]}, outside ${min} to ${max}. Declare the right depth and sign.`,
      );
    }
  }
}
