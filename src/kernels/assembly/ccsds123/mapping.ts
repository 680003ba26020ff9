// Equation 55. `flip` is −1 where the double-resolution prediction is odd, and otherwise 0.
import { row } from './row';

export function mapIndex<T>(index: T, theta: T, flip: T): T {
  const flipped = (index ^ flip) - flip;
  const folded = (flipped << 1) ^ (flipped >> <T>(8 * sizeof<T>() - 1));
  return min<T>(folded, ((folded + 1) >> 1) + theta);
}

export function unmapIndex<T>(mapped: T, theta: T, flip: T, predicted: T): T {
  // Past θ only one direction is left: away from the nearer end of the range.
  if (mapped > 2 * theta) return predicted < <T>row.middle ? mapped - theta : theta - mapped;
  return ((mapped >> 1) ^ -(mapped & 1) ^ flip) - flip;
}
