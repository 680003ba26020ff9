// Fraenkel and Klein's C1 code, from Fenwick, "Additive Variable Length Codes for the Integers", section II.
import { checkedCode, type IntegerCode, MAX_VALUE, NO_CODEWORD } from './code.js';
import { lastPassing } from './search.js';

/** 1, 2, 3, 5, 8, … up to the last that is a safe integer. */
const WEIGHTS = [1, 2];
for (let next = 3; next <= MAX_VALUE; next += WEIGHTS[WEIGHTS.length - 2]) WEIGHTS.push(next);

function highestDigit(value: number): number {
  return lastPassing(0, WEIGHTS.length - 1, (digit) => WEIGHTS[digit] <= value);
}

/** The Zeckendorf digits, lowest first, and a closing one: only there do two ones meet. */
export const fibonacci: IntegerCode = checkedCode({
  name: 'Fibonacci C1',
  min: 1,
  max: MAX_VALUE,
  length: (value) => highestDigit(value) + 2,
  encode(writer, value) {
    const digits: number[] = [];
    for (let left = value; left > 0; left -= WEIGHTS[digits[0]]) digits.unshift(highestDigit(left));
    let next = 0;
    for (const digit of digits) {
      writer.writeUnary(digit - next);
      next = digit + 1;
    }
    writer.writeBit(1);
  },
  decode(reader) {
    let value = 0;
    for (let digit = 0, previous = 0; digit <= WEIGHTS.length; digit++) {
      const bit = reader.readBit();
      if (bit === 1 && previous === 1) return value;
      if (bit === 1) value += WEIGHTS[digit];
      previous = bit;
    }
    return NO_CODEWORD;
  },
});
