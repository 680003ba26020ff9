// Samples on their way between a plane and its records.
import { gather } from './rans';
import { BLOCK_STEPS, FIRST_FIELD, STEP_BYTES } from './wavefront';

/** A plane outside the records is a run of samples for each lane, this far apart. */
let runs: usize = 0;
let runBytes: usize = 0;

/** Swizzles that widen four samples to 32 bits, and that narrow them. */
const WIDENING = memory.data(16, 16);
const NARROWING = memory.data(16, 16);
/** The least value, the greatest above it, and the bits of a sample. */
const RANGE = memory.data(12, 4);
let sampleBytes: usize = 0;

export function setRuns(runsAt: usize, runLength: usize, size: usize, least: u32, span: u32): void {
  runs = runsAt;
  runBytes = runLength;
  sampleBytes = size;
  store<u32>(RANGE, least);
  store<u32>(RANGE, span, 4);
  store<u32>(RANGE, u32.MAX_VALUE >> (32 - 8 * <u32>size), 8);
  for (let byte: usize = 0; byte < 16; byte++) {
    store<u8>(WIDENING + byte, (byte >> 2) * size + (byte & 3));
    store<u8>(NARROWING + byte, 4 * (byte / size) + (byte % size));
  }
}

function lowPairs(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}

function highPairs(a: v128, b: v128): v128 {
  return v128.shuffle<u32>(a, b, 2, 6, 3, 7);
}

/** Moves a block's samples from the runs to the first field of its records, less the least value. */
export function loadBlock(step: i32, at: usize): void {
  const widening = v128.load(WIDENING);
  const least = v128.load32_splat(RANGE);
  const bits = v128.load32_splat(RANGE, 8);
  const stride = runBytes;
  const advance = 4 * sampleBytes;
  for (let lane: usize = 0; lane < 64; lane += 16) {
    let run = runs + step * sampleBytes + (lane >> 2) * stride;
    for (
      let to = at + lane, end = to + BLOCK_STEPS * STEP_BYTES;
      to < end;
      to += 4 * STEP_BYTES, run += advance
    ) {
      const a = i8x16.swizzle(v128.load(run), widening);
      const b = i8x16.swizzle(v128.load(run + stride), widening);
      const c = i8x16.swizzle(v128.load(run + 2 * stride), widening);
      const d = i8x16.swizzle(v128.load(run + 3 * stride), widening);
      v128.store(to, v128.and(i32x4.sub(lowPairs(lowPairs(a, c), lowPairs(b, d)), least), bits), FIRST_FIELD);
      v128.store(
        to,
        v128.and(i32x4.sub(highPairs(lowPairs(a, c), lowPairs(b, d)), least), bits),
        FIRST_FIELD + STEP_BYTES,
      );
      v128.store(
        to,
        v128.and(i32x4.sub(lowPairs(highPairs(a, c), highPairs(b, d)), least), bits),
        FIRST_FIELD + 2 * STEP_BYTES,
      );
      v128.store(
        to,
        v128.and(i32x4.sub(highPairs(highPairs(a, c), highPairs(b, d)), least), bits),
        FIRST_FIELD + 3 * STEP_BYTES,
      );
    }
  }
}

/** The samples of a step's last four lanes, less the least value. */
export function lastLanes(step: i32): v128 {
  const run = runs + 12 * runBytes + step * sampleBytes;
  const four = gather(run, run + runBytes, run + 2 * runBytes, run + 3 * runBytes);
  return v128.and(i32x4.sub(four, v128.load32_splat(RANGE)), v128.load32_splat(RANGE, 8));
}

/** The reverse of `loadBlock`. No value comes out above the greatest. */
export function storeBlock(step: i32, at: usize): void {
  const narrowing = v128.load(NARROWING);
  const least = v128.load32_splat(RANGE);
  const span = v128.load32_splat(RANGE, 4);
  const stride = runBytes;
  const advance = 4 * sampleBytes;
  for (let lane: usize = 0; lane < 64; lane += 16) {
    let run = runs + step * sampleBytes + (lane >> 2) * stride;
    for (
      let from = at + lane, end = from + BLOCK_STEPS * STEP_BYTES;
      from < end;
      from += 4 * STEP_BYTES, run += advance
    ) {
      const a = i32x4.add(i32x4.min_u(v128.load(from, FIRST_FIELD), span), least);
      const b = i32x4.add(i32x4.min_u(v128.load(from, FIRST_FIELD + STEP_BYTES), span), least);
      const c = i32x4.add(i32x4.min_u(v128.load(from, FIRST_FIELD + 2 * STEP_BYTES), span), least);
      const d = i32x4.add(i32x4.min_u(v128.load(from, FIRST_FIELD + 3 * STEP_BYTES), span), least);
      v128.store(run, i8x16.swizzle(lowPairs(lowPairs(a, c), lowPairs(b, d)), narrowing));
      v128.store(run + stride, i8x16.swizzle(highPairs(lowPairs(a, c), lowPairs(b, d)), narrowing));
      v128.store(run + 2 * stride, i8x16.swizzle(lowPairs(highPairs(a, c), highPairs(b, d)), narrowing));
      v128.store(run + 3 * stride, i8x16.swizzle(highPairs(highPairs(a, c), highPairs(b, d)), narrowing));
    }
  }
}
