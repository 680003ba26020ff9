// Samples that were widened from fewer bits. Their low bits follow from their high bits, so a tile
// codes only the high ones and names the rule that gives the rest.
import type { SampleArray } from '../../core/image.js';

export const Scaling = { none: 0, replicated: 1, rounded: 2, truncated: 3 } as const;
const RULES = [Scaling.replicated, Scaling.rounded, Scaling.truncated];

export const MAX_SCALED_DEPTH = 16;

/** The `bitDepth`-bit level that a rule makes of the level's own high bits, `value`. */
function widen(value: number, scaling: number, bitDepth: number, shift: number): number {
  const kept = bitDepth - shift;
  if (scaling === Scaling.replicated) {
    let level = value << shift;
    for (let filled = kept; filled < bitDepth; filled *= 2) level |= level >> filled;
    return level;
  }
  const exact = (value * ((1 << bitDepth) - 1)) / ((1 << kept) - 1);
  return scaling === Scaling.rounded ? Math.round(exact) : Math.floor(exact);
}

function wideningTable(scaling: number, bitDepth: number, shift: number): Uint16Array {
  const table = new Uint16Array(1 << (bitDepth - shift));
  for (let value = 0; value < table.length; value++) table[value] = widen(value, scaling, bitDepth, shift);
  return table;
}

/** Samples to try a rule on before the whole tile. On ordinary data they dismiss each rule at once. */
const PROBES = 24;

/** The rule with the largest shift over `minShift` that explains every sample. */
export function findScaling(
  samples: SampleArray,
  bitDepth: number,
  bias: number,
  minShift: number,
  extremes: number[],
): { scaling: number; shift: number } | undefined {
  const probes = [...extremes];
  for (let probe = 0; probe < PROBES; probe++)
    probes.push(samples[Math.floor(((probe * 0.618034) % 1) * samples.length)] + bias);
  for (let shift = bitDepth - 1; shift > minShift; shift--) {
    for (const scaling of RULES) {
      if (!probes.every((level) => widen(level >> shift, scaling, bitDepth, shift) === level)) continue;
      const table = wideningTable(scaling, bitDepth, shift);
      let index = 0;
      while (index < samples.length && table[(samples[index] + bias) >> shift] === samples[index] + bias)
        index++;
      if (index === samples.length) return { scaling, shift };
      probes.unshift(samples[index] + bias);
    }
  }
  return undefined;
}

/** Fills in the low bits of each sample. */
export function applyScaling(
  samples: SampleArray,
  bitDepth: number,
  bias: number,
  scaling: number,
  shift: number,
): void {
  const table = wideningTable(scaling, bitDepth, shift);
  for (let index = 0; index < samples.length; index++)
    samples[index] = table[(samples[index] + bias) >> shift] - bias;
}
