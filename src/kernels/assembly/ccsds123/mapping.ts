// Equation 55. `flip` is −1 where the double-resolution prediction is odd, and otherwise 0.

export function mapIndex<T>(index: T, theta: T, flip: T): T {
  const size = abs<T>(index);
  return size > theta ? size + theta : 2 * size - <T>((index ^ flip) - flip < 0);
}

/** Past θ only one direction is left, which is up where the prediction `isLow`. */
export function unmapIndex<T>(mapped: T, theta: T, flip: T, isLow: bool): T {
  if (mapped > 2 * theta) return isLow ? mapped - theta : theta - mapped;
  return ((mapped >> 1) ^ -(mapped & 1) ^ flip) - flip;
}
