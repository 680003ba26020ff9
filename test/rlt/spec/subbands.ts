// docs/rlt-format.md, "Subbands". Storing in an Int32Array wraps to 32 bits.
import { readBlocks } from './blocks.js';
import { check, unfold } from './reader.js';

const NAMES = ['LL3', 'HL3', 'LH3', 'HH3', 'HL2', 'LH2', 'HH2', 'HL1', 'LH1', 'HH1'];
const PREDICTED = 255;

function readLowPass(reader, width, height, seen) {
  const coefficientBits = reader.byte();
  check(coefficientBits >= 1 && coefficientBits <= 32, 'D is from 1 to 32');
  const q = Math.max(coefficientBits - 16, 0);
  seen.add(q > 0 ? 'LL3: low bits' : 'LL3: no low bits');
  const lowBits = reader.fields(width * height, q);
  const max = 2 ** (coefficientBits - q - 1) - 1;
  const min = -max - 1;
  let previous = 0;
  return Int32Array.from(readBlocks(reader, width, height, seen), (delta, index) => {
    const theta = Math.min(previous - min, max - previous);
    if (delta <= 2 * theta) {
      seen.add('LL3: folded difference');
      previous += unfold(delta);
    } else if (theta === previous - min) {
      seen.add('LL3: counted from min');
      previous = min + delta;
    } else {
      seen.add('LL3: counted from max');
      previous = max - delta;
    }
    check(previous >= min && previous <= max, 'LL3 fits in D bits');
    return previous * 2 ** q + lowBits[index];
  });
}

function readSubband(reader, name, width, height, reference, seen) {
  let weight = 0;
  if (reader.peek() === PREDICTED) {
    check(reference, 'prediction needs a transformed band before it');
    reader.byte();
    weight = (reader.byte() << 24) >> 24;
    seen.add(`prediction: ${name}`).add(`prediction: ${weight < 0 ? 'negative' : 'positive'} weight`);
    if (reference.predicted) seen.add('prediction: from a predicted subband');
    if (reference.values.some((value) => Math.abs(weight * value) > 2 ** 31)) seen.add('prediction: wraps');
  } else if (reference) {
    seen.add('prediction: declined');
  }
  const values =
    name === 'LL3'
      ? readLowPass(reader, width, height, seen)
      : new Int32Array(readBlocks(reader, width, height, seen).map(unfold));
  reference?.values.forEach((value, index) => {
    values[index] += (Math.imul(weight, value) + 16) >> 5;
  });
  return { width, height, values, predicted: weight !== 0 };
}

/** The ten subbands by name. `previous` has those of the tile's previous band, if it was transformed. */
export function readSubbands(reader, paddedWidth, paddedHeight, previous, seen) {
  const subbands = {};
  for (const name of NAMES) {
    const scale = 2 ** Number(name[2]);
    subbands[name] = readSubband(
      reader,
      name,
      paddedWidth / scale,
      paddedHeight / scale,
      previous?.[name],
      seen,
    );
  }
  return subbands;
}
