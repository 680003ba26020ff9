// Bits go into native 32-bit words, which `finishOutput` turns big-endian in one SIMD pass.

let start: usize = 0;
let at: usize = 0;
let pending: u64 = 0;
let pendingBits: u32 = 0;

export function beginOutput(out: usize): void {
  start = at = out;
  pendingBits = 0;
}

export function bitsWritten(): u32 {
  return 8 * <u32>(at - start) + pendingBits;
}

/** Up to 32 bits. It stores a word every time, and moves on only when that word is full. */
export function put(value: u32, count: u32): void {
  const bits = (pending << count) | value;
  const total = pendingBits + count;
  store<u32>(at, <u32>(bits >>> (total & 31)));
  at += (total >>> 5) << 2;
  pending = bits;
  pendingBits = total & 31;
}

export function putUnary(zeros: u32): void {
  for (; zeros >= 32; zeros -= 32) put(0, 32);
  put(1, zeros + 1);
}

/** Fills the last byte with zeros, and returns the count of bits before them. */
export function finishOutput(): u32 {
  const bits = bitsWritten();
  put(0, 32);
  const reversed = v128(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
  for (let words = start; words < at; words += 16)
    v128.store(words, i8x16.swizzle(v128.load(words), reversed));
  return bits;
}
