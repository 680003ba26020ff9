// Baer, "Prefix Codes for Power Laws with Countable Support": section III and the appendix.
import { requireInteger } from '../core/errors.js';
import { checkedCode, type IntegerCode, MAX_RUN, MAX_VALUE, NO_CODEWORD } from './code.js';
import { eliasOmega } from './elias.js';
import { completeLength, floorLog2, readComplete, readOnes, writeComplete, writeOnes } from './fields.js';
import { withLowBits } from './golomb.js';

/** In Code 0, n ones and a zero announce the 3·2^n values from 3·2^n − 2 on. */
function placeInCodeZero(value: number): { ones: number; offset: number; size: number } {
  const ones = floorLog2(Math.floor((value - 1) / 3) + 1);
  const size = 3 * 2 ** ones;
  return { ones, offset: value - size + 2, size };
}

const codeZero = checkedCode({
  name: 'Baer Code 0',
  min: 1,
  max: MAX_VALUE,
  length(value) {
    const { ones, offset, size } = placeInCodeZero(value);
    return ones + 1 + completeLength(offset, size);
  },
  encode(writer, value) {
    const { ones, offset, size } = placeInCodeZero(value);
    writeOnes(writer, ones);
    writer.writeBit(0);
    writeComplete(writer, offset, size);
  },
  decode(reader) {
    const size = 3 * 2 ** readOnes(reader, 52);
    return size > MAX_VALUE ? NO_CODEWORD : size - 2 + readComplete(reader, size);
  },
});

/** Gives the first `count` values a unary codeword, and the rest `count` ones and a word of `tail`. */
function afterUnary(name: string, count: number, tail: IntegerCode): IntegerCode {
  return checkedCode({
    name,
    min: 1,
    max: MAX_VALUE,
    length: (value) => (value <= count ? value : count + tail.length(value - count)),
    encode(writer, value) {
      writeOnes(writer, Math.min(value - 1, count));
      if (value <= count) writer.writeBit(0);
      else tail.encode(writer, value - count);
    },
    decode(reader) {
      const ones = readOnes(reader, count);
      return ones < count ? ones + 1 : count + tail.decode(reader);
    },
  });
}

/** Code k. A negative k suits steeper power laws than Code 0 does, a positive k flatter ones. */
export function baerCode(k: number): IntegerCode {
  const name = `Baer Code ${requireInteger('The parameter k of Code k', k, -MAX_RUN, 52)}`;
  return k < 0 ? afterUnary(name, -k, codeZero) : withLowBits(name, 1, codeZero, k);
}

/** Levenshtein's code in the appendix's form: 0 for 1, and otherwise a one and ω(value − 1). */
export const levenshtein: IntegerCode = afterUnary('Levenshtein', 1, eliasOmega);

/** Yokoo splits the octave from 2^g into its first third (half 0) and the rest (half 1). */
function yokooPart(g: number, half: number): { first: number; size: number } {
  const third = (2 ** g - (-1) ** g) / 3;
  return half === 0 ? { first: 2 ** g, size: third } : { first: 2 ** g + third, size: 2 ** g - third };
}

function placeInYokoo(value: number): { g: number; half: number; offset: number; size: number } {
  const g = floorLog2(value);
  const half = value < yokooPart(g, 1).first ? 0 : 1;
  const { first, size } = yokooPart(g, half);
  return { g, half, offset: value - first, size };
}

/** Yokoo's code for the terms of continued fractions. */
export const yokoo: IntegerCode = checkedCode({
  name: 'Yokoo',
  min: 1,
  max: MAX_VALUE,
  length(value) {
    if (value === 1) return 1;
    const { g, offset, size } = placeInYokoo(value);
    return g + 2 + completeLength(offset, size);
  },
  encode(writer, value) {
    const { g, half, offset, size } = placeInYokoo(value);
    writeOnes(writer, g);
    writer.writeBit(0);
    if (value === 1) return;
    writer.writeBit(half);
    writeComplete(writer, offset, size);
  },
  decode(reader) {
    const g = readOnes(reader, 53);
    if (g === 0) return 1;
    if (g === 53) return NO_CODEWORD;
    const { first, size } = yokooPart(g, reader.readBit());
    return first + readComplete(reader, size);
  },
});
