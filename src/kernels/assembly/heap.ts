/** The first address after a kernel's own data, at the start of a cache line. */
export function heapStart(): usize {
  return (__heap_base + 63) & ~63;
}
