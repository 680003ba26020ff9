// docs/rlt-format.md, "Checksum". XXH32 follows the xxHash specification.
const PRIME_1 = 0x9e3779b1;
const PRIME_2 = 0x85ebca77;
const PRIME_3 = 0xc2b2ae3d;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;
const WIDE_STRIPE = 128;

const rotateLeft = (value, count) => (value << count) | (value >>> (32 - count));
const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Feeds every whole stripe, of one word a lane, into `lanes`. Gives the count of bytes used. */
function absorbStripes(lanes, bytes) {
  const view = viewOf(bytes);
  const used = bytes.length - (bytes.length % (4 * lanes.length));
  for (let word = 0; 4 * word < used; word++) {
    const lane = word % lanes.length;
    const sum = lanes[lane] + Math.imul(view.getUint32(4 * word, true), PRIME_2);
    lanes[lane] = Math.imul(rotateLeft(sum, 13), PRIME_1);
  }
  return used;
}

export function xxh32(bytes, seed = 0) {
  const view = viewOf(bytes);
  const lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1];
  let offset = absorbStripes(lanes, bytes);
  const merged = [1, 7, 12, 18].reduce((sum, count, lane) => sum + rotateLeft(lanes[lane], count), 0);
  let hash = (offset > 0 ? merged : seed + PRIME_5) + bytes.length;
  for (; offset + 4 <= bytes.length; offset += 4) {
    hash = Math.imul(rotateLeft(hash + Math.imul(view.getUint32(offset, true), PRIME_3), 17), PRIME_4);
  }
  for (; offset < bytes.length; offset++) {
    hash = Math.imul(rotateLeft(hash + Math.imul(bytes[offset], PRIME_5), 11), PRIME_1);
  }
  hash = Math.imul(hash ^ (hash >>> 15), PRIME_2);
  hash = Math.imul(hash ^ (hash >>> 13), PRIME_3);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export function checksum(bytes, seed = 0) {
  if (bytes.length < WIDE_STRIPE) return xxh32(bytes, seed);
  const lanes = Array.from({ length: WIDE_STRIPE / 4 }, (_, lane) => lane + 1);
  const tail = bytes.subarray(absorbStripes(lanes, bytes));
  const summary = new Uint8Array(WIDE_STRIPE + tail.length);
  for (const [lane, value] of lanes.entries()) viewOf(summary).setUint32(4 * lane, value, true);
  summary.set(tail, WIDE_STRIPE);
  return xxh32(summary, (seed + bytes.length) >>> 0);
}
