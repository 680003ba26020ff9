// LZW as in TIFF 6.0 section 13. A table entry is a stretch of the output already written.
import { type ByteSource, readUpTo } from '../../../core/io/byte-source.js';
import { corrupt } from '../../format.js';

export const CLEAR = 256;
export const END = 257;
/** Some writers clear the table late. libtiff allows them this many codes. */
const MAX_RUN_CODES = 5120;
const MAX_RUN_INPUT = (MAX_RUN_CODES * 12) / 8 + 4;
const MAX_RUN_OUTPUT = MAX_RUN_CODES * 4096;
const INPUT_BYTES = 2 ** 18;

/** Where each code's output began in this run. Entry 258 + n is the output of code n and one byte more. */
const starts = new Int32Array(MAX_RUN_CODES + 1);

class LzwDecoder {
  bit = 0;
  ended = false;
  /** Before TIFF 6.0, codes were packed lowest bit first and widened one code later. */
  readonly #old: boolean;

  constructor(start: Uint8Array) {
    this.#old = start[0] === 0 && (start[1] & 1) === 1;
  }

  /** Decodes up to the next clear code, or until `output` is full. Returns where the output ends. */
  decodeRun(input: Uint8Array, output: Uint8Array, start: number): number {
    const old = this.#old;
    let at = Math.floor(this.bit / 8);
    let skipped = this.bit % 8;
    let out = start;
    for (let count = 0, width = 9; ; count++) {
      if (at + ((skipped + width + 7) >> 3) > input.length || out >= output.length) {
        this.ended = true;
        break;
      }
      const third = at + 2 < input.length ? input[at + 2] : 0;
      const word = old
        ? (input[at] | (input[at + 1] << 8) | (third << 16)) >> skipped
        : ((input[at] << 16) | (input[at + 1] << 8) | third) >> (24 - skipped - width);
      const code = word & ((1 << width) - 1);
      at += (skipped + width) >> 3;
      skipped = (skipped + width) & 7;
      if (code === CLEAR || code === END) {
        this.ended = code === END;
        break;
      }
      if (code - 258 >= count || count === MAX_RUN_CODES)
        throw corrupt('TIFF', 'its LZW data does not decode');
      starts[count] = out;
      if (code < CLEAR) output[out++] = code;
      else {
        let from = starts[code - 258];
        const end = Math.min(output.length, out + starts[code - 257] + 1 - from);
        while (out < end) output[out++] = output[from++];
      }
      if (width < 12 && 258 + count + (old ? 0 : 1) >= 1 << width) width++;
    }
    this.bit = at * 8 + skipped;
    return out;
  }
}

/** Returns how much of `output` was filled. */
export function decodeLzw(input: Uint8Array, output: Uint8Array): number {
  const decoder = new LzwDecoder(input);
  let length = 0;
  while (!decoder.ended) length = decoder.decodeRun(input, output, length);
  return length;
}

/** For a strip too large to hold. */
export async function* streamLzw(source: ByteSource): AsyncGenerator<Uint8Array> {
  const decoder = new LzwDecoder(await readUpTo(source, 0, 2));
  const buffer = new Uint8Array(INPUT_BYTES);
  const output = new Uint8Array(MAX_RUN_OUTPUT);
  for (let offset = 0; !decoder.ended; offset += decoder.bit >> 3, decoder.bit &= 7) {
    const input = buffer.subarray(0, await source.read(offset, buffer));
    const isLast = input.length < INPUT_BYTES;
    while (!decoder.ended && (isLast || input.length - decoder.bit / 8 > MAX_RUN_INPUT)) {
      const length = decoder.decodeRun(input, output, 0);
      if (length > 0) yield output.slice(0, length);
    }
  }
}
