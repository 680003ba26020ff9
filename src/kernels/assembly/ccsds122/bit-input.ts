// The input lies in memory back to front, so that a little-endian load gives its bits in order.
// Reads may run up to 64 bytes past the limit; callers check `overran` before they keep a result.

let firstLoad: usize = 0;
let position: u32 = 0;
let limit: u32 = 0;

/** `end` is the address after the input's first byte. */
export function beginInput(end: usize, startByte: u32, limitByte: u32): void {
  firstLoad = end - 8;
  position = 8 * startByte;
  limit = 8 * limitByte;
}

export function inputPosition(): u32 {
  return position;
}

export function overran(): bool {
  return position > limit;
}

/** The next 57 bits or more, at the top. */
export function peekAt(at: u32): u64 {
  return load<u64>(firstLoad - (at >>> 3)) << (at & 7);
}

export function peek(): u64 {
  return inline.always(peekAt(position));
}

export function seek(to: u32): void {
  position = to;
}

export function consume(count: u32): void {
  position += count;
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
