// The two lifting steps of CCSDS 122.0-B-2, 3.3.2, on whole vectors.

/** Equation 5. `eight` is passed in because the engine rebuilds a constant at each use in a loop. */
export function prediction<T>(farLeft: v128, left: v128, right: v128, farRight: v128, eight: v128): v128 {
  const near = v128.add<T>(left, right);
  const excess = v128.add<T>(v128.sub<T>(near, v128.add<T>(farLeft, farRight)), eight);
  return v128.shr<T>(v128.add<T>(near, v128.shr<T>(excess, 3)), 1);
}

/** Equation 6. */
export function update<T>(before: v128, after: v128, two: v128): v128 {
  return v128.shr<T>(v128.sub<T>(v128.sub<T>(two, before), after), 2);
}

/** Vectors of 8 and of 2. */
export const ROUNDING = memory.data(32, 16);

export function setRounding<T>(): void {
  v128.store(ROUNDING, v128.splat<T>(<T>8));
  v128.store(ROUNDING, v128.splat<T>(<T>2), 16);
}

/** The index of an even sample after mirroring at both ends. */
export function mirror(j: i32, half: i32): i32 {
  return max(0, min(half - 1, j < 0 ? -j : j < half ? j : 2 * half - 1 - j));
}
