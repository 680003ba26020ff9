// Fenwick, "Additive Variable Length Codes for the Integers", sections IV and V.
import { type Pair, pairLength, readPairSum, writePair } from './additive.js';
import { checkedCode, type IntegerCode, NO_CODEWORD } from './code.js';
import { eliasGammaPrime, gammaLength } from './elias.js';
import { readTail } from './fields.js';

const MAX_GOLDBACH_VALUE = 2 ** 20;
const LARGEST_SUM = 2 * (MAX_GOLDBACH_VALUE + 3);

interface PrimeTable {
  /** Table II, from index 0: 1 and then the odd primes. */
  primes: number[];
  /** Entry n is the index of the last of them that is at most 2n + 1. */
  floorIndex: Uint32Array;
}

let sieved: PrimeTable | undefined;

function primeTable(): PrimeTable {
  if (sieved) return sieved;
  const primes = [1];
  const composite = new Uint8Array(LARGEST_SUM / 2);
  const floorIndex = new Uint32Array(composite.length);
  for (let n = 1; n < composite.length; n++) {
    if (!composite[n]) {
      const prime = 2 * n + 1;
      primes.push(prime);
      for (let multiple = (prime * prime - 1) / 2; multiple < composite.length; multiple += prime) {
        composite[multiple] = 1;
      }
    }
    floorIndex[n] = primes.length - 1;
  }
  sieved = { primes, floorIndex };
  return sieved;
}

function indexAtOrBelow(value: number): number {
  return primeTable().floorIndex[(value - 1) >> 1];
}

function isPrime(value: number): boolean {
  return primeTable().primes[indexAtOrBelow(value)] === value;
}

/** The least that a pair can cost whose smaller index is from `low` to `high` and whose larger is j or more. */
type LengthBound = (low: number, high: number, j: number) => number;

/** The "complete search" of section IV.B, skipping the ranges that cannot beat the best pair so far. */
function shortestPair(sum: number, bound: LengthBound, ties: 'closest' | 'widest'): Pair {
  const { primes } = primeTable();
  let best = 0;
  let fewestBits = Infinity;
  const search = (low: number, high: number): void => {
    const bits = bound(low, high, indexAtOrBelow(sum - primes[high]));
    if (bits >= fewestBits) return;
    const middle = (low + high) >> 1;
    if (low === high) {
      if (!isPrime(sum - primes[low])) return;
      best = low;
      fewestBits = bits;
    } else if (ties === 'closest') {
      search(middle + 1, high);
      search(low, middle);
    } else {
      search(low, middle);
      search(middle + 1, high);
    }
  };
  search(0, indexAtOrBelow(sum / 2));
  return [best, indexAtOrBelow(sum - primes[best])];
}

/** The two different odd primes that sum to 2(value + 3) and lie closest, which makes the shortest word. */
function g0Pair(value: number): Pair {
  const { primes } = primeTable();
  const sum = 2 * (value + 3);
  let i = indexAtOrBelow(value + 2);
  while (!isPrime(sum - primes[i])) i--;
  return [i, indexAtOrBelow(sum - primes[i])];
}

/** G0: a bit for each odd prime, set for the two that sum to 2(value + 3). */
export const goldbachG0: IntegerCode = checkedCode({
  name: 'Goldbach G0',
  min: 1,
  max: MAX_GOLDBACH_VALUE,
  length: (value) => g0Pair(value)[1],
  encode(writer, value) {
    const [i, j] = g0Pair(value);
    writer.writeUnary(i - 1);
    writer.writeUnary(j - i - 1);
  },
  decode(reader) {
    const { primes } = primeTable();
    const i = reader.readUnary() + 1;
    const j = i + reader.readUnary() + 1;
    return j < primes.length ? (primes[i] + primes[j]) / 2 - 3 : NO_CODEWORD;
  },
});

function g1Pair(value: number): Pair {
  return shortestPair(2 * value, (low, high, j) => pairLength(low, low + j - high), 'closest');
}

/** G1: the indices of two primes that sum to twice the value (the first method of section V). */
export const goldbachG1: IntegerCode = checkedCode({
  name: 'Goldbach G1',
  min: 1,
  max: MAX_GOLDBACH_VALUE,
  length: (value) => pairLength(...g1Pair(value)),
  encode: (writer, value) => writePair(writer, g1Pair(value)),
  decode: (reader) => readPairSum(reader, primeTable().primes) / 2,
});

/**
 * The numbers that G2 sends in γ′ for a value over 2, as in table VI: the larger prime's index, then one
 * more than the smaller's, with P_0 = 0. The prose of section V sends the indices' difference instead,
 * which would give a prime p and the sum p + p one codeword.
 */
function g2Fields(value: number): number[] {
  if (isPrime(value)) return [indexAtOrBelow(value) + 1, 1];
  if (value % 2 === 1) return [1, ...g2Fields(value - 1)];
  const [i, j] = shortestPair(value, (low, _, j) => gammaLength(j + 1) + gammaLength(low + 2), 'widest');
  return [j + 1, i + 2];
}

/** G2: a prime, a sum of two primes, or one more than such a sum (table V). */
export const goldbachG2: IntegerCode = checkedCode({
  name: 'Goldbach G2',
  min: 1,
  max: MAX_GOLDBACH_VALUE,
  length: (value) => (value <= 2 ? 3 : g2Fields(value).reduce((bits, field) => bits + gammaLength(field), 0)),
  encode(writer, value) {
    if (value <= 2) writer.writeBits(0b101 + value, 3);
    else for (const field of g2Fields(value)) eliasGammaPrime.encode(writer, field);
  },
  decode(reader) {
    const { primes } = primeTable();
    const leadingZeros = reader.readUnary();
    const odd = leadingZeros === 0;
    const zeros = odd ? reader.readUnary() : leadingZeros;
    if (zeros === 0) return 1 + reader.readBit();
    const j = readTail(reader, zeros) - 1;
    const i = eliasGammaPrime.decode(reader) - 2;
    if (!(Math.max(i, j) < primes.length)) return NO_CODEWORD;
    if (i < 0) return odd ? NO_CODEWORD : primes[j];
    return primes[j] + primes[i] + Number(odd);
  },
});
