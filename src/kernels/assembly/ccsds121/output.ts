// The output grows downward in memory, so that a little-endian store lays down its bits in order.
// A position counts bits. What follows it in its byte is always zero.
import { CHUNK_SAMPLES } from './settings';

/** No block takes 6 bytes a sample, under either rule. */
const OUTPUT_BYTES = 6 * CHUNK_SAMPLES;
const FIRST_STORE = memory.data(OUTPUT_BYTES + 16, 16) + OUTPUT_BYTES;
/** The numbers of a block that go in unary, in 16 bits each. */
export const QUOTIENTS = memory.data(128, 16);

/** Up to 56 bits. Returns the position after them. */
export function put(position: u32, bits: u64, count: u32): u32 {
  const at = FIRST_STORE - (position >>> 3);
  store<u64>(at, ((<u64>load<u8>(at, 7)) << 56) | (bits << (0 - count - (position & 7))));
  return position + count;
}

export function putUnary(position: u32, zeros: u32): u32 {
  for (; zeros > 48; zeros -= 48) position = put(position, 0, 48);
  return put(position, 1, zeros + 1);
}

/** The codewords of `count` QUOTIENTS >> shift, whose sum is under 192. `skip` is 1 to leave out the first. */
export function putQuotients(position: u32, count: u32, shift: u32, skip: u32): u32 {
  for (let at = QUOTIENTS, end = QUOTIENTS + 2 * count; at < end; at += 16, skip = 0) {
    const quotients = i16x8.shr_u(v128.load(at), shift);
    const zeros = <u64>i64x2.extract_lane(i8x16.narrow_i16x8_u(quotients, quotients), 0);
    const length = <u32>((zeros * 0x0101010101010101) >>> 56) + 8 - skip;
    if (length <= 56) {
      // A shift heeds only the low bits of its count.
      let bits = (<u64>(2 - 2 * skip)) << (zeros >>> 8);
      bits = (2 * bits + 2) << (zeros >>> 16);
      bits = (2 * bits + 2) << (zeros >>> 24);
      bits = (2 * bits + 2) << (zeros >>> 32);
      bits = (2 * bits + 2) << (zeros >>> 40);
      bits = (2 * bits + 2) << (zeros >>> 48);
      bits = (2 * bits + 2) << (zeros >>> 56);
      position = inline.always(put(position, bits + 1, length));
    } else {
      for (; skip < 8; skip++) position = putUnary(position, load<u16>(at + 2 * skip) >>> shift);
    }
  }
  return position;
}

function putWideFields(position: u32, at: usize, end: usize, bits: u32): u32 {
  const mask = u32.MAX_VALUE >>> (32 - bits);
  let pending = <u64>(load<u8>(FIRST_STORE - (position >>> 3), 7) >>> 1) >>> (7 - (position & 7));
  for (; at < end; at += 4, position += bits) {
    pending = (pending << bits) | (load<u32>(at) & mask);
    store<u64>(FIRST_STORE - (position >>> 3), pending << (0 - bits - (position & 7)));
  }
  return position;
}

/** The low `bits` of each value. `skip` is 1 to leave out the first, which is 0. */
export function putFields(position: u32, at: usize, end: usize, bits: u32, skip: u32): u32 {
  if (bits > 14) return putWideFields(position, at + 4 * skip, end, bits);
  const mask = i32x4.splat((1 << bits) - 1);
  const joiners = i32x4.splat((1 << bits) | 0x10000);
  const pairScale = (<u64>1) << (2 * bits);
  for (skip *= bits; at < end; at += 32, skip = 0) {
    const fields = i16x8.narrow_i32x4_u(v128.and(v128.load(at), mask), v128.and(v128.load(at, 16), mask));
    const pairs = i32x4.dot_i16x8_s(fields, joiners);
    const front = <u64>i64x2.extract_lane(pairs, 0);
    const back = <u64>i64x2.extract_lane(pairs, 1);
    const first = <u64>(<u32>front) * pairScale + (front >>> 32);
    const second = <u64>(<u32>back) * pairScale + (back >>> 32);
    if (bits <= 7) position = inline.always(put(position, (first << (4 * bits)) | second, 8 * bits - skip));
    else {
      position = inline.always(put(position, first, 4 * bits - skip));
      position = inline.always(put(position, second, 4 * bits));
    }
  }
  return position;
}

/** Moves the whole bytes to `target` in their order, and the byte under way to the start. */
export function drain(position: u32, target: usize): void {
  const reversed = v128(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  for (let done: u32 = 0; done < position >>> 3; done += 16)
    v128.store(target + done, i8x16.swizzle(v128.load(FIRST_STORE - 8 - done), reversed));
  store<u8>(FIRST_STORE, position & 7 ? load<u8>(FIRST_STORE - (position >>> 3), 7) : 0, 7);
}
