// A binary arithmetic coder without carries.
let low: u32 = 0;
let high: u32 = 0;
let code: u32 = 0;
let end: usize = 0;
export let cursor: usize = 0;
export let isDecoding = false;

function shiftIn(): void {
  code = (code << 8) | (cursor < end ? load<u8>(cursor) : 0);
}

export function beginCoding(decodes: bool, start: usize, limit: usize): void {
  isDecoding = decodes;
  low = 0;
  high = 0xffffffff;
  end = limit;
  for (cursor = start; decodes && cursor < start + 4; cursor++) shiftIn();
}

function shiftOut(byte: u32): void {
  if (isDecoding) shiftIn();
  else if (cursor < end) store<u8>(cursor, byte);
  cursor++;
}

/** `chance` is that of a one, in 4096ths. A decoder ignores `bit`. */
export function codeBit(chance: i32, bit: i32): i32 {
  const middle = low + <u32>((<u64>(high - low) * chance) >> 12);
  if (isDecoding) bit = i32(code <= middle);
  if (bit) high = middle;
  else low = middle + 1;
  while ((low ^ high) >> 24 === 0) {
    shiftOut(low >> 24);
    low <<= 8;
    high = (high << 8) | 255;
  }
  return bit;
}

/** One byte and the zeros that a decoder supplies after it lie between the bounds. */
export function endEncoding(): void {
  shiftOut((low >> 24) + 1);
}
