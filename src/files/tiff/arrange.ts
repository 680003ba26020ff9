// Finds places for the parts of a file, around the bytes that must stay where they are.
import { countBefore, joined, type Span, subtracted } from './spans.js';

export interface Part {
  length: number;
  /** Directories and their values start on an even byte (TIFF 6.0 section 2). */
  isAligned: boolean;
}

export interface Arrangement {
  /** Of each part, in the order given. */
  offsets: number[];
  size: number;
}

const startIn = ([start]: Span, { isAligned }: Part): number => start + (isAligned ? start % 2 : 0);

function roomAround(fixed: Span[]): { gaps: Span[]; size: number } {
  return { gaps: subtracted([[0, Infinity]], fixed), size: joined(fixed).at(-1)?.[1] ?? 0 };
}

/** Each part goes after the one before it. */
export function arrangeInOrder(parts: Part[], fixed: Span[]): Arrangement {
  let { gaps, size } = roomAround(fixed);
  let current = 0;
  const offsets = parts.map((part) => {
    while (startIn(gaps[current], part) + part.length > gaps[current][1]) current++;
    const offset = startIn(gaps[current], part);
    gaps[current][0] = offset + part.length;
    size = Math.max(size, offset + part.length);
    return offset;
  });
  return { offsets, size };
}

/** The longest part goes first, each into the smallest gap that holds it. */
export function arrangeTightly(parts: Part[], fixed: Span[]): Arrangement {
  let { gaps, size } = roomAround(fixed);
  const lengthOf = ([start, end]: Span): number => end - start;
  const firstOf = (length: number): number =>
    countBefore(gaps.length, (index) => lengthOf(gaps[index]) < length);
  gaps.sort((a, b) => lengthOf(a) - lengthOf(b));
  const offsets: number[] = Array(parts.length).fill(0);
  for (const index of [...parts.keys()].sort((a, b) => parts[b].length - parts[a].length)) {
    const part = parts[index];
    const [gap] = gaps.splice(firstOf(part.length + Number(part.isAligned)), 1);
    offsets[index] = startIn(gap, part);
    gap[0] = offsets[index] + part.length;
    size = Math.max(size, gap[0]);
    if (lengthOf(gap) > 0) gaps.splice(firstOf(lengthOf(gap)), 0, gap);
  }
  return { offsets, size };
}
