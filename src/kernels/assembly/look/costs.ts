// Guesses, in bits, at what the points would cost each coder.
import {
  EARLIER,
  HEAD_BYTES,
  MAX_POINTS,
  NORTH,
  NORTH_EAST,
  NORTH_WEST,
  OWN,
  PLACE,
  POINT_BYTES,
  SAME_PHASE,
  WEST,
} from './points';

const SAMPLE = memory.data(HEAD_BYTES + MAX_POINTS * (POINT_BYTES + 8), 16);
const POINTS = SAMPLE + HEAD_BYTES;
const RESIDUALS = memory.data(4 * MAX_POINTS, 16);
/** A hash table of values and their counts. */
const TALLY = memory.data(8 * 4 * MAX_POINTS, 16);
const PREDICTORS = 6;
/** For each predictor, a count for each bit length. */
const LENGTHS_BYTES = 4 * 33;
const COUNTS = memory.data(PREDICTORS * LENGTHS_BYTES, 16);
const RESULTS = memory.data(16, 16);

let slotShift = 0;

export function sampleRoom(): usize {
  return SAMPLE;
}

export function residualRoom(): usize {
  return RESIDUALS;
}

function pointsEnd(): usize {
  return POINTS + POINT_BYTES * load<i32>(SAMPLE);
}

/** Within 0.01, and the same on every engine. */
function log2(value: f32): f32 {
  const bits = reinterpret<i32>(value);
  const fraction = <f32>(bits & 0x7fffff) / 0x800000;
  return <f32>((bits >> 23) - 127) + fraction * (1.3466 - 0.3466 * fraction);
}

function add(counts: usize, symbol: u32): void {
  store<u32>(counts + 4 * symbol, load<u32>(counts + 4 * symbol) + 1);
}

function addLength(counts: usize, residual: i32): void {
  inline.always(add(counts, 32 - clz((residual << 1) ^ (residual >> 31))));
}

/** Of symbols that occur so many times each. Where they are bit lengths, the bits below the first count too. */
function entropy(counts: usize, symbols: i32, areLengths: bool): f32 {
  let total: f32 = 0;
  let bits: f32 = 0;
  for (let symbol = 0; symbol < symbols; symbol++) {
    const count = <f32>load<i32>(counts + 4 * symbol);
    if (count === 0) continue;
    total += count;
    const rawBits: f32 = areLengths && symbol > 0 ? <f32>(symbol - 1) : 0;
    bits += count * (rawBits - log2(count));
  }
  return bits + total * log2(total);
}

function slotOf(value: u32): usize {
  let slot = (value * 0x9e3779b1) >> slotShift;
  while (load<u32>(TALLY + 8 * slot, 4) !== 0 && load<u32>(TALLY + 8 * slot) !== value)
    slot = (slot + 1) & (u32.MAX_VALUE >> slotShift);
  return TALLY + 8 * slot;
}

function tally(values: usize, count: i32, stride: i32): void {
  slotShift = clz(min(count, MAX_POINTS - 1) | 1) - 2;
  memory.fill(TALLY, 0, 8 << (32 - slotShift));
  for (const end = values + count * stride; values < end; values += stride) {
    const slot = inline.always(slotOf(load<u32>(values)));
    store<u32>(slot, load<u32>(values));
    inline.always(add(slot, 1));
  }
}

/** Among the values last tallied: after `sparsenessBits`, those of the points. */
export function timesSeen(value: u32): i32 {
  return load<i32>(inline.always(slotOf(value)), 4);
}

/** When the exact residuals recur, as on a lattice: each is charged by how often the others are the same. */
export function learntBits(count: i32): f32 {
  tally(RESIDUALS, count, 4);
  memory.fill(COUNTS, 0, LENGTHS_BYTES);
  let fresh: f32 = 0;
  let bits = <f32>count * log2(<f32>count);
  for (let index = 0; index < count; index++) {
    const residual = load<i32>(RESIDUALS + 4 * index);
    const others = timesSeen(residual) - 1;
    if (others > 0) bits -= inline.always(log2(<f32>others + 0.5));
    else {
      fresh++;
      addLength(COUNTS, residual);
    }
  }
  return bits + entropy(COUNTS, 33, true) - fresh * log2(fresh + 0.5);
}

