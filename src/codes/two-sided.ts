// Seroussi and Weinberger, "On Adaptive Strategies for an Extended Family of Golomb-type Codes", section 2.
import { requireChoice, requireInteger } from '../core/errors.js';
import { fold, unfold } from '../stages/mapping.js';
import { requireNumber } from './arguments.js';
import { checkedCode, type IntegerCode, MAX_RUN, NO_CODEWORD } from './code.js';
import { floorLog2, shortWords } from './fields.js';
import { golomb } from './golomb.js';

export const TWO_SIDED_TYPES = ['I', 'II', 'III', 'IV'] as const;
export type TwoSidedType = (typeof TWO_SIDED_TYPES)[number];

export const MAX_INDEX = 2 ** 31;

type Coder = Pick<IntegerCode, 'encode' | 'decode' | 'length'>;

/** Types I and III: a Golomb code after the mapping of equation 2. */
function folded(m: number): Coder {
  const code = golomb(m);
  return {
    length: (value) => code.length(fold(value)),
    encode: (writer, value) => code.encode(writer, fold(value)),
    decode(reader) {
      const mapped = code.decode(reader);
      return mapped < 2 ** 32 ? unfold(mapped) : NO_CODEWORD;
    },
  };
}

/** Types II and IV: the magnitude and, unless that is 0, a bit that is 1 for a negative value. */
function signed(magnitudes: Coder): Coder {
  return {
    length: (value) => magnitudes.length(Math.abs(value)) + (value === 0 ? 0 : 1),
    encode(writer, value) {
      magnitudes.encode(writer, Math.abs(value));
      if (value !== 0) writer.writeBit(value < 0 ? 1 : 0);
    },
    decode(reader) {
      const magnitude = magnitudes.decode(reader);
      return magnitude !== 0 && reader.readBit() === 1 ? -magnitude : magnitude;
    },
  };
}

/** s′ of theorem 1, whose s is `shortWords`. */
function swapPoint(index: number): number {
  return shortWords(index) % 2 ** floorLog2(index);
}

/** Equation 3: 0 and s′ trade codewords. */
function swapped(index: number): Coder {
  const code = golomb(index);
  const point = swapPoint(index);
  const swap = (value: number): number => (value === 0 || value === point ? point - value : value);
  return {
    length: (value) => code.length(swap(value)),
    encode: (writer, value) => code.encode(writer, swap(value)),
    decode: (reader) => swap(code.decode(reader)),
  };
}

/** Equation 4: 0 and s share the first codeword, and one more bit tells them apart. */
function shared(index: number): Coder {
  const code = golomb(index);
  const s = shortWords(index);
  const rank = (value: number): number => (value === s ? 0 : value - Number(value > s));
  return {
    length: (value) => code.length(rank(value)) + Number(rank(value) === 0),
    encode(writer, value) {
      code.encode(writer, rank(value));
      if (rank(value) === 0) writer.writeBit(Number(value === s));
    },
    decode(reader) {
      const value = code.decode(reader);
      return value === 0 ? s * reader.readBit() : value + Number(value >= s);
    },
  };
}

const CODERS: Record<TwoSidedType, (index: number) => Coder> = {
  I: (index) => folded(2 * index - 1),
  II: (index) => signed(swapped(index)),
  III: (index) => folded(2 * index),
  IV: (index) => signed(shared(index)),
};

/** The code of theorem 1 with this type and index ℓ, for signed values. */
export function twoSidedCode(type: TwoSidedType, index: number): IntegerCode {
  requireChoice('The type', type, TWO_SIDED_TYPES);
  requireInteger('The index', index, 1, MAX_INDEX);
  const reach = Math.min(2 ** 31, (index * MAX_RUN) / 2);
  return checkedCode({ name: `type ${type}(${index})`, min: -reach, max: reach - 1, ...CODERS[type](index) });
}

/** Lemma 1: the mean length on the source of equation 5, where `zero` is the probability of 0. */
export function meanLength(type: TwoSidedType, index: number, theta: number, zero: number): number {
  const s = shortWords(index);
  const tail = 1 / (1 - theta ** index);
  const nonzero = 1 - zero;
  switch (type) {
    case 'I': {
      const excess =
        (theta ** swapPoint(index) * (nonzero + theta ** index)) / (1 - theta ** (2 * index - 1));
      return 1 + floorLog2(2 * index - 1) + excess;
    }
    case 'II':
      // Equation 9 holds with ⌈log ℓ⌉, which is this floor.
      return (
        1 + floorLog2(2 * index - 1) + nonzero * theta ** swapPoint(index) * (1 + theta ** (index - 1) * tail)
      );
    case 'III':
      return 1 + floorLog2(2 * index) + theta ** s * tail;
    case 'IV':
      return 2 + floorLog2(index) + nonzero * theta ** (s - 1) * (1 + theta ** (index + 1) * tail);
  }
}

/** An optimal prefix code for the source of equation 1: probabilities in proportion to θ^|x + offset|. */
export function optimalTwoSidedCode(theta: number, offset = 0): IntegerCode {
  requireNumber('theta', theta, 1e-9, 1 - 1e-9);
  requireNumber('The offset', offset, 0, 0.5);
  const zero = ((1 - theta) * theta ** offset) / (theta ** (1 - offset) + theta ** offset);
  // As with one-sided sources, the best index has θ^ℓ near one half.
  const estimate = Math.round(-1 / Math.log2(theta));
  let best = { type: 'I' as TwoSidedType, index: 1, bits: Infinity };
  for (let index = Math.max(1, estimate - 2); index <= estimate + 2; index++) {
    for (const type of TWO_SIDED_TYPES) {
      const bits = meanLength(type, index, theta, zero);
      if (bits < best.bits) best = { type, index, bits };
    }
  }
  return twoSidedCode(best.type, best.index);
}
