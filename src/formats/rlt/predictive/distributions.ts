// Each context's distribution of tokens: a member of a built-in family, with corrections where they pay.
import { Channel, type SideStream } from './side-stream.js';

export const TOKENS = 128;
export const SLOTS = 4096;
/** Context 0 is for samples that are not coded, and 1 and 2 for those with no or flat neighbours. */
export const FIRST_GRADED = 3;
export const CONTEXTS = FIRST_GRADED + 4 * 36;

/** Half the exponent of each shape's tail, from heavy to nearly Gaussian. */
const TAILS = [1, 2, 3, 4, 6, 8, 12, 16, 32, 128];
export const MAX_SHAPE = TAILS.length - 1;
export const MAX_WIDTH = 16 * 40;
export const MAX_RESOLUTION = 24;

export interface Distribution {
  /** Tokens from this one on do not occur. 0 in an unused context. */
  tokens: number;
  shape: number;
  /** Sixteen steps an octave. */
  width: number;
  /** 0 for no corrections. Otherwise the amplitudes' squares sum to about 2 to this power. */
  resolution: number;
  corrections: number[];
}

/** The least folded residual of a token. */
export function tokenStart(token: number): number {
  return token < 16 ? token : (4 + (token & 3)) * (1 << ((token >> 2) - 2));
}

/** (1 + fraction) × 2^whole for a count of `steps` an octave: a power that every engine computes alike. */
export function stepped(count: number, steps: number): number {
  const whole = Math.floor(count / steps);
  return (1 + (count % steps) / steps) * (1 << (whole >> 1)) * (1 << (whole - (whole >> 1)));
}

/** Fills `shares` with the family's probability of each token. */
export function familyShares({ tokens, shape, width }: Distribution, shares: Float64Array): void {
  const tail = TAILS[shape];
  const scale = 64 / stepped(width, 16);
  for (let token = 0, above = 1; token < tokens; token++) {
    const z = tokenStart(token + 1) * scale;
    let beyond = 1;
    for (let power = tail, base = tail / (tail + z * (1.25 + z)); power > 0; power >>= 1, base *= base) {
      if (power & 1) beyond *= base;
    }
    shares[token] = above - beyond;
    above = beyond;
  }
}

export function expectedAmplitude(share: number, resolution: number): number {
  return Math.floor(Math.sqrt(share * (1 << resolution)) + 0.5);
}

/** Turns the family's shares into frequencies that sum to SLOTS, in place. */
export function toFrequencies({ tokens, resolution, corrections }: Distribution, shares: Float64Array): void {
  let total = 0;
  for (let token = 0; token < tokens; token++) {
    if (resolution > 0) {
      const amplitude = expectedAmplitude(shares[token], resolution) + corrections[token];
      shares[token] = amplitude * amplitude;
    } else shares[token] = Math.max(shares[token], 1e-9);
    total += shares[token];
  }
  // Rare tokens get one slot each, and the others share the rest in proportion.
  let slots = SLOTS;
  let common = 0;
  for (let token = 0; token < tokens; token++) {
    if (shares[token] * (SLOTS - TOKENS) >= total) common += shares[token];
    else if (shares[token] > 0) slots--;
  }
  let given = 0;
  let running = 0;
  for (let token = 0; token < tokens; token++) {
    if (shares[token] === 0) continue;
    if (shares[token] * (SLOTS - TOKENS) < total) shares[token] = 1;
    else {
      running += shares[token];
      const upTo = Math.floor((running / common) * slots + 0.5);
      shares[token] = upTo - given;
      given = upTo;
    }
  }
}

export function correctionChannel(expected: number): number {
  return Channel.correction + Number(expected > 0) + Number(expected > 3);
}

/** Writes or reads one distribution, and leaves its frequencies in `frequencies`. */
export function codeDistribution(
  side: SideStream,
  given: Distribution,
  previous: Distribution,
  frequencies: Float64Array,
): Distribution {
  const tokens = side.change(Channel.tokens, given.tokens, previous.tokens, TOKENS);
  frequencies[0] = SLOTS;
  if (tokens <= 1) return { ...previous, tokens };
  const coded: Distribution = {
    tokens,
    shape: side.change(Channel.shape, given.shape, previous.shape, MAX_SHAPE),
    width: side.change(Channel.width, given.width, previous.width, MAX_WIDTH),
    resolution: side.change(Channel.resolution, given.resolution, previous.resolution, MAX_RESOLUTION),
    corrections: [],
  };
  familyShares(coded, frequencies);
  for (let token = 0; coded.resolution > 0 && token < tokens; token++) {
    const expected = expectedAmplitude(frequencies[token], coded.resolution);
    // The last token occurs, so that some amplitude is not 0.
    const least = Number(token === tokens - 1);
    const from = Math.max(expected, least);
    const amplitude =
      least +
      side.change(
        correctionChannel(expected),
        expected + (given.corrections[token] ?? 0) - least,
        from - least,
        8191,
      );
    coded.corrections.push(amplitude - expected);
  }
  toFrequencies(coded, frequencies);
  return coded;
}

export const UNUSED: Distribution = { tokens: 0, shape: 4, width: 96, resolution: 0, corrections: [] };
