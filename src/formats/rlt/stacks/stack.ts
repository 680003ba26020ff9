// Stacks of planes of words in the kernel's memory, and the records that they are coded as.
import { varints } from '../../../core/bits/bytes.js';
import { roundUp, trailingZeros } from '../../../core/bits/integers.js';
import { type SampleType, sampleCount } from '../../../core/image.js';
import { reserveMemory } from '../../../kernels/loader.js';
import type { Sides } from '../workspace.js';
import { stackKernel } from './kernel.js';

export interface Stack extends Sides {
  /** The address of the words, band after band. */
  at: number;
  /** The address of a byte for each word, 0 where a record further out supplies it. 0 if none does. */
  valid: number;
  float: boolean;
  /** Words have 8 bytes, not 4. */
  wide: boolean;
}

export interface Coded {
  pieces: ArrayLike<number>[];
  length: number;
  /** A bit for each tool that is used. */
  tools: number;
}

/** The kernel's loops run a little past both ends of their data. */
const SLACK = 64;
const MAX_THIN_AREA = 256;

let used = 0;

/** Views of the memory do not survive this. */
export function allocate(length: number): number {
  const start = stackKernel().heapStart() + used + SLACK;
  reserveMemory(stackKernel(), start + length + 2 * SLACK);
  used += roundUp(length + 2 * SLACK, 64);
  return start;
}

/** Frees what `work` allocates. It stays readable until the next allocation. */
export function withScratch<T>(work: () => T): T {
  const before = used;
  try {
    return work();
  } finally {
    used = before;
  }
}

export function bytesAt(at: number, length: number): Uint8Array {
  return new Uint8Array(stackKernel().memory.buffer, at, length);
}

export function wordsAt(at: number, count: number): Uint32Array {
  return new Uint32Array(stackKernel().memory.buffer, at, count);
}

/** Copies bytes into the memory, with zeros after them. */
export function place(bytes: Uint8Array): number {
  const at = allocate(bytes.length);
  bytesAt(at, bytes.length + SLACK)
    .fill(0, bytes.length)
    .set(bytes);
  return at;
}

export function wordSize({ wide }: Stack): number {
  return wide ? 8 : 4;
}

export function newIntegers({ width, height, bands }: Sides, valid = 0): Stack {
  return { width, height, bands, at: allocate(4 * width * height * bands), valid, float: false, wide: false };
}

/** Bands that are too small or too thin to have a second dimension become the rows of one plane. */
export function sidesOfStack({ width, height, bands }: Sides): Sides {
  const isThin = bands > 1 && (width === 1 || height === 1 || width * height <= MAX_THIN_AREA);
  return isThin ? { width: width * height, height: bands, bands: 1 } : { width, height, bands };
}

export function stackFor({ float = false, bitDepth }: SampleType, box: Sides): Stack {
  const wide = bitDepth === 64;
  return { ...sidesOfStack(box), at: allocate((wide ? 8 : 4) * sampleCount(box)), valid: 0, float, wide };
}

export function someBands(stack: Stack, first: number, bands: number): Stack {
  const start = first * stack.width * stack.height;
  return {
    ...stack,
    bands,
    at: stack.at + start * wordSize(stack),
    valid: stack.valid && stack.valid + start,
  };
}

export function validBytes(stack: Stack): Uint8Array | undefined {
  return stack.valid === 0 ? undefined : bytesAt(stack.valid, sampleCount(stack));
}

/** Integers that are equal where the stack's words are. */
export function keysOf(stack: Stack): Stack {
  if (!stack.wide) return stack;
  const keys = newIntegers(stack, stack.valid);
  stackKernel().foldWords(stack.at, sampleCount(stack), keys.at);
  return keys;
}

/** Of the valid integers: the first, the bounds, and how many low bits they all share. */
export function measure(stack: Stack): { first: number; least: number; most: number; shift: number } {
  const index = validBytes(stack)?.indexOf(1) ?? 0;
  if (index < 0) return { first: 0, least: 0, most: 0, shift: 0 };
  const lanes = wordsAt(stackKernel().measureWords(stack.at, stack.valid, index, sampleCount(stack)), 12);
  const changed = lanes[8] | lanes[9] | lanes[10] | lanes[11];
  return {
    first: wordsAt(stack.at + 4 * index, 1)[0],
    least: Math.min(...lanes.subarray(0, 4)),
    most: Math.max(...lanes.subarray(4, 8)),
    shift: trailingZeros(changed),
  };
}

type Field = number | Uint8Array | Coded;

/** Numbers become varints. */
export function join(...parts: Field[]): Coded {
  const pieces = parts.flatMap((part) =>
    typeof part === 'number' ? [varints(part)] : 'pieces' in part ? part.pieces : [part],
  );
  const tools = parts.reduce((all: number, part) => all | ((part as Coded).tools ?? 0), 0);
  return { pieces, length: pieces.reduce((sum, { length }) => sum + length, 0), tools };
}

export function record(tool: number, ...parts: Field[]): Coded {
  const coded = join(tool, ...parts);
  return { ...coded, tools: coded.tools | (1 << tool) };
}

/** The first of the shortest. */
export function shortest(first: Coded, ...others: (Coded | undefined)[]): Coded {
  return others.reduce((best: Coded, other) => (other && other.length < best.length ? other : best), first);
}

/** A record up to the stack that it holds, and that stack. */
export interface Step {
  head: Coded;
  inner: Stack;
}