/** Under the best of some plain predictors, for the points whose places are from `start` up to `stop`. */
export function predictedBits(shift: i32, start: i32, stop: i32): f32 {
  memory.fill(COUNTS, 0, PREDICTORS * LENGTHS_BYTES);
  for (let point = POINTS, end = pointsEnd(); point < end; point += POINT_BYTES) {
    if (load<i32>(point, PLACE) < start || load<i32>(point, PLACE) >= stop) continue;
    const west = load<i32>(point, WEST);
    const step = load<i32>(point, OWN) - west;
    const rise = load<i32>(point, NORTH) - west;
    const corner = load<i32>(point, NORTH_WEST) - west;
    const far = load<i32>(point, NORTH_EAST) - west;
    addLength(COUNTS, (step - load<i32>(point, EARLIER)) >> shift);
    addLength(COUNTS + LENGTHS_BYTES, (step - rise) >> shift);
    addLength(COUNTS + 2 * LENGTHS_BYTES, (step - (rise >> 1)) >> shift);
    addLength(COUNTS + 3 * LENGTHS_BYTES, (step - rise + corner) >> shift);
    addLength(COUNTS + 4 * LENGTHS_BYTES, (step - ((rise + corner + far + 2) >> 2)) >> shift);
    addLength(COUNTS + 5 * LENGTHS_BYTES, (step + west - load<i32>(point, SAME_PHASE)) >> shift);
  }
  let least = f32.MAX_VALUE;
  for (let predictor = 0; predictor < PREDICTORS; predictor++)
    least = min(least, entropy(COUNTS + predictor * LENGTHS_BYTES, 33, true));
  return least;
}

/**
 * Gives four floats: the bits of the matches, those of the escapes if they are noise, the count of the
 * escapes, whose residuals are left for `learntBits`, and how well the band before tells where this one changes.
 */
export function matchedBits(guide: i32, shift: i32): usize {
  const symbols = COUNTS + LENGTHS_BYTES;
  memory.fill(COUNTS, 0, 2 * LENGTHS_BYTES);
  let escapes = 0;
  let agreement = 0;
  for (let point = POINTS, end = pointsEnd(); point < end; point += POINT_BYTES) {
    const own = load<u32>(point, OWN);
    const west = load<u32>(point, WEST);
    const north = load<u32>(point, NORTH);
    const corner = load<u32>(point, NORTH_WEST);
    const symbol = ctz(i32x4.bitmask(i32x4.eq(v128.load(point, WEST), i32x4.splat(own))) | 16);
    const context = <u32>(west === corner) + 2 * <u32>(north === corner);
    inline.always(add(symbols, context));
    inline.always(add(symbols, 4 + 4 * symbol + context));
    agreement += (own === west) !== (load<i32>(point, EARLIER) === 0) ? -1 : 2 * <i32>(own !== west);
    if (symbol < 4) continue;
    const median = max(min(west, north), min(max(west, north), west + north - corner));
    // A distance from the least value needs no sign, so it is unfolded here for `addLength` to fold.
    const above = (own - load<u32>(SAMPLE, 12)) >> shift;
    const residual =
      guide === 0
        ? <i32>((above >> 1) ^ -(above & 1))
        : <i32>(own - (guide === 1 ? west : guide === 2 ? north : median)) >> shift;
    store<i32>(RESIDUALS + 4 * escapes++, residual);
    addLength(COUNTS, residual);
  }
  const matches = entropy(symbols + 16, 20, false) - entropy(symbols, 4, false);
  v128.store(RESULTS, f32x4(matches, entropy(COUNTS, 33, true), <f32>escapes, <f32>agreement));
  return RESULTS;
}

/** What ranks would save: values recur more often than the values next to them occur. */
export function sparsenessBits(shift: i32): f32 {
  const count = load<i32>(SAMPLE);
  tally(POINTS, count, POINT_BYTES);
  let same: f32 = 0;
  let near: f32 = 0;
  for (let index = 0; index < count; index++) {
    const own = load<i32>(POINTS + POINT_BYTES * index, OWN);
    const reach = min<u32>(abs((own - load<i32>(POINTS + POINT_BYTES * index, WEST)) >> shift) >> 2, 15);
    const nudge = (<i32>(1 + ((((index >> 1) & 15) * (reach + 1)) >> 4))) << shift;
    same += <f32>(<i32>(timesSeen(own) > 1));
    near += <f32>(<i32>(timesSeen(index & 1 ? own + nudge : own - nudge) > 0));
  }
  const chance: f32 = 2 * sqrt<f32>((same * (<f32>count - same)) / <f32>(count + 1));
  return max<f32>(0, log2((same - chance + 4) / (near + 4))) * <f32>count;
}
