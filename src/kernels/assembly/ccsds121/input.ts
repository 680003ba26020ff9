// A position counts bits from the start of memory. Reads may run 512 bytes past the end of the input,
// so a caller compares the position with `limit` before it keeps a block.

/** For each byte, the places of its ones, from the top bit. */
const ONES_OF_BYTE = memory.data(256 * 8, 16);
/** The widest field that four bytes hold at any phase, with a quotient of 8 bits above it. */
export const MOST_QUICK_BITS: u32 = 24;
/** For each width and phase: the bytes of four fields, and what moves their lowest bits to bit 7. */
const FIELD_PLANS = memory.data((MOST_QUICK_BITS + 1) * 8 * 32, 16);
/** Where each codeword of a block ends, after an entry for where the first begins. */
const ENDS = memory.data(16 + 64 + 80, 16) + 16;

export function buildTables(): void {
  for (let byte = 0; byte < 256; byte++) {
    storePair(PAIRS + 8 * byte, byte);
    for (let place = 0, at = ONES_OF_BYTE + 8 * byte; place < 8; place++)
      if ((byte << place) & 128) store<u8>(at++, place);
  }
  for (let lane: u32 = 0; lane < (MOST_QUICK_BITS + 1) * 32; lane++) {
    const lastBit = ((lane >> 2) & 7) + (lane >> 5) * ((lane & 3) + 1) + 7;
    const at = FIELD_PLANS + 32 * (lane >> 2) + 4 * (lane & 3);
    for (let byte = 0; byte < 4; byte++) store<u8>(at + byte, (lastBit >> 3) - 1 - byte);
    store<u32>(at, 1 << (lastBit & 7), 16);
  }
}

/** The next 57 bits or more, at the top. */
function peek(position: u32): u64 {
  const bytes = v128.load64_zero(position >>> 3);
  const swapped = i8x16.shuffle(bytes, bytes, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
  return (<u64>i64x2.extract_lane(swapped, 0)) << (position & 7);
}

/** 0 to 32 bits. */
export function fieldAt(position: u32, bits: u32): u32 {
  return <u32>((inline.always(peek(position)) >>> 32) >>> (32 - bits));
}

/** The zeros before the next one. It gives up at `limit`. */
export function unaryAt(position: u32, limit: u32): u32 {
  let at = position;
  while (at <= limit) {
    const bits = inline.always(peek(at));
    if (bits !== 0) return at - position + <u32>clz(bits);
    at += 56;
  }
  return at - position;
}

function noteOnes(to: usize, byte: u32, base: u64): usize {
  store<u64>(to, load<u64>(8 * byte, ONES_OF_BYTE) + base);
  return to + popcnt(byte);
}

/** Finds the ends of `count` codewords. Returns the position after them, or 0 if they are unusually long. */
export function findCodewords(position: u32, count: u32): u32 {
  const step: u64 = 0x0808080808080808;
  let at: usize = position >>> 3;
  let byte = <u32>load<u8>(at) & (255 >>> (position & 7));
  let base: u64 = 0;
  let to = ENDS;
  store<u8>(ENDS - 1, (position & 7) - 1);
  // Seven bytes hold any 16 codewords of the best k.
  for (let round = 0; round < 4; round++) {
    to = inline.always(noteOnes(to, byte, base));
    to = inline.always(noteOnes(to, load<u8>(at, 1), base + step));
    to = inline.always(noteOnes(to, load<u8>(at, 2), base + 2 * step));
    to = inline.always(noteOnes(to, load<u8>(at, 3), base + 3 * step));
    to = inline.always(noteOnes(to, load<u8>(at, 4), base + 4 * step));
    to = inline.always(noteOnes(to, load<u8>(at, 5), base + 5 * step));
    to = inline.always(noteOnes(to, load<u8>(at, 6), base + 6 * step));
    if (to >= ENDS + count) return (position & ~7) + load<u8>(count, ENDS - 1) + 1;
    at += 7;
    base += 7 * step;
    byte = load<u8>(at);
  }
  return 0;
}

/** For each γ of 3.4.2 that `findCodewords` can find, its pair. */
const PAIRS = memory.data(256 * 8, 16);

export function storePair(at: usize, gamma: u32): void {
  const sum = <u32>((sqrt<f64>(8 * <f64>gamma + 1) - 1) * 0.5);
  const second = gamma - ((sum * (sum + 1)) >>> 1);
  store<u32>(at, sum - second);
  store<u32>(at, second, 4);
}

/** Stores the pairs that the codewords stand for. Returns their bits joined by OR. */
export function expandPairs(at: usize, end: usize): u32 {
  let seen: u64 = 0;
  for (let ends = ENDS - 1; at < end; at += 8, ends++) {
    const pair = load<u64>(8 * ((load<u8>(ends, 1) + ~load<u8>(ends)) & 255), PAIRS);
    store<u64>(at, pair);
    seen |= pair;
  }
  return <u32>(seen | (seen >>> 32));
}

function fourFields(at: usize, plan: usize, mask: v128): v128 {
  const bytes = i8x16.swizzle(v128.load(at), v128.load(plan, FIELD_PLANS));
  return v128.and(i32x4.shr_u(i32x4.mul(bytes, v128.load(plan, FIELD_PLANS + 16)), 7), mask);
}

/**
 * Stores `count` fields, each with its codeword's quotient times `scale` added, and up to 7 values
 * more. Returns their bits joined by OR, perhaps with those of the surplus.
 */
export function joinFields(position: u32, bits: u32, scale: u32, target: usize, count: u32): v128 {
  const middle = position + 4 * bits;
  const firstPlan = 32 * (8 * bits + (position & 7));
  const secondPlan = 32 * (8 * bits + (middle & 7));
  const gap = (middle >>> 3) - (position >>> 3);
  const mask = i32x4.splat((1 << bits) - 1);
  const scales = i32x4.splat(scale);
  let seen = i32x4.splat(0);
  // Eight fields are a whole number of bytes.
  for (let index: u32 = 0, at = position >>> 3; index < count; index += 8, at += bits, target += 32) {
    const before = v128.load64_zero(index, ENDS - 1);
    const quotients = i16x8.extend_low_i8x16_u(i8x16.add(v128.load64_zero(index, ENDS), v128.not(before)));
    const first = v128.or(
      i32x4.mul(i32x4.extend_low_i16x8_u(quotients), scales),
      inline.always(fourFields(at, firstPlan, mask)),
    );
    const second = v128.or(
      i32x4.mul(i32x4.extend_high_i16x8_u(quotients), scales),
      inline.always(fourFields(at + gap, secondPlan, mask)),
    );
    v128.store(target, first);
    v128.store(target, second, 16);
    seen = v128.or(seen, v128.or(first, second));
  }
  return seen;
}
