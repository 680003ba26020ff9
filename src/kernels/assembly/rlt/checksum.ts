// The checksum of docs/rlt-format.md: the round of XXH32 on 32 lanes, then XXH32 of the lanes and the tail.

const PRIME_1: u32 = 0x9e3779b1;
const PRIME_2: u32 = 0x85ebca77;
const PRIME_3: u32 = 0xc2b2ae3d;
const PRIME_4: u32 = 0x27d4eb2f;
const PRIME_5: u32 = 0x165667b1;
const STRIPE: usize = 128;

/** The lanes, and room for the tail after them. */
const LANES = memory.data(256, 16);

function round(lane: u32, word: u32): u32 {
  return rotl<u32>(lane + word * PRIME_2, 13) * PRIME_1;
}

function xxh32(data: usize, length: usize, seed: u32): u32 {
  const end = data + length;
  let hash = seed + PRIME_5;
  if (length >= 16) {
    let first = seed + PRIME_1 + PRIME_2;
    let second = seed + PRIME_2;
    let third = seed;
    let fourth = seed - PRIME_1;
    for (; data + 16 <= end; data += 16) {
      first = round(first, load<u32>(data));
      second = round(second, load<u32>(data, 4));
      third = round(third, load<u32>(data, 8));
      fourth = round(fourth, load<u32>(data, 12));
    }
    hash = rotl<u32>(first, 1) + rotl<u32>(second, 7) + rotl<u32>(third, 12) + rotl<u32>(fourth, 18);
  }
  hash += <u32>length;
  for (; data + 4 <= end; data += 4) hash = rotl<u32>(hash + load<u32>(data) * PRIME_3, 17) * PRIME_4;
  for (; data < end; data++) hash = rotl<u32>(hash + <u32>load<u8>(data) * PRIME_5, 11) * PRIME_1;
  hash = (hash ^ (hash >>> 15)) * PRIME_2;
  hash = (hash ^ (hash >>> 13)) * PRIME_3;
  return hash ^ (hash >>> 16);
}

export function beginChecksum(): void {
  for (let lane: u32 = 0; lane < 32; lane++) store<u32>(LANES + 4 * lane, lane + 1);
}

function roundOfFour(lanes: v128, words: v128, prime1: v128, prime2: v128): v128 {
  const mixed = i32x4.add(lanes, i32x4.mul(words, prime2));
  return i32x4.mul(v128.or(i32x4.shl(mixed, 13), i32x4.shr_u(mixed, 19)), prime1);
}

/** Takes in the whole stripes of the data. */
export function continueChecksum(data: usize, length: usize): void {
  const prime1 = i32x4.splat(PRIME_1);
  const prime2 = i32x4.splat(PRIME_2);
  let lanes0 = v128.load(LANES);
  let lanes4 = v128.load(LANES, 16);
  let lanes8 = v128.load(LANES, 32);
  let lanes12 = v128.load(LANES, 48);
  let lanes16 = v128.load(LANES, 64);
  let lanes20 = v128.load(LANES, 80);
  let lanes24 = v128.load(LANES, 96);
  let lanes28 = v128.load(LANES, 112);
  for (const end = data + (length & ~(STRIPE - 1)); data < end; data += STRIPE) {
    lanes0 = inline.always(roundOfFour(lanes0, v128.load(data), prime1, prime2));
    lanes4 = inline.always(roundOfFour(lanes4, v128.load(data, 16), prime1, prime2));
    lanes8 = inline.always(roundOfFour(lanes8, v128.load(data, 32), prime1, prime2));
    lanes12 = inline.always(roundOfFour(lanes12, v128.load(data, 48), prime1, prime2));
    lanes16 = inline.always(roundOfFour(lanes16, v128.load(data, 64), prime1, prime2));
    lanes20 = inline.always(roundOfFour(lanes20, v128.load(data, 80), prime1, prime2));
    lanes24 = inline.always(roundOfFour(lanes24, v128.load(data, 96), prime1, prime2));
    lanes28 = inline.always(roundOfFour(lanes28, v128.load(data, 112), prime1, prime2));
  }
  v128.store(LANES, lanes0);
  v128.store(LANES, lanes4, 16);
  v128.store(LANES, lanes8, 32);
  v128.store(LANES, lanes12, 48);
  v128.store(LANES, lanes16, 64);
  v128.store(LANES, lanes20, 80);
  v128.store(LANES, lanes24, 96);
  v128.store(LANES, lanes28, 112);
}

/** Takes in the last piece of data that was `totalLength` long in all. */
export function endChecksum(data: usize, length: usize, totalLength: usize, seed: u32): u32 {
  if (totalLength < STRIPE) return xxh32(data, length, seed);
  continueChecksum(data, length);
  const tail = length & (STRIPE - 1);
  memory.copy(LANES + STRIPE, data + length - tail, tail);
  return xxh32(LANES, STRIPE + tail, seed + <u32>totalLength);
}
