// The stand-in for .rlt's coder: 4×4 blocks, the simple rule, and an option for blocks of zeros.
import { blockLength, gpo2Length } from '../../rice/gpo2.js';
import { fold } from '../../rice/mapping.js';
import { simpleParameter } from '../../rice/selection.js';
import type { Attempt, Contender } from './contender.js';
import type { Subband } from './subband.js';

const SIDE = 4;

/** An identifier is 0 for a block of zeros and k + 1 otherwise, sent as its difference from the one above. */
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
      // The first row has no block above, and looks to the left.
      const neighbour = identifiers[top === 0 && column > 0 ? column - 1 : column];
      identifierBits += gpo2Length(fold(identifier - neighbour), 0);
      identifiers[column] = identifier;
      if (sum > 0)
        valueBits += blockLength(count < block.length ? block.subarray(0, count) : block, identifier - 1, 32);
    }
  }
  return { header: [], valueBits, identifierBits };
}

export const blockGpo2: Contender = { code: 'block GPO2', family: 'Rice', attempt };
