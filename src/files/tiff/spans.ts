/** The first byte of a stretch of a file, and the one after its last. */
export type Span = [number, number];

/** In order, with those joined that overlap or lie at most `gap` bytes apart. */
export function joined(spans: Span[], gap = 0): Span[] {
  const result: Span[] = [];
  for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && start <= last[1] + gap) last[1] = Math.max(last[1], end);
    else if (start < end) result.push([start, end]);
  }
  return result;
}

export function subtracted(spans: Span[], unwanted: Span[]): Span[] {
  const holes = joined(unwanted);
  const result: Span[] = [];
  let next = 0;
  for (let [start, end] of joined(spans)) {
    while (next < holes.length && holes[next][1] <= start) next++;
    for (let at = next; at < holes.length && holes[at][0] < end; at++) {
      if (holes[at][0] > start) result.push([start, holes[at][0]]);
      start = holes[at][1];
    }
    if (start < end) result.push([start, end]);
  }
  return result;
}

/** How many of the first `count` items pass `isBefore`, which all that do must precede. */
export function countBefore(count: number, isBefore: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
