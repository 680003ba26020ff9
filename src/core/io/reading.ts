// Parsers that ask for bytes by yielding, so that one parser serves both memory and async sources.
import { type ByteSource, readUpTo } from './byte-source.js';

export interface ByteRange {
  offset: number;
  length: number;
}

/** Each yield is answered with the bytes of its range, fewer only at the end of the data. */
export type Reading<T> = Generator<ByteRange, T, Uint8Array>;

// biome-ignore lint/correctness/useYield: the answer is at hand, so there is nothing to read.
export function* known<T>(value: T): Reading<T> {
  return value;
}

export function readFromBytes<T>(bytes: Uint8Array, reading: Reading<T>): T {
  let step = reading.next();
  while (!step.done)
    step = reading.next(bytes.subarray(step.value.offset, step.value.offset + step.value.length));
  return step.value;
}

export async function readFromSource<T>(
  source: Pick<ByteSource, 'size' | 'read'>,
  reading: Reading<T>,
  allocate?: (length: number) => Uint8Array,
): Promise<T> {
  let step = reading.next();
  while (!step.done) {
    const { offset, length } = step.value;
    step = reading.next(await readUpTo(source, offset, length, allocate));
  }
  return step.value;
}
