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

function codedBits(distribution: Distribution, counts: Uint32Array, bits: Float64Array): number {
  familyShares(distribution, shares);
  toFrequencies(distribution, shares);
  let total = 0;
  for (let token = 0; token < distribution.tokens; token++) total += counts[token] * bits[shares[token] | 0];
  return total;
}

/** The inverse of `stepped`, roughly, for a value of at least 1. */
export function stepsOf(value: number, steps: number): number {
  let whole = 0;
  for (; value >= 2; value /= 2) whole++;
  return whole * steps + Math.max(0, Math.round((value - 1) * steps));
}

function withCorrections(family: Distribution, counts: Uint32Array, total: number): Distribution {
  const resolution = Math.max(1, Math.min(16, bitLength(total) - 3));
  familyShares(family, shares);
  const corrections = Array.from(counts.subarray(0, family.tokens), (count, token) => {
    const amplitude = Math.max(Math.min(count, 1), expectedAmplitude(count / total, resolution));
    return amplitude - expectedAmplitude(shares[token], resolution);
  });
  return { ...family, resolution, corrections };
}

export function fitDistribution(counts: Uint32Array, previous: Distribution): Distribution {
  const tokens = counts.findLastIndex((count) => count > 0) + 1;
  if (tokens <= 1) return { ...UNUSED, tokens: previous.tokens === 0 ? tokens : 1 };
  shares ??= new Float64Array(TOKENS);
  slotBits ??= tabulateBits();
  const bits = slotBits;
  const total = counts.reduce((sum, count) => sum + count);
  let median = 0;
  for (let below = counts[0]; 2 * below < total; below += counts[median]) median++;

  let best: Distribution = { ...previous, tokens, resolution: 0 };
  let fewest = codedBits(best, counts, bits);
  function tryFamily(shape: number, width: number): boolean {
    if (shape < 0 || shape > MAX_SHAPE || width < 0 || width > MAX_WIDTH) return false;
    const candidate = { tokens, shape, width, resolution: 0, corrections: best.corrections };
    const changes =
      bitLength(Math.abs(shape - previous.shape)) + bitLength(Math.abs(width - previous.width)) / 2;
    const cost = codedBits(candidate, counts, bits) + 2 * changes;
    if (cost >= fewest) return false;
    best = candidate;
    fewest = cost;
    return true;
  }
  tryFamily(previous.shape, previous.width + 4);
  tryFamily(previous.shape, stepsOf(128 * (tokenStart(median) + 0.5), 16));
  for (let moved = true; moved; ) {
    for (const step of [4, -4, 1, -1]) while (tryFamily(best.shape, best.width + step));
    moved = tryFamily(best.shape + 1, best.width + 1) || tryFamily(best.shape - 1, best.width - 1);
  }
  const corrected = withCorrections(best, counts, total);
  const overhead = corrected.corrections.reduce(
    (sum, change) => sum + 1 + 1.7 * bitLength(Math.abs(change)),
    6,
  );
  return codedBits(corrected, counts, bits) + overhead < fewest ? corrected : best;
}
