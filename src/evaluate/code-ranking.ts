// Ranks the integer codes on an image's own wavelet coefficients.
import { type Plane, SUBBANDS, type SubbandName } from '../stages/wavelet/plane.js';
import { blockGpo2 } from './code-ranking/block-gpo2.js';
import { type Contender, sideBits, totalBits } from './code-ranking/contender.js';
import { FORMULA_CODES } from './code-ranking/formula-codes.js';
import { entropyBits, readSubband, type Subband } from './code-ranking/subband.js';
import { TABLE_CODES } from './code-ranking/table-codes.js';

export interface CodeCost {
  code: string;
  family: string;
  /** Parameters and tables included; null when the code cannot hold the values. */
  bits: number | null;
  /** The part of bits spent on parameters, identifiers and tables. */
  sideBits: number;
  /** Chosen parameter, or why it cannot hold the values. */
  note?: string;
}

export interface SubbandRanking {
  subband: SubbandName | 'total';
  count: number;
  /** Zero-order entropy of the same values, in bits. */
  entropyBits: number;
  /** Cheapest first, null last; block GPO2 is among them. */
  codes: CodeCost[];
}

/** The `code` of the block GPO2 row that the others are compared with. */
export const BLOCK_GPO2: string = blockGpo2.code;

const CONTENDERS = [blockGpo2, ...FORMULA_CODES, ...TABLE_CODES];

function costOf({ code, family, attempt }: Contender, subband: Subband): CodeCost {
  const result = attempt(subband);
  const bits = totalBits(result);
  const cost = { code, family, bits: bits === Infinity ? null : bits, sideBits: sideBits(result) };
  return result.note === undefined ? cost : { ...cost, note: result.note };
}

/** Equal costs keep the order of the contenders, so that a ranking does not depend on how it was pooled. */
function cheapestFirst(costs: CodeCost[]): CodeCost[] {
  const place = ({ code }: CodeCost): number => CONTENDERS.findIndex((contender) => contender.code === code);
  return costs.sort(
    (a, b) => (a.bits ?? Number.MAX_VALUE) - (b.bits ?? Number.MAX_VALUE) || place(a) - place(b),
  );
}

/** A code that fails anywhere fails in the sum. A parameter is noted only if it is the same throughout. */
function addCosts(a: CodeCost, b: CodeCost): CodeCost {
  if (a.bits === null) return a;
  if (b.bits === null) return { ...b };
  const sum = { code: a.code, family: a.family, bits: a.bits + b.bits, sideBits: a.sideBits + b.sideBits };
  return a.note !== undefined && a.note === b.note ? { ...sum, note: a.note } : sum;
}

function sumRankings(subband: SubbandRanking['subband'], parts: SubbandRanking[]): SubbandRanking {
  const sums = new Map<string, CodeCost>();
  for (const cost of parts.flatMap((part) => part.codes)) {
    const sum = sums.get(cost.code);
    sums.set(cost.code, sum ? addCosts(sum, cost) : { ...cost });
  }
  return {
    subband,
    count: parts.reduce((count, part) => count + part.count, 0),
    entropyBits: parts.reduce((bits, part) => bits + part.entropyBits, 0),
    codes: cheapestFirst([...sums.values()]),
  };
}

/** The ten subbands and then 'total', for one band's `forwardWavelet(padPlane(...))`. */
export function rankCodes(coefficients: Plane): SubbandRanking[] {
  const rankings = SUBBANDS.map((name): SubbandRanking => {
    const subband = readSubband(coefficients, name);
    const codes = cheapestFirst(CONTENDERS.map((contender) => costOf(contender, subband)));
    return { subband: name, count: subband.values.length, entropyBits: entropyBits(subband), codes };
  });
  return [...rankings, sumRankings('total', rankings)];
}

/** Sums rankings over bands and images. */
export function poolRankings(rankings: SubbandRanking[][]): SubbandRanking[] {
  const parts = rankings.flat();
  return [...new Set(parts.map((part) => part.subband))].map((subband) =>
    sumRankings(
      subband,
      parts.filter((part) => part.subband === subband),
    ),
  );
}
