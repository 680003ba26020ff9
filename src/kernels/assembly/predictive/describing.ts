// Fills records ahead of coding, for the encoder to fit its weights on.
import {
  ACROSS,
  beginRecords,
  CORNER,
  DOWN,
  describeValues,
  isDeep,
  passFloats,
  recordErrors,
  recordFloats,
  records,
  recordValues,
  toFloats,
} from './fields';
import { lastLanes, loadBlock } from './runs';
import {
  BLOCK_STEPS,
  haloSource,
  laneMask,
  nextSlot,
  passHalos,
  STEP_BYTES,
  steps,
  validLanes,
  validNorths,
} from './wavefront';

/** A large plane is fitted on excerpts of this many steps. The first few only lead up to the rest. */
const EXCERPT_STEPS = 64;
const LEADING_STEPS = 18;
/** The plane's steps for each excerpt, or 0 if the records hold the whole plane. */
let spacing = 0;

/** Excerpts start at scattered places, lest they all meet the same columns. */
export function stepOf(record: i32): i32 {
  if (spacing === 0) return record;
  const excerpt = record / EXCERPT_STEPS;
  return excerpt * spacing + ((excerpt * 40503) % (spacing - EXCERPT_STEPS + 1)) + (record % EXCERPT_STEPS);
}

/** Until errors are known, the size of a corner stands in for them. */
function supposeErrors(first: usize, end: usize): void {
  const floats = toFloats;
  for (let lanes = first; lanes < end; lanes += 16) {
    let size = i32x4.extadd_pairwise_i16x8_u(i16x8.abs(v128.load(lanes, CORNER)));
    if (isDeep) {
      const across = f32x4.abs(v128.load(lanes + floats, ACROSS));
      size = i32x4.trunc_sat_f32x4_s(f32x4.add(across, f32x4.abs(v128.load(lanes + floats, DOWN))));
    }
    inline.always(recordErrors(lanes, size));
  }
}

/** Fills the records with all that follows from the values alone. */
export function describePlane(): void {
  spacing = 0;
  for (let step = 0, at = records, slot = beginRecords(); step < steps; step++, at += STEP_BYTES) {
    if (step % BLOCK_STEPS === 0) loadBlock(step, at);
    describeValues(step, at);
    const next = inline.always(nextSlot(slot));
    if (toFloats !== 0) passFloats(at, slot, next);
    supposeErrors(at, at + 64);
    inline.always(passHalos(at, slot, next));
    slot = next;
  }
}

/** The same for some excerpts. Their halos are worked out afresh, and are rough at edges. */
export function describeExcerpts(count: i32): void {
  spacing = steps / count;
  beginRecords();
  for (let record = 0, at = records; record < count * EXCERPT_STEPS; record++, at += STEP_BYTES) {
    const step = stepOf(record);
    const above = max(haloSource(step), 0);
    const halo = at - 16;
    if (record % BLOCK_STEPS === 0) loadBlock(step, at);
    recordValues(halo, v128.and(lastLanes(above), laneMask(validLanes(above), 48)));
    const whole = validLanes(above) & validLanes(above - 1) & validNorths(above) & 0xe000;
    v128.store(halo, v128.and(v128.load(halo, CORNER), laneMask(whole, 48)), CORNER);
    describeValues(step, at);
    if (toFloats !== 0) recordFloats(halo, at + 64);
    supposeErrors(halo, at + 64);
  }
}

export function isLeading(record: i32): bool {
  return spacing !== 0 && record % EXCERPT_STEPS < LEADING_STEPS;
}
