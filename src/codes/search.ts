/** The last index from `low` to `high` that passes, or low − 1. Those that pass must come first. */
export function lastPassing(low: number, high: number, passes: (index: number) => boolean): number {
  let [passing, failing] = [low - 1, high + 1];
  while (failing - passing > 1) {
    const middle = Math.floor((passing + failing) / 2);
    if (passes(middle)) passing = middle;
    else failing = middle;
  }
  return passing;
}
