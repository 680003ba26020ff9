// The contenders that are designed for the subband's histogram and send a table of codeword lengths.
//
// A table entry for every value of a deep image would cost more than it saves. So a symbol stands for
// the values that share their leading `precision` bits, and their other bits follow as they are.

import { exponentialCost, momentCost, optimalLengths, unequalCostCode } from '../../codes.js';
import { bitLength } from '../../core/bits/integers.js';
import { fold } from '../../stages/mapping.js';
import { type Attempt, bestAttempt, type Contender } from './contender.js';
import type { Subband } from './subband.js';

const MAX_PRECISION = 10;
const LENGTH_LIMIT = 15;

/** From the count of each symbol to its codeword length, 0 for those that do not occur. */
type Designer = (weights: number[]) => number[];

interface Symbols {
  weights: number[];
  plainBits: number;
}

const groupings = new WeakMap<Subband, Symbols[]>();

function groupValues({ distinct, counts }: Subband, precision: number): Symbols {
  const weights: number[] = [];
  let plainBits = 0;
  for (let n = 0; n < distinct.length; n++) {
    const dropped = Math.max(0, bitLength(distinct[n]) - precision);
    const symbol = (dropped << (precision - 1)) + (distinct[n] >>> dropped);
    while (weights.length <= symbol) weights.push(0);
    weights[symbol] += counts[n];
    plainBits += dropped * counts[n];
  }
  return { weights, plainBits };
}

/** The header is the precision, the number of symbols, and each length as its difference from the last. */
function attemptWith(subband: Subband, precision: number, design: Designer): Attempt {
  const known = groupings.get(subband) ?? [];
  groupings.set(subband, known);
  known[precision] ??= groupValues(subband, precision);
  const { weights, plainBits } = known[precision];
  const lengths = design(weights);
  return {
    header: [
      precision - 1,
      lengths.length - 1,
      ...lengths.map((length, n) => fold(length - (lengths[n - 1] ?? 0))),
    ],
    valueBits: lengths.reduce((bits, length, symbol) => bits + length * weights[symbol], plainBits),
    note: `table on ${precision} leading ${precision === 1 ? 'bit' : 'bits'}`,
  };
}

function tableCode(code: string, family: string, design: Designer): Contender {
  const attempt = (subband: Subband): Attempt =>
    bestAttempt(1, Math.min(bitLength(subband.largest) || 1, MAX_PRECISION), (precision) =>
      attemptWith(subband, precision, design),
    );
  return { code, family, attempt };
}

function golinLiLengths(weights: number[]): number[] {
  const code = unequalCostCode(weights, [1, 1], 1);
  return weights.map((weight, symbol) => (weight > 0 ? code.length(symbol) : 0));
}

export const TABLE_CODES: Contender[] = [
  tableCode('Huffman', 'Package-Merge', optimalLengths),
  tableCode(`length-limited (${LENGTH_LIMIT} bits)`, 'Package-Merge', (weights) =>
    optimalLengths(weights, { maxLength: LENGTH_LIMIT }),
  ),
  tableCode('moment penalty (2)', 'Package-Merge', (weights) =>
    optimalLengths(weights, { cost: momentCost(2) }),
  ),
  tableCode('exponential penalty (2)', 'Package-Merge', (weights) =>
    optimalLengths(weights, { cost: exponentialCost(2) }),
  ),
  tableCode('Golin-Li', 'letter costs', golinLiLengths),
];
