// docs/rlt-stacks.md, the records. Integers are numbers, and floats the BigInts of their bits.
import { readFloats } from './floats.js';
import { readMatched } from './matching.js';
import { decodePredictive } from './predictive.js';
import { check, Reader, roundUp } from './reader.js';

const countOf = ({ width, height, bands }) => width * height * bands;
const list = (width, height = 1, bands = 1) => ({ width, height, bands });
const range = (count, at = (index) => index) => Array.from({ length: count }, (_, index) => at(index));

function readWavelet(reader, stack, _, seen, readBands) {
  const [bitDepth, coder, length] = reader.varints(3);
  check(bitDepth >= 1 && bitDepth <= 32 && coder <= 1, "the wavelet's fields are in range");
  check(
    roundUp(stack.width, 64) * roundUp(stack.height, 32) <= 2 ** 22,
    'a stack is not too large for the wavelet',
  );
  return readBands(new Reader(reader.bytes(length)), coder, { bitDepth, signed: 0 }, stack, seen);
}

function readPredicted(reader, stack) {
  const [least, shift, span, length] = reader.varints(4);
  check(shift < 32 && least + span * 2 ** shift < 2 ** 32, 'predicted words have 32 bits');
  return Array.from(
    decodePredictive(reader.bytes(length), { ...stack, least: 0, most: span }),
    (value) => least + value * 2 ** shift,
  );
}

function readTable(reader, stack, readInner, seen) {
  const { width, height, bands, floatBits, valid } = stack;
  const [scope, total] = reader.varints(2);
  check(scope <= 3 && total >= 1 && total <= countOf(stack), "a table's fields are in range");
  seen.add(`table: scope ${scope}`).add(`table: of ${floatBits || 'integers'}`);
  const parts = [1, bands, bands * height, bands * width][scope];
  const sizes = parts > 1 ? [...readMatched(reader, list(parts), seen)] : [total];
  check(sizes.reduce((sum, size) => sum + size) === total, 'the sizes add up');
  const steps = readMatched(reader, list(total, 1, floatBits === 64 ? 2 : 1), seen);
  const bits = floatBits || 32;
  const sign = floatBits ? 1n << BigInt(bits - 1) : 0n;
  const order = (word) => (word & sign ? sign - 1n - word : word);
  let next = 0;
  const tables = sizes.map((size) => {
    const table = [];
    for (let previous = 0n; table.length < size; next++) {
      const step = BigInt(steps[next]) + (BigInt(steps[total + next] ?? 0) << 32n);
      const word = BigInt.asUintN(bits, previous & sign ? previous - step : previous + step);
      check(table.length === 0 || order(word) > order(previous), 'values rise');
      table.push(floatBits ? word : Number(word));
      previous = word;
    }
    return table;
  });
  return Array.from(readInner({ ...stack, floatBits: 0 }), (rank, index) => {
    const band = Math.floor(index / (width * height));
    const word = tables[[0, band, Math.floor(index / width), band * width + (index % width)][scope]][rank];
    check(word !== undefined || valid?.[index] === 0, 'a rank is in its table');
    return word;
  });
}

function readFill(reader, stack, readInner, seen) {
  const count = reader.varint();
  check(count >= 1 && count <= 4, 'a mask has 1 to 4 values');
  const values = range(count, () => {
    const word = reader.word();
    return stack.floatBits
      ? BigInt(word) + (BigInt(stack.floatBits === 64 ? reader.word() : 0) << 32n)
      : word;
  });
  const isEach = reader.varint();
  check(isEach <= 1, 'a mask is shared or not');
  seen.add(`mask: ${count > 1 ? 'several values' : 'one value'}`);
  if (stack.bands > 1) seen.add(`mask: ${isEach ? 'for each band' : 'shared'}`);
  const mask = readMatched(reader, list(stack.width, stack.height, isEach ? stack.bands : 1), seen);
  check(
    mask.every((mark) => mark <= count),
    'a mark names a value, or none',
  );
  const marks = range(countOf(stack), (index) => mask[index % mask.length]);
  const inner = readInner({
    ...stack,
    valid: marks.map((mark, index) => Number(mark === count && stack.valid?.[index] !== 0)),
  });
  return marks.map((mark, index) => values[mark] ?? inner[index]);
}

function readGroups(reader, stack, readInner) {
  let words = [];
  for (let left = stack.bands; left > 0; ) {
    const group = { ...stack, bands: reader.varint() };
    check(group.bands >= 1 && group.bands <= left, 'groups cover the bands');
    words = words.concat([
      ...readInner({ ...group, valid: stack.valid?.slice(words.length, words.length + countOf(group)) }),
    ]);
    left -= group.bands;
  }
  return words;
}

function readCopies(reader, stack, readInner, seen) {
  const count = reader.varint();
  check(count >= 1 && count <= countOf(stack) / 8, 'there is at most a copy for every 8 words');
  const rows = readMatched(reader, list(3, count), seen);
  const sources = Array(countOf(stack)).fill(-1);
  for (let row = 0, at = 0; row < count; row++) {
    const [gap, length, code] = rows.subarray(3 * row);
    at += gap;
    const [source, step] = [at - Math.floor(code / 2), code % 2 ? -1 : 1];
    check(
      length > 0 && at + length <= sources.length && source < at,
      'a copy lies in the stack, after its source',
    );
    check(Math.min(source, source + step * (length - 1)) >= 0, 'a source lies in the stack');
    seen.add(`copy: ${step < 0 ? 'mirrored' : source + length > at ? 'overlapping' : 'apart'}`);
    for (let index = 0; index < length; index++) sources[at++] = source + step * index;
  }
  const words = [...readInner({ ...stack, valid: sources.map((source) => Number(source < 0)) })];
  sources.forEach((source, index) => {
    if (source >= 0) words[index] = words[source];
  });
  return words;
}

const READERS = [
  readWavelet,
  readPredicted,
  (reader, stack, _, seen) => readMatched(reader, stack, seen),
  readTable,
  readFloats,
  readFill,
  readGroups,
  readCopies,
];

/** The words of a tile of coder 2. `readBands` reads the records of coders 0 and 1. */
export function readStack(reader, tools, { float, bitDepth }, { width, height, bands }, seen, readBands) {
  let used = 0;
  function read(stack, outer) {
    const tool = reader.varint();
    check(tool < outer, 'a record holds only lower tools');
    check(stack.floatBits ? tool >= 3 : tool !== 4, 'a tool suits its words');
    used |= 1 << tool;
    seen.add(`tool: ${tool}`);
    return READERS[tool](reader, stack, (inner) => read(inner, tool), seen, readBands);
  }
  const isThin = bands > 1 && (width === 1 || height === 1 || width * height <= 256);
  if (isThin) seen.add('stack: bands as rows');
  const words = read(
    { ...(isThin ? list(width * height, bands) : { width, height, bands }), floatBits: float ? bitDepth : 0 },
    8,
  );
  check(used === tools, 'the tools are those that the tile names');
  return words;
}
