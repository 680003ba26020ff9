// docs/rlt-format.md, "Blocks".
import { check, Reader, unfold } from './reader.js';

const VALUES = 16;

function readOptions(unary, across, down, uncoded) {
  const options = [];
  for (let block = 0; block < across * down; block++) {
    const left = block % across > 0 ? options[block - 1] : undefined;
    const above = block >= across ? options[block - across] : undefined;
    const expected = ((left ?? above ?? 0) + (above ?? left ?? 0) + 1) >> 1;
    const option = expected + unfold(unary.unary());
    check(option >= 0 && option <= uncoded, 'an option is from 0 to N');
    options.push(option);
  }
  return options;
}

function readRemainders(reader, width) {
  const remainders = new Array(VALUES).fill(0);
  for (let done = 0; done < width; done += 8) {
    const worth = 2 ** done;
    for (let index = 0; index < VALUES; index++) {
      remainders[index] += reader.bits(Math.min(8, width - done)) * worth;
    }
  }
  return remainders;
}

function readBlock(reader, unary, option, uncoded, seen) {
  if (option === 0) {
    seen.add('option: all zero');
    return readRemainders(reader, 0);
  }
  const width = option === uncoded ? uncoded : option - 1;
  const kind = option === uncoded ? 'uncoded' : 'GPO2';
  seen.add(`option: ${kind}`).add(`remainder: ${width} bits`);
  if (width > 8) seen.add(`option: ${kind} with over 8 remainder bits`);
  const remainders = readRemainders(reader, width);
  if (option === uncoded) return remainders;

  const start = unary.bitPosition;
  const step = 2 ** width;
  const values = remainders.map((remainder) => unary.unary() * step + remainder);
  check(unary.bitPosition - start <= 56, "a block's quotients take at most 56 bits");
  return values;
}

/** The values of a subband, row after row. */
export function readBlocks(reader, width, height, seen) {
  const values = new Uint32Array(width * height);
  const valueBits = reader.byte();
  check(valueBits <= 32, 'N is from 0 to 32');
  seen.add(`N: ${valueBits}`);
  if (valueBits === 0) return values;

  const unary = new Reader(reader.bytes(reader.bits(24)));
  const across = Math.ceil(width / 4);
  let largest = 0;
  for (const [block, option] of readOptions(unary, across, Math.ceil(height / 4), valueBits).entries()) {
    readBlock(reader, unary, option, valueBits, seen).forEach((value, index) => {
      const x = 4 * (block % across) + (index % 4);
      const y = 4 * Math.floor(block / across) + Math.floor(index / 4);
      if (x < width && y < height) values[y * width + x] = value;
      else check(value === 0, 'zeros fill a block that overhangs');
      largest = Math.max(largest, value);
    });
  }
  check(largest < 2 ** valueBits && largest >= 2 ** (valueBits - 1), 'N is the bits in the largest value');
  unary.endBits();
  unary.end('a unary stream');
  if (width % 4 > 0 || height % 4 > 0) seen.add('block: overhangs');
  return values;
}
