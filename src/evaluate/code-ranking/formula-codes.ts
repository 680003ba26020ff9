// The contenders that need no table: fixed codes, codes with a parameter, and the adaptive coder.

import { adaptiveModel } from '../../codes/adaptive.js';
import { MAX_ADDITIVE_VALUE } from '../../codes/additive.js';
import { MAX_INDEX, TWO_SIDED_TYPES } from '../../codes/two-sided.js';
import * as codes from '../../codes.js';
import { bitLength } from '../../core/bits/integers.js';
import { fold, unfold } from '../../stages/mapping.js';
import { type Attempt, bestAttempt, type Contender, outOfRange } from './contender.js';
import { lengthFromZero, type Subband, totalLength, totalRisingLength } from './subband.js';

type Code = codes.IntegerCode;

/** Codes for signed values are given the values unfolded, the others shifted to their own first value. */
function measure(subband: Subband, code: Code, header: number[] = [], note?: string): Attempt {
  const limit = code.max - code.min;
  if (subband.largest > limit) return outOfRange(subband.largest, limit);
  const length = code.min < 0 ? (value: number): number => code.length(unfold(value)) : lengthFromZero(code);
  return { header, valueBits: totalRisingLength(subband, length), note };
}

function fixed(family: string, code: Code): Contender {
  return { code: code.name, family, attempt: (subband) => measure(subband, code) };
}

/** A Goldbach length takes a search and may fall as values rise, so each is found once and kept. */
function goldbach(code: Code): Contender {
  const limit = code.max - code.min;
  let known: Uint32Array | undefined;
  const length = (value: number): number => {
    known ??= new Uint32Array(limit + 1);
    known[value] ||= code.length(value + code.min);
    return known[value];
  };
  return {
    code: code.name,
    family: 'Fenwick',
    attempt: (subband) =>
      subband.largest > limit
        ? outOfRange(subband.largest, limit)
        : { header: [], valueBits: totalLength(subband, length) },
  };
}

/** The seeds of Fenwick's tables VII and X. */
const SEED_SETS = [
  [8, 10, 16],
  [2, 16, 46],
  [2, 34, 82],
  [2, 52, 154],
];
const sievedCodes: Code[] = [];

function additive(subband: Subband): Attempt {
  if (subband.largest > MAX_ADDITIVE_VALUE) return outOfRange(subband.largest, MAX_ADDITIVE_VALUE);
  return bestAttempt(0, SEED_SETS.length - 1, (set) => {
    // Sieving further leaves the codewords of smaller values as they were.
    if (!(sievedCodes[set]?.max >= subband.largest)) {
      const max = Math.min(2 ** Math.max(bitLength(subband.largest), 12), MAX_ADDITIVE_VALUE);
      sievedCodes[set] = codes.additiveCode(SEED_SETS[set], max);
    }
    const valueBits = totalLength(subband, sievedCodes[set].length);
    return { header: [set], valueBits, note: `seeds ${SEED_SETS[set].join(', ')}` };
  });
}

function withOrder(
  code: string,
  family: string,
  make: (k: number) => Code,
  lowest: (subband: Subband) => number,
): Contender {
  const attempt = (subband: Subband): Attempt =>
    bestAttempt(lowest(subband), bitLength(subband.largest), (k) =>
      measure(subband, make(k), [lowest(subband) < 0 ? fold(k) : k], `k = ${k}`),
    );
  return { code, family, attempt };
}

/** No divisor this far under the mean can be best, and its many lengths would be slow to add up. */
function leastDivisor({ mean }: Subband): number {
  return Math.ceil(mean / 16) || 1;
}

/** For parameters that act as a Golomb divisor, whose best value is of the order of the mean. */
function withDivisor(
  code: string,
  family: string,
  symbol: string,
  make: (divisor: number) => Code,
): Contender {
  const attempt = (subband: Subband): Attempt =>
    bestAttempt(leastDivisor(subband), Math.min(Math.ceil(2 * subband.mean) + 2, MAX_INDEX), (divisor) =>
      measure(subband, make(divisor), [divisor - 1], `${symbol} = ${divisor}`),
    );
  return { code, family, attempt };
}

/** The first value goes in the header: with nothing learned, the coder would send it in unary. */
function adaptive({ values }: Subband): Attempt {
  const { coder, learn } = adaptiveModel([unfold(values[0])]);
  let valueBits = 0;
  for (let index = 1; index < values.length; index++) {
    const limit = coder.max - coder.min;
    if (values[index] > limit) return outOfRange(values[index], limit);
    valueBits += coder.length(unfold(values[index]));
    learn(unfold(values[index]));
  }
  return { header: [values[0]], valueBits };
}

const minimaxCodes: Code[] = [];

/** The set with the least worst-case ratio for the smallest power of two of messages that will do. */
function minimax(subband: Subband): Attempt {
  const width = bitLength(subband.largest) || 1;
  minimaxCodes[width] ??= codes.minimaxCode({ messages: 2 ** width });
  return measure(subband, minimaxCodes[width], [width], `m = 2^${width}`);
}

export const FORMULA_CODES: Contender[] = [
  withOrder('Rice', 'Rice', codes.rice, (subband) => bitLength(leastDivisor(subband)) - 1),
  withDivisor('Golomb', 'Golomb', 'm', codes.golomb),
  withOrder('exponential-Golomb', 'Golomb', codes.exponentialGolomb, () => 0),
  ...[codes.unary, codes.eliasGamma, codes.eliasGammaPrime, codes.eliasDelta, codes.eliasOmega].map((code) =>
    fixed('Elias', code),
  ),
  fixed('Fenwick', codes.fibonacci),
  ...[codes.goldbachG0, codes.goldbachG1, codes.goldbachG2].map(goldbach),
  { code: 'additive', family: 'Fenwick', attempt: additive },
  withOrder('Baer Code k', 'power law', codes.baerCode, () => -32),
  fixed('power law', codes.yokoo),
  fixed('power law', codes.levenshtein),
  ...TWO_SIDED_TYPES.map((type) =>
    withDivisor(`two-sided type ${type}`, 'two-sided', 'index', (index) => codes.twoSidedCode(type, index)),
  ),
  { code: 'two-sided adaptive', family: 'two-sided', attempt: adaptive },
  { code: 'minimax', family: 'minimax', attempt: minimax },
];
