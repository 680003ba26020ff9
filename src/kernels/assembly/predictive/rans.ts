// Sixteen interleaved rANS coders: 32-bit states, 16-bit words and 12-bit frequencies.

const PRECISION = 12;
const LEAST_STATE = 1 << 16;
export const STATES = memory.data(64, 64);
const CONSTANTS = memory.data<u32>([(1 << PRECISION) - 1, 1, 1 << PRECISION, 0x4b000000], 16);

/** For each set of four lanes, swizzles that make room for words, deal words to them, and collect words. */
const MAKE_ROOM = memory.data(256, 16);
const DEAL = memory.data(256, 16);
const COLLECT = memory.data(256, 16);

memory.fill(DEAL, 128, 256);
for (let lanes = 0; lanes < 16; lanes++) {
  for (let lane = 0, word = 0; lane < 4; lane++) {
    const isChosen = (lanes >> lane) & 1;
    store<u32>(MAKE_ROOM + 16 * lanes + 4 * lane, (isChosen ? 0x01008080 : 0x03020100) + 0x04040404 * lane);
    if (!isChosen) continue;
    store<u16>(DEAL + 16 * lanes + 4 * lane, 0x100 + 0x202 * word);
    store<u16>(COLLECT + 16 * lanes + 2 * (4 - popcnt(lanes) + word++), 0x100 + 0x404 * lane);
  }
}

export function gather(first: usize, second: usize, third: usize, fourth: usize): v128 {
  const pair = v128.load32_lane(second, v128.load32_zero(first), 1);
  return v128.load32_lane(fourth, v128.load32_lane(third, pair, 2), 3);
}

/** Fills a token's slots with its number, each slot's place among them, and its frequency less one. */
export function fillSlots(slots: usize, token: u32, frequency: u32): void {
  const first = (token << 24) | (frequency - 1);
  let entries = i32x4.add(i32x4.splat(first), i32x4(0, 1 << PRECISION, 2 << PRECISION, 3 << PRECISION));
  const advance = i32x4.splat(4 << PRECISION);
  const end = slots + 4 * frequency;
  for (; slots + 16 <= end; slots += 16) {
    v128.store(slots, entries);
    entries = i32x4.add(entries, advance);
  }
  for (let entry = i32x4.extract_lane(entries, 0); slots < end; slots += 4, entry += 1 << PRECISION) {
    store<u32>(slots, entry);
  }
}

/** Decodes a token for each of four lanes' contexts. Returns the address of the next word. */
export function decodeTokens(lane: usize, contexts: v128, tables: v128, words: usize, tokens: usize): usize {
  const slotMask = v128.load32_splat(CONSTANTS);
  let state = v128.load(lane, STATES);
  const at = i32x4.add(
    i32x4.shl(contexts, PRECISION + 2),
    i32x4.add(i32x4.shl(v128.and(state, slotMask), 2), tables),
  );
  const entry = inline.always(
    gather(
      i32x4.extract_lane(at, 0),
      i32x4.extract_lane(at, 1),
      i32x4.extract_lane(at, 2),
      i32x4.extract_lane(at, 3),
    ),
  );
  v128.store(tokens + lane, i32x4.shr_u(entry, 24));
  const quotient = i32x4.shr_u(state, PRECISION);
  const place = v128.and(i32x4.shr_u(entry, PRECISION), slotMask);
  state = i32x4.add(i32x4.mul(quotient, v128.and(entry, slotMask)), i32x4.add(quotient, place));
  const lanes = i32x4.bitmask(i32x4.eq(i32x4.shr_u(state, 16), i32x4.splat(0)));
  const dealt = i8x16.swizzle(v128.load64_zero(words), v128.load(lanes << 4, DEAL));
  v128.store(lane, v128.or(i8x16.swizzle(state, v128.load(lanes << 4, MAKE_ROOM)), dealt), STATES);
  return words + 2 * popcnt(lanes);
}

/**
 * Codes 16-bit symbols from last to first, writing downwards from `words`. `codes` has each symbol's
 * frequency and, 16 bits up, its first slot. Returns the start of the states, which the words follow.
 */
export function encodeSymbols(symbols: usize, end: usize, codes: usize, words: usize): usize {
  for (let lane: usize = 0; lane < 64; lane += 4) store<u32>(lane, LEAST_STATE, STATES);
  const total = v128.load32_splat(CONSTANTS, 8);
  // Adding 2^23 leaves a small float's nearest integer in its low bits.
  const rounder = v128.load32_splat(CONSTANTS, 12);
  while (end > symbols) {
    end -= 8;
    const lane = ((end - symbols) << 1) & 48;
    const code = inline.always(
      gather(
        codes + 4 * <usize>load<u16>(end),
        codes + 4 * <usize>load<u16>(end, 2),
        codes + 4 * <usize>load<u16>(end, 4),
        codes + 4 * <usize>load<u16>(end, 6),
      ),
    );
    const frequency = i32x4.shr_u(i32x4.shl(code, 16), 16);
    let state = v128.load(lane, STATES);
    const fits = i32x4.gt_s(frequency, i32x4.shr_u(state, 32 - PRECISION));
    const lanes = i32x4.bitmask(fits) ^ 15;
    v128.store64_lane(words - 8, i8x16.swizzle(state, v128.load(lanes << 4, COLLECT)), 0);
    words -= 2 * popcnt(lanes);
    state = v128.bitselect(state, i32x4.shr_u(state, 16), fits);
    // The quotient is below 2^20, so the nearest to its estimate is right or one too many.
    const estimate = f32x4.div(f32x4.convert_i32x4_u(state), f32x4.convert_i32x4_s(frequency));
    let quotient = i32x4.sub(f32x4.add(estimate, rounder), rounder);
    quotient = i32x4.add(quotient, i32x4.shr_s(i32x4.sub(state, i32x4.mul(quotient, frequency)), 31));
    state = i32x4.add(
      i32x4.add(state, i32x4.shr_u(code, 16)),
      i32x4.mul(quotient, i32x4.sub(total, frequency)),
    );
    v128.store(lane, state, STATES);
  }
  memory.copy(words - 64, STATES, 64);
  return words - 64;
}

export function loadStates(states: usize): void {
  memory.copy(STATES, states, 64);
}

/** Whether every state is back where the encoder began. */
export function statesAreSpent(): bool {
  for (let lane: usize = 0; lane < 64; lane += 4) if (load<u32>(lane, STATES) !== LEAST_STATE) return false;
  return true;
}
