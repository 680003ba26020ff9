// Where things lie in a plane of lanes of type T (i16 or i32).
//
// A plane has rows `stride` bytes apart, and sides that are multiples of 8. Each level leaves its
// low-pass rows at the even positions and its high-pass rows at the odd ones. Within a row, the
// high-pass half of level n starts at column alignedWidth >> n, so whole vectors may be written past
// the end of a subband without reaching the next. The rows of a subband are stride << n apart.

/** The columns that a row must have room for. */
export function alignedWidth(width: i32): i32 {
  return (width + 63) & ~63;
}

/** Bytes between rows. The extra cache line keeps the rows of a column out of one cache set. */
export function planeStride<T>(width: i32): usize {
  return alignedWidth(width) * sizeof<T>() + 64;
}

/** Subbands are numbered as in SUBBANDS: LL3, then HL, LH and HH of levels 3, 2 and 1. */
export function subbandLevel(subband: i32): i32 {
  return subband <= 3 ? 3 : subband <= 6 ? 2 : 1;
}

/** Bytes from the start of the plane to a subband. */
export function subbandOffset<T>(width: i32, subband: i32): usize {
  const level = subbandLevel(subband);
  const orientation = subband - 3 * (3 - level);
  const right = (orientation & 1) * (alignedWidth(width) >> level) * sizeof<T>();
  return right + (orientation >> 1) * (planeStride<T>(width) << (level - 1));
}
