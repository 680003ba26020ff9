// The order of work. Sixteen rows advance together, each `lag` columns behind the one above, so that
// the samples of one step do not depend on each other. Each step has a record of four fields, and
// any neighbour of a step's samples is one load at a fixed distance.
export const LANES = 16;
/** Samples come and go this many steps at a time. */
export const BLOCK_STEPS = 32;

/** A field is a halo, which repeats the last four rows of the strip above, and then sixteen lanes. */
export const FIELD_BYTES: usize = 80;
export const STEP_BYTES: usize = 4 * FIELD_BYTES;
/** A step's address is this far before its record, so that offsets to neighbours are not negative. */
export const REACH_BYTES: usize = 16 * STEP_BYTES;
export const FIRST_FIELD: usize = REACH_BYTES + 16;
export const WEST: usize = STEP_BYTES;
/** From `above(lanes)`. */
export const NORTH: usize = STEP_BYTES + 4;
export const NORTH_EAST: usize = 4;

let lag = 0;
let lagBytes: usize = 0;
/** Steps from the start of one strip of sixteen rows to the start of the next. */
let period = 0;
export let steps = 0;
/** For each step, a bit for each lane whose sample is coded, and one for each whose north is. */
let validity: usize = 0;
/** The last four lanes of recent steps, waiting to become halos. */
let halos: usize = 0;
let halosEnd: usize = 0;
/** For each set of four lanes, all ones in its members. */
const LANE_MASKS = memory.data(256, 64);

for (let entry = 0; entry < 64; entry++)
  store<i32>(4 * entry, -((entry >> (2 + (entry & 3))) & 1), LANE_MASKS);

export function setGeometry(
  rowLag: i32,
  stripPeriod: i32,
  stepCount: i32,
  validityAt: usize,
  halosAt: usize,
): void {
  lag = rowLag;
  lagBytes = (lag - 1) * STEP_BYTES;
  period = stripPeriod;
  steps = stepCount;
  validity = validityAt;
  halos = halosAt;
  halosEnd = halos + 128 * (period - LANES * lag + 1);
}

export function above(lanes: usize): usize {
  return lanes - lagBytes;
}

/** The step whose last lanes are this one's halo. */
export function haloSource(step: i32): i32 {
  return step - period + LANES * lag;
}

export function validLanes(step: i32): u32 {
  return load<u16>(validity + 4 * step);
}

export function validNorths(step: i32): u32 {
  return load<u16>(validity + 4 * step, 2);
}

/** The valid lanes that have a valid sample to the west or north. */
export function linkedLanes(step: i32): u32 {
  return validLanes(step) & (validLanes(step - 1) | validNorths(step));
}

/** The linked lanes whose terms seem not to reach any sample that is not coded. */
export function innerLanes(step: i32): u32 {
  if (step < 4 * lag) return 0;
  // The first lanes' fourth rows up are in the strip above, which is taken on trust if there is one.
  const farNorths = (validLanes(step - 4 * lag) << 4) | (step < period ? 0 : 15);
  const sides = validLanes(step - 4) & validNorths(min(step + 3, steps));
  return validLanes(step) & validLanes(step - 1) & validNorths(step) & farNorths & sides;
}

/** All ones in each of the four lanes from byte `lane` on whose bit is set. */
export function laneMask(bits: u32, lane: usize): v128 {
  return v128.load(((bits << 4) >> (<u32>lane >> 2)) & 0xf0, LANE_MASKS);
}

/** Reads a run of bytes for each lane, `stride` apart, with a byte for each step. */
export function markValid(runs: usize, stride: usize): void {
  const table = validity;
  const toStripAbove = period - (LANES - 1) * lag;
  const zero = i16x8.splat(0);
  v128.store(table - 16, zero);
  for (let step = 0; step <= steps; step += 8) {
    let bits = zero;
    for (let lane = LANES, run = runs + step + LANES * stride; lane > 0 && step < steps; lane--) {
      run -= stride;
      bits = i16x8.sub(i16x8.shl(bits, 1), i16x8.gt_s(v128.load8x8_u(run), zero));
    }
    v128.store(table + 4 * step, i32x4.extend_low_i16x8_u(bits));
    v128.store(table + 4 * step, i32x4.extend_high_i16x8_u(bits), 16);
  }
  for (let step = 0, last = steps; step <= last; step++) {
    const at = table + 4 * step;
    const top: u32 = step < toStripAbove ? 0 : load<u16>(at - 4 * toStripAbove) >> 15;
    store<u16>(at, (load<u16>(at - 4 * lag) << 1) | top, 2);
  }
}

/**
 * Sets what lies before step 0 and above row 0: zeros in a record's first two fields, and `late` in
 * the others. Returns the first slot for halos, of which this record has the 64 bytes from `half`.
 */
export function beginPass(at: usize, late: f32, half: usize): usize {
  const firstPair = f32x4.splat(0);
  const secondPair = f32x4.splat(late);
  for (let byte: usize = 0; byte < REACH_BYTES; byte += 16) {
    v128.store(at + byte, byte % STEP_BYTES < 2 * FIELD_BYTES ? firstPair : secondPair);
  }
  for (let slot = halos + half, end = halosEnd; slot < end; slot += 128) {
    v128.store(slot, firstPair);
    v128.store(slot, firstPair, 16);
    v128.store(slot, secondPair, 32);
    v128.store(slot, secondPair, 48);
  }
  return halos;
}

export function nextSlot(slot: usize): usize {
  return slot + 128 === halosEnd ? halos : slot + 128;
}

/** Keeps a finished record's last lanes for the strip below, and fills its halos from the strip above. */
export function passHalos(at: usize, slot: usize, next: usize): void {
  v128.store(slot, v128.load(at, FIRST_FIELD + 48));
  v128.store(slot, v128.load(at, FIRST_FIELD + 48 + FIELD_BYTES), 16);
  v128.store(slot, v128.load(at, FIRST_FIELD + 48 + 2 * FIELD_BYTES), 32);
  v128.store(slot, v128.load(at, FIRST_FIELD + 48 + 3 * FIELD_BYTES), 48);
  v128.store(at, v128.load(next), REACH_BYTES);
  v128.store(at, v128.load(next, 16), REACH_BYTES + FIELD_BYTES);
  v128.store(at, v128.load(next, 32), REACH_BYTES + 2 * FIELD_BYTES);
  v128.store(at, v128.load(next, 48), REACH_BYTES + 3 * FIELD_BYTES);
}
