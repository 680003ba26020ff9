// Parsers that ask for bytes by yielding, so that one parser serves both memory and async sources.
import { type ByteSource, readUpTo } from './byte-source.js';

export interface ByteRange {
  offset: number;
  length: number;
  /** The parser is done with these bytes by its next request, so their memory may be used again. */
  isTransient?: boolean;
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

type Source = Pick<ByteSource, 'size' | 'read'>;

const scratches = new WeakMap<Source, Uint8Array>();

function scratchFor(source: Source, length: number): Uint8Array {
  if ((scratches.get(source)?.length ?? -1) < length)
    scratches.set(source, new Uint8Array(length + (length >> 2)));
  return (scratches.get(source) as Uint8Array).subarray(0, length);
}

export async function readFromSource<T>(source: Source, reading: Reading<T>): Promise<T> {
  let step = reading.next();
  while (!step.done) {
    const { offset, length, isTransient } = step.value;
    const allocate = isTransient ? (count: number) => scratchFor(source, count) : undefined;
    step = reading.next(await readUpTo(source, offset, length, allocate));
  }
  return step.value;
}
