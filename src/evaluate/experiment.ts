// The experiment of Kiely's section V: code the quantized LL3 subband under each selection rule.
import { bitLength } from '../core/bits/integers.js';
import { blockLength } from '../stages/gpo2.js';
import { mapDifferences } from '../stages/mapping.js';
import { quantize, signedWidth } from '../stages/quantizer.js';
import { selectOption } from '../stages/selection.js';
import type { Settings } from './settings.js';
import { sumOf } from './sums.js';

export interface RuleResult {
  /** Without option identifiers. */
  bits: number;
  /** Bits a value. */
  rate: number;
  /** Bits a value more than `exhaustive` (the paper's figure 7). */
  addedRate: number;
  /** The added rate as a share of the `exhaustive` rate (figure 8). */
  relativeInefficiency: number;
  /** Blocks that cost more than under `exhaustive`. A tie is optimal. */
  suboptimalBlocks: number;
  suboptimalShare: number;
}

export interface DepthResult {
  /** N. */
  depth: number;
  /** LL3 values coded. */
  samples: number;
  blocks: number;
  /** What naming each block's option costs, the same under every rule. */
  identifierBits: number;
  identifierRate: number;
  /** By `Rule.id`. */
  rules: Record<string, RuleResult>;
}

type Tally = Pick<RuleResult, 'bits' | 'suboptimalBlocks'> & { id: string };

function withRates(depth: number, samples: number, blocks: number, tallies: Tally[]): DepthResult {
  const fewestBits = tallies[0].bits;
  // N options take ⌈log₂ N⌉ bits, as in CCSDS 122.0-B-2, table 4-9.
  const identifierBits = blocks * bitLength(depth - 1);
  const rules = tallies.map(({ id, bits, suboptimalBlocks }): [string, RuleResult] => [
    id,
    {
      bits,
      rate: bits / samples,
      addedRate: (bits - fewestBits) / samples,
      relativeInefficiency: (bits - fewestBits) / fewestBits,
      suboptimalBlocks,
      suboptimalShare: suboptimalBlocks / blocks,
    },
  ]);
  return {
    depth,
    samples,
    blocks,
    identifierBits,
    identifierRate: identifierBits / samples,
    rules: Object.fromEntries(rules),
  };
}

function codeBlocks(mapped: Uint32Array, depth: number, { blockSize, rules }: Settings): DepthResult {
  const tallies = rules.map(({ id }) => ({ id, bits: 0, suboptimalBlocks: 0 }));
  for (let start = 0; start < mapped.length; start += blockSize) {
    const block = mapped.subarray(start, start + blockSize);
    let fewestBits = 0;
    for (let index = 0; index < rules.length; index++) {
      const { select, f } = rules[index];
      const bits = blockLength(block, selectOption(block, depth, select, f), depth);
      if (select === 'exhaustive') fewestBits = bits;
      tallies[index].bits += bits;
      if (bits > fewestBits) tallies[index].suboptimalBlocks++;
    }
  }
  return withRates(depth, mapped.length, Math.ceil(mapped.length / blockSize), tallies);
}

/** One result for each depth, from one band's LL3 coefficients in raster order. */
export function runExperiment(ll3: Int32Array, settings: Settings): DepthResult[] {
  const width = signedWidth(ll3);
  return settings.depths.map((depth) => {
    const { quantized } = quantize(ll3, Math.max(width - depth, 0));
    return codeBlocks(mapDifferences(quantized, depth), depth, settings);
  });
}

/** Adds up the counts of runs with the same settings, so that every value weighs the same. */
export function poolExperiments(runs: readonly DepthResult[][]): DepthResult[] {
  return runs[0].map(({ depth, rules }, index) => {
    const parts = runs.map((run) => run[index]);
    return withRates(
      depth,
      sumOf(parts, (part) => part.samples),
      sumOf(parts, (part) => part.blocks),
      Object.keys(rules).map((id) => ({
        id,
        bits: sumOf(parts, (part) => part.rules[id].bits),
        suboptimalBlocks: sumOf(parts, (part) => part.rules[id].suboptimalBlocks),
      })),
    );
  });
}
