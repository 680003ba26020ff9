import type { SampleArray } from '../../core/image.js';
import type { Reading } from '../../core/io/reading.js';
import { reserveMemory } from '../../kernels/loader.js';
import type { Coding } from './coding.js';
import { acquireKernel, CHUNK_SAMPLES, type Kernel, kernels, samplesOf } from './kernel.js';

const READ_BYTES = 2 ** 17;
/** The kernel reads this far past its input. */
const SLACK_BYTES = 1024;
/** A block that is still not whole at this length is taken for damage. */
const MAX_BLOCK_BYTES = 2 ** 26;

/** Decodes one sequence of samples, in pieces of any length. It reads its input once, in order. */
export class BlockDecoder {
  /** Why `read` fell short: the input ended, or has a block that no encoder can have written. */
  fault: 'TRUNCATED' | 'CORRUPT' | undefined;
  readonly #coding: Coding;
  readonly #kernel: Kernel;
  /** The kernel holds `length` bytes of the input from `offset` on, and has used `usedBits` of them. */
  #offset: number;
  #length = 0;
  #usedBits = 0;
  /** The kernel's samples that are not delivered yet. */
  #next = 0;
  #end = 0;

  /** The first block starts at byte `offset` of the input. */
  constructor(coding: Coding, offset = 0) {
    this.#coding = coding;
    this.#offset = offset;
    this.#kernel = acquireKernel(coding);
    this.#kernel.beginDecoding();
  }

  /** The byte after the blocks so far. */
  get offset(): number {
    return this.#offset + Math.ceil(this.#usedBits / 8);
  }

  /** The same in bits. */
  get position(): number {
    return 8 * this.#offset + this.#usedBits;
  }

  /** Returns how many samples it stored, which is all unless there is a `fault`. */
  *read(target: SampleArray): Reading<number> {
    const kernel = this.#kernel;
    let done = 0;
    while (done < target.length) {
      if (this.#next < this.#end) {
        const count = Math.min(this.#end - this.#next, target.length - done);
        target.set(samplesOf(kernel, this.#coding, this.#next, count), done);
        this.#next += count;
        done += count;
        continue;
      }
      if (this.fault) break;
      const start = 8 * kernel.heapStart();
      const wanted = Math.min(target.length - done, CHUNK_SAMPLES);
      this.#next = 0;
      this.#end = kernel.decode(start + this.#usedBits, start + 8 * this.#length, wanted);
      this.#usedBits = kernel.inputPosition() - start;
      if (this.#end > 0) continue;
      if (kernel.metImpossibleBlock() || this.#length > MAX_BLOCK_BYTES) this.fault = 'CORRUPT';
      else if (!(yield* this.#readMore())) this.fault = 'TRUNCATED';
    }
    return done;
  }

  /** Reads the rest of the input, after which `offset` is its end. True if there was only fill: zero bits. */
  *endsInFill(): Reading<boolean> {
    if (this.#kernel.owesBlocks()) return false;
    do {
      const rest = this.#input().subarray(this.#usedBits >>> 3, this.#length);
      const usedMask = 0xff00 >> (this.#usedBits & 7);
      if (rest.some((byte, index) => (index > 0 ? byte : byte & ~usedMask) !== 0)) return false;
      this.#usedBits = 8 * this.#length;
    } while (yield* this.#readMore());
    return true;
  }

  /** Call at most once, and nothing after it. The next stream then starts sooner. */
  release(): void {
    kernels.release(this.#kernel);
  }

  #input(): Uint8Array {
    return new Uint8Array(this.#kernel.memory.buffer, this.#kernel.heapStart());
  }

  *#readMore(): Reading<boolean> {
    const used = this.#usedBits >>> 3;
    this.#input().copyWithin(0, used, this.#length);
    this.#offset += used;
    this.#length -= used;
    this.#usedBits &= 7;
    const length = Math.max(READ_BYTES, this.#length);
    const bytes = yield { offset: this.#offset + this.#length, length, isTransient: true };
    reserveMemory(this.#kernel, this.#kernel.heapStart() + this.#length + bytes.length + SLACK_BYTES);
    this.#input().set(bytes, this.#length);
    this.#length += bytes.length;
    return bytes.length > 0;
  }
}
