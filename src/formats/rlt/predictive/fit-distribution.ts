// The encoder's search for the distribution that codes a context's counts in the fewest bits.
import { bitLength } from '../../../core/bits/integers.js';
import {
  type Distribution,
  expectedAmplitude,
  familyShares,
  MAX_SHAPE,
  MAX_WIDTH,
  SLOTS,
  TOKENS,
  toFrequencies,
  tokenStart,
  UNUSED,
} from './distributions.js';

let slotBits: Float64Array | undefined;
let shares: Float64Array;

/** The bits that a token of each frequency takes. Math.log2 could differ between engines. */
function tabulateBits(): Float64Array {
  const bits = new Float64Array(SLOTS + 1);
  for (let frequency = SLOTS - 1; frequency > 0; frequency--) {
    const ratio = 1 / (2 * frequency + 1);
    bits[frequency] = bits[frequency + 1] + 2 * Math.LOG2E * ratio * (1 + (ratio * ratio) / 3);
  }
  return bits;
}

/** The bits that the counts take under a member of the family, but for the rounding of its frequencies. */
function familyBits(family: Distribution, counts: Uint32Array, samples: number, bits: Float64Array): number {
  familyShares(family, shares);
  let total = 0;
  let slots = 0;
  for (let token = 0; token < family.tokens; token++) {
    const frequency = Math.max(1, Math.min(SLOTS - 1, shares[token] * SLOTS));
    const whole = frequency | 0;
    total += counts[token] * (bits[whole] + (frequency - whole) * (bits[whole + 1] - bits[whole]));
    slots += frequency;
  }
  return total + samples * Math.LOG2E * (slots / SLOTS - 1);
}

/** Walks downhill from the context before. Returns the best member and its bits. */
function searchFamily(
  counts: Uint32Array,
  samples: number,
  start: Distribution,
  bits: Float64Array,
): [Distribution, number] {
  const trial = { ...start };
  let { shape, width } = start;
  let fewest = Infinity;
  function moveTo(nextShape: number, nextWidth: number): boolean {
    if (nextShape < 0 || nextShape > MAX_SHAPE || nextWidth < 0 || nextWidth > MAX_WIDTH) return false;
    trial.shape = nextShape;
    trial.width = nextWidth;
    const sideBits =
      2 * bitLength(Math.abs(nextShape - start.shape)) + bitLength(Math.abs(nextWidth - start.width));
    const cost = familyBits(trial, counts, samples, bits) + sideBits;
    if (cost >= fewest) return false;
    shape = nextShape;
    width = nextWidth;
    fewest = cost;
    return true;
  }
  let median = 0;
  for (let below = counts[0]; 2 * below < samples; below += counts[median]) median++;
  moveTo(shape, Math.min(MAX_WIDTH, width + 4));
  moveTo(shape, stepsOf(128 * (tokenStart(median) + 0.5), 16));
  // Few samples cannot tell near widths apart.
  const step = samples < 500 ? 2 : 1;
  do {
    const from = width;
    while (moveTo(shape, width + step));
    if (width === from) while (moveTo(shape, width - step));
  } while (moveTo(shape + 1, width + 1) || moveTo(shape - 1, width - 1));
  return [{ ...start, shape, width }, fewest];
}

/** The inverse of `stepped`, roughly, for a value of at least 1. */
export function stepsOf(value: number, steps: number): number {
  let whole = 0;
  for (; value >= 2; value /= 2) whole++;
  return whole * steps + Math.max(0, Math.round((value - 1) * steps));
}

/** The same with corrections, and its bits, those of the corrections included. */
function correct(
  family: Distribution,
  counts: Uint32Array,
  samples: number,
  bits: Float64Array,
): [Distribution, number] {
  const resolution = Math.max(1, Math.min(16, bitLength(samples) - 3));
  const corrected: Distribution = { ...family, resolution, corrections: [] };
  let total = 10;
  familyShares(family, shares);
  for (let token = 0; token < family.tokens; token++) {
    const amplitude = Math.max(
      Math.min(counts[token], 1),
      expectedAmplitude(counts[token] / samples, resolution),
    );
    const correction = amplitude - expectedAmplitude(shares[token], resolution);
    corrected.corrections.push(correction);
    total += 1 + 1.7 * bitLength(Math.abs(correction));
  }
  toFrequencies(corrected, shares);
  for (let token = 0; token < family.tokens; token++) total += counts[token] * bits[shares[token] | 0];
  return [corrected, total];
}

export function fitDistribution(counts: Uint32Array, previous: Distribution): Distribution {
  let tokens = 0;
  let samples = 0;
  for (let token = 0; token < TOKENS; token++) {
    samples += counts[token];
    if (counts[token] > 0) tokens = token + 1;
  }
  if (tokens <= 1) return { ...UNUSED, tokens };
  shares ??= new Float64Array(TOKENS);
  slotBits ??= tabulateBits();
  const [family, plainBits] = searchFamily(counts, samples, { ...previous, tokens, resolution: 0 }, slotBits);
  const [corrected, correctedBits] = correct(family, counts, samples, slotBits);
  return correctedBits < plainBits ? corrected : family;
}
