/**
 * The first place from `at` up to `end` that has the bytes at 0, 7, 14 and 21 after `probe`, or `end`.
 * It tries 16 places every `stride` bytes, and reads up to 52 bytes past `end`.
 */
export function findLike(probe: usize, at: usize, end: usize, stride: usize): usize {
  const first = v128.load8_splat(probe);
  const second = v128.load8_splat(probe, 7);
  const third = v128.load8_splat(probe, 14);
  const fourth = v128.load8_splat(probe, 21);
  for (; at < end; at += stride) {
    const near = v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at, 7), second));
    const far = v128.and(i8x16.eq(v128.load(at, 14), third), i8x16.eq(v128.load(at, 21), fourth));
    const found = i8x16.bitmask(v128.and(near, far));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}
