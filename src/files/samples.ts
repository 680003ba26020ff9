// Between stored bytes and samples. Like WebAssembly, this takes the machine to be little-endian.
import { bytesOf, type SampleArray, sampleArrayClass } from '../core/image.js';

/**
 * `count` unsigned samples of the same width as `like`, over `bytes` or else over new memory. Doubles
 * stay doubles: the functions here move their bits alone, since a number may not keep a NaN's payload.
 */
export function unsignedSamples(like: SampleArray, count: number, bytes?: Uint8Array): SampleArray {
  const bitDepth = 8 * like.BYTES_PER_ELEMENT;
  const Class = sampleArrayClass({ bitDepth, signed: false, float: bitDepth === 64 });
  return bytes ? new Class(bytes.buffer, bytes.byteOffset, count) : new Class(count);
}

/** Fewer array types keep the copying loops monomorphic. */
export function asUnsigned(samples: SampleArray): SampleArray {
  return unsignedSamples(samples, samples.length, bytesOf(samples));
}

export function swapBytes(samples: SampleArray): void {
  const bytes = Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
  if (samples.BYTES_PER_ELEMENT === 2) bytes.swap16();
  if (samples.BYTES_PER_ELEMENT === 4) bytes.swap32();
  if (samples.BYTES_PER_ELEMENT === 8) bytes.swap64();
}

/** GDAL packs 24-bit samples highest byte first, and libtiff then swaps them in a big-endian file. */
export function swapTriples(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += 3) {
    const first = bytes[at];
    bytes[at] = bytes[at + 2];
    bytes[at + 2] = first;
  }
}

export function reverseBits(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at++) {
    const pairs = ((bytes[at] & 0x55) << 1) | ((bytes[at] >> 1) & 0x55);
    const nibbles = ((pairs & 0x33) << 2) | ((pairs >> 2) & 0x33);
    bytes[at] = (nibbles << 4) | (nibbles >> 4);
  }
}

export function flipBit(samples: SampleArray, bit: number): void {
  const size = samples.BYTES_PER_ELEMENT;
  const head = Math.min(samples.length, (-samples.byteOffset & 3) / size);
  const wordCount = Math.floor(((samples.length - head) * size) / 4);
  if (wordCount > 0) {
    const words = new Int32Array(samples.buffer, samples.byteOffset + head * size, wordCount);
    const mask = (size === 1 ? 0x01010101 : size === 2 ? 0x00010001 : 1) << bit;
    for (let index = 0; index < words.length; index++) words[index] ^= mask;
  }
  for (let index = 0; index < head; index++) samples[index] ^= 1 << bit;
  for (let index = head + (wordCount * 4) / size; index < samples.length; index++) samples[index] ^= 1 << bit;
}

export function packedRowBytes(rowLength: number, bits: number): number {
  return Math.ceil((rowLength * bits) / 8);
}

/** Unpacks rows of `rowLength` samples, first bit highest, until `target` is full. */
export function unpackRows(bytes: Uint8Array, rowLength: number, bits: number, target: SampleArray): void {
  for (let index = 0, at = 0; index < target.length; ) {
    let byte = 0;
    let left = 0;
    for (const end = index + rowLength; index < end; index++) {
      let value = 0;
      let needed = bits;
      while (needed > left) {
        value = (value << left) | byte;
        needed -= left;
        byte = bytes[at++];
        left = 8;
      }
      left -= needed;
      target[index] = (value << needed) | (byte >> left);
      byte &= (1 << left) - 1;
    }
  }
}

export function packRows(samples: SampleArray, rowLength: number, bits: number, bytes: Uint8Array): void {
  for (let index = 0, at = 0; index < samples.length; ) {
    let byte = 0;
    let free = 8;
    for (const end = index + rowLength; index < end; index++) {
      const value = samples[index];
      let left = bits;
      while (left >= free) {
        left -= free;
        bytes[at++] = byte | ((value >>> left) & ((1 << free) - 1));
        byte = 0;
        free = 8;
      }
      free -= left;
      byte |= (value & ((1 << left) - 1)) << free;
    }
    if (free < 8) bytes[at++] = byte;
  }
}

/** Singles must come `asUnsigned`. */
export function copyStrided(
  from: SampleArray,
  fromStart: number,
  fromStep: number,
  to: SampleArray,
  toStart: number,
  toStep: number,
  count: number,
): void {
  if (fromStep === 1 && toStep === 1) {
    to.set(from.subarray(fromStart, fromStart + count), toStart);
    return;
  }
  if (from.BYTES_PER_ELEMENT < 8) {
    copyEach(from, fromStart, fromStep, to, toStart, toStep, count);
    return;
  }
  const [source, target] = [from, to].map(
    (each) => new Uint32Array(each.buffer, each.byteOffset, 2 * each.length),
  );
  for (const half of [0, 1])
    copyEach(source, 2 * fromStart + half, 2 * fromStep, target, 2 * toStart + half, 2 * toStep, count);
}

function copyEach(
  from: SampleArray,
  fromStart: number,
  fromStep: number,
  to: SampleArray,
  toStart: number,
  toStep: number,
  count: number,
): void {
  for (let done = 0, source = fromStart, target = toStart; done < count; done++) {
    to[target] = from[source];
    source += fromStep;
    target += toStep;
  }
}
