export function sumOf<T>(items: readonly T[], measure: (item: T) => number): number {
  return items.reduce((sum, item) => sum + measure(item), 0);
}

/** The first of the items that measure the most. There must be one. */
export function largestBy<T>(items: readonly T[], measure: (item: T) => number): T {
  return items.reduce((largest, item) => (measure(item) > measure(largest) ? item : largest));
}
