// The stand-in for .rlt's coder: 4×4 blocks, the simple rule, and an option for blocks of zeros.
import { blockLength, gpo2Length } from '../../stages/gpo2.js';
import { fold } from '../../stages/mapping.js';
import { simpleParameter } from '../../stages/selection.js';
import type { Attempt, Contender } from './contender.js';
import type { Subband } from './subband.js';

const SIDE = 4;

/**
 * As in .rlt, the mean of the left and upper identifiers, rounded up; either stands in for a missing other.
 * `identifiers` has this row's before `column`, and from there on those of the row above, or zeros.
 */
function predicted(identifiers: Uint8Array, column: number, isFirstRow: boolean): number {
  const left = identifiers[Math.max(column - 1, 0)];
  const above = isFirstRow ? left : identifiers[column];
  return (left + above + 1) >> 1;
}

/** An identifier is 0 for a block of zeros and k + 1 otherwise, sent as its difference from `predicted`. */
function attempt({ width, height, values }: Subband): Attempt {
  const identifiers = new Uint8Array(Math.ceil(width / SIDE));
  const block = new Uint32Array(SIDE * SIDE);
  let valueBits = 0;
  let identifierBits = 0;
  for (let top = 0; top < height; top += SIDE) {
    for (let column = 0; column < identifiers.length; column++) {
      const right = Math.min((column + 1) * SIDE, width);
      let count = 0;
      let sum = 0;
      for (let y = top; y < Math.min(top + SIDE, height); y++) {
        for (let x = column * SIDE; x < right; x++) {
          block[count] = values[y * width + x];
          sum += block[count++];
        }
      }
      const identifier = sum === 0 ? 0 : simpleParameter(sum, count) + 1;
      identifierBits += gpo2Length(fold(identifier - predicted(identifiers, column, top === 0)), 0);
      identifiers[column] = identifier;
      if (sum > 0)
        valueBits += blockLength(count < block.length ? block.subarray(0, count) : block, identifier - 1, 32);
    }
  }
  return { header: [], valueBits, identifierBits };
}

export const blockGpo2: Contender = { code: 'block GPO2', family: 'Rice', attempt };
