// The order of work. Sixteen rows advance together, each LAG columns behind the one above, so that
// the samples of one step do not depend on each other. A field holds one number for each sample,
// step after step, and any neighbour of a step's samples is then one load at a fixed distance.
export const LANES = 16;
export const LAG = 4;
/** A step's lanes, after a halo that repeats the last four rows of the strip above. */
export const STEP_BYTES: usize = 80;
export const WEST: usize = STEP_BYTES;
export const NORTH: usize = LAG * STEP_BYTES + 4;
export const NORTH_EAST: usize = NORTH - STEP_BYTES;

let width = 0;
let height = 0;
/** Steps from the start of one strip of sixteen rows to the start of the next. */
let period = 0;
export let steps = 0;
/** From a step's last four lanes to the halo that repeats them. */
export let haloDistance: usize = 0;
/** For each step, a bit for each lane whose sample is coded. */
export let validLanes: usize = 0;
/** The same for the sample above, and so, one step later, for the sample above and to the right. */
export let validAbove: usize = 0;

const LANE_BITS = memory.data<u32>([1, 2, 4, 8], 16);
const COLUMNS = memory.data<u16>([0, 1, 2, 3, 4, 5, 6, 7], 16);
/** Swizzles that keep the low 1, 2 or 4 bytes of each lane, at 8 times that size. */
const NARROWINGS = memory.data<u8>(
  [
    0, 4, 8, 12, 0, 0, 0, 0, 0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
    10, 11, 12, 13, 14, 15,
  ],
  16,
);

export function setGeometry(
  columns: i32,
  rows: i32,
  stripPeriod: i32,
  stepCount: i32,
  valid: usize,
  above: usize,
): void {
  width = columns;
  height = rows;
  period = stripPeriod;
  steps = stepCount;
  haloDistance = (period - LANES * LAG) * STEP_BYTES - 64;
  validLanes = valid;
  validAbove = above;
}

function firstStep(row: i32): usize {
  return (row >> 4) * period + (row & 15) * LAG;
}

/** All ones in each of four lanes whose bit is set. */
export function laneMask(bits: u32): v128 {
  const lanes = v128.load(LANE_BITS);
  return i32x4.eq(v128.and(i32x4.splat(bits), lanes), lanes);
}

export function lanesAt(table: usize, step: i32): u32 {
  return load<u16>(table + 2 * step);
}

/** The valid lanes that have a valid sample to the left or above. */
export function linkedLanes(step: i32): u32 {
  return lanesAt(validLanes, step) & (lanesAt(validLanes, step - 1) | lanesAt(validAbove, step));
}

export function copyHalo(lanes: usize): void {
  v128.store(lanes + 48 + haloDistance, v128.load(lanes, 48));
}

/** Reads a byte for each sample, with `stride` between rows. */
export function markValid(mask: usize, stride: usize): void {
  memory.fill(validLanes - 2 * LAG, 0, 2 * (steps + LAG));
  for (let row = 0; row < height; row++, mask += stride) {
    const bit = i16x8.shl(i16x8.splat(1), row & 15);
    let at = validLanes + 2 * firstStep(row);
    for (let x = 0; x < width; x += 8, at += 16) {
      const inside = i16x8.lt_s(v128.load(COLUMNS), i16x8.splat(<i16>min<i32>(width - x, 8)));
      const valid = v128.and(i16x8.ne(v128.load8x8_u(mask + x), i16x8.splat(0)), inside);
      v128.store(at, v128.or(v128.load(at), v128.and(valid, bit)));
    }
  }
  for (let step = 0; step <= steps; step++) {
    const inStripAbove = step - period + (LANES - 1) * LAG;
    const top = inStripAbove < 0 ? 0 : lanesAt(validLanes, inStripAbove) >> 15;
    store<u16>(validAbove + 2 * step, (lanesAt(validLanes, step - LAG) << 1) | top);
  }
}

/** Spreads a plane of `size`-byte samples over a field, less `least`. */
export function loadPlane(samples: usize, size: usize, least: u32, field: usize): void {
  const typeMask = u32.MAX_VALUE >> (32 - 8 * <u32>size);
  for (let row = 0; row < height; row++) {
    let at = field + firstStep(row) * STEP_BYTES + 4 * (row & 15);
    for (const end = samples + width * size; samples < end; samples += size, at += STEP_BYTES) {
      store<u32>(at, (load<u32>(samples) - least) & typeMask);
    }
  }
}

/** The reverse of `loadPlane`. No value comes out more than `span` above `least`. */
export function storePlane(samples: usize, size: usize, least: u32, span: u32, field: usize): void {
  const narrowing = v128.load(NARROWINGS + 8 * size - 8);
  const offset = i32x4.splat(least);
  const most = i32x4.splat(span);
  for (let row = 0; row < height; row++) {
    let at = field + firstStep(row) * STEP_BYTES + 4 * (row & 15);
    const end = samples + width * size;
    for (; samples < end; samples += 4 * size, at += 4 * STEP_BYTES) {
      let four = v128.load32_zero(at);
      four = v128.load32_lane(at, four, 1, STEP_BYTES);
      four = v128.load32_lane(at, four, 2, 2 * STEP_BYTES);
      four = v128.load32_lane(at, four, 3, 3 * STEP_BYTES);
      v128.store(samples, i8x16.swizzle(i32x4.add(i32x4.min_u(four, most), offset), narrowing));
    }
    samples = end;
  }
}
