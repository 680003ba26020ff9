// The input lies in memory back to front, so that a little-endian load gives its bits in order.
// Reads may run up to 64 bytes past the limit; callers check `overran` before they keep a result.

let firstLoad: usize = 0;
let position: u32 = 0;
export let inputLimit: u32 = 0;

/** Turns the `length` bytes at `start` round. */
export function beginInput(start: usize, length: u32): void {
  const reversed = v128(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  let front = start;
  let back = start + length - 16;
  for (; front <= back; front += 16, back -= 16) {
    const first = v128.load(front);
    v128.store(front, i8x16.swizzle(v128.load(back), reversed));
    v128.store(back, i8x16.swizzle(first, reversed));
  }
  for (back += 15; front < back; front++, back--) {
    const first = load<u8>(front);
    store<u8>(front, load<u8>(back));
    store<u8>(back, first);
  }
  firstLoad = start + length - 8;
  inputLimit = 8 * length;
}

export function inputPosition(): u32 {
  return position;
}

export function overran(): bool {
  return position > inputLimit;
}

/** The next 57 bits or more, at the top. */
export function peekAt(at: u32): u64 {
  return load<u64>(firstLoad - (at >>> 3)) << (at & 7);
}

function peek(): u64 {
  return inline.always(peekAt(position));
}

export function seek(to: u32): void {
  position = to;
}

/** 0 to 32 bits. */
export function take(count: u32): u32 {
  const value = <u32>((inline.always(peek()) >>> 32) >>> (32 - count));
  position += count;
  return value;
}

/** Gives up at the limit. */
export function takeUnary(): u32 {
  let zeros: u32 = 0;
  while (peek() >>> 32 === 0) {
    position += 32;
    zeros += 32;
    if (overran()) return zeros;
  }
  const last = <u32>clz(peek());
  position += last + 1;
  return zeros + last;
}
