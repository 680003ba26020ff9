// docs/rlt-tiles.md, "Coders" and "Band records".
import { checksum } from './checksum.js';
import { check, Reader, roundUp } from './reader.js';
import { readStack } from './stack.js';
import { readSubbands } from './subbands.js';
import { invertWavelet } from './wavelet.js';

function readRecordHeader(reader, bitDepth, seen) {
  const [mode, shift, lowBits, base, depth] = reader.varints(5);
  check(mode < 8, 'scaling is 0 to 3');
  const scaling = mode >> 1;
  const transformed = mode & 1;
  check(shift < bitDepth, 'shift is under the bit depth');
  check(lowBits < (scaling === 0 ? 2 ** shift : 1), 'lowBits is under 2^shift, and 0 unless scaling is 0');
  check(base < 2 ** (bitDepth - shift), 'base is under 2^(bit depth - shift)');
  check(depth <= bitDepth - shift && depth >= transformed, 'depth is within its range');
  check(scaling === 0 || (bitDepth <= 16 && shift >= 1), 'scalings 1 to 3 need R <= 16 and a shift');
  seen.add(`mode: ${mode}`);
  for (const [name, value] of Object.entries({ shift, lowBits, base })) {
    if (value > 0) seen.add(`record: ${name}`);
  }
  if (depth === 0) seen.add('record: constant');
  if (transformed) seen.add(`transformed depth: ${depth}`);
  return { scaling, transformed, shift, lowBits, base, depth };
}

function levelOf(v, { scaling, shift, lowBits }, bitDepth) {
  const d = bitDepth - shift;
  if (scaling === 0) return v * 2 ** shift + lowBits;
  if (scaling === 1) return Number.parseInt(''.padEnd(bitDepth, v.toString(2).padStart(d, '0')), 2);
  const exact = (v * (2 ** bitDepth - 1)) / (2 ** d - 1);
  return scaling === 2 ? Math.round(exact) : Math.floor(exact);
}

function toSamples(values, record, { bitDepth, signed }) {
  const limit = 2 ** (bitDepth - record.shift);
  const offset = signed ? 2 ** (bitDepth - 1) : 0;
  return values.map((value) => {
    check(record.base + value < limit, 'v has d bits');
    return levelOf(record.base + value, record, bitDepth) - offset;
  });
}

function readTransformed(reader, { width, height }, depth, previous, seen) {
  const rest = new Reader(reader.bytes(reader.word()));
  const paddedWidth = roundUp(width, 8);
  const subbands = readSubbands(rest, paddedWidth, roundUp(height, 8), previous, seen);
  rest.end('a band record');
  if (width <= 8 || height <= 8) seen.add('wavelet: n = 1');
  if (width % 8 > 0 && height % 8 > 0) seen.add('wavelet: padded');

  const half = 2 ** (depth - 1);
  const padded = invertWavelet(subbands);
  const values = new Float64Array(width * height);
  padded.forEach((centred, index) => {
    const x = Math.min(index % paddedWidth, width - 1);
    const y = Math.min(Math.floor(index / paddedWidth), height - 1);
    check(centred === padded[y * paddedWidth + x], 'padding repeats the last column and row');
    check(centred >= -half && centred < half, 'a value is from 0 to 2^depth - 1');
    values[y * width + x] = centred + half;
  });
  return { values, subbands };
}

function digestOf(samples, { bitDepth, signed, float }) {
  const size = bitDepth <= 8 ? 1 : bitDepth <= 16 ? 2 : bitDepth <= 32 ? 4 : 8;
  const bytes = new Uint8Array(size * samples.length).map((_, index) => {
    const [sample, shift] = [samples[Math.floor(index / size)], 8 * (index % size)];
    return float ? Number((sample >> BigInt(shift)) & 255n) : sample >> shift;
  });
  return checksum(bytes, 2 * bitDepth + signed);
}

/** All that `reader` has left: the records of coder 0 or 1. */
function readBands(reader, coder, type, box, seen) {
  const samples = new Float64Array(box.width * box.height * box.bands);
  const count = coder === 0 ? samples.length : box.width * box.height;
  let band = {};
  for (let start = 0; start < samples.length; start += count) {
    const record = readRecordHeader(reader, type.bitDepth, seen);
    check(coder === 1 || !record.transformed, "coder 0's record is packed");
    if (band.subbands && !record.transformed) seen.add('record: packed after transformed');
    band = record.transformed
      ? readTransformed(reader, box, record.depth, band.subbands, seen)
      : { values: reader.fields(count, record.depth) };
    samples.set(toSamples(band.values, record, type), start);
  }
  reader.end('band records');
  return samples;
}

function readSamples(reader, layout, box, seen) {
  const { bitDepth, signed, float } = layout;
  const first = reader.byte();
  const coder = first % 128;
  check(float ? first === 0 || first === 2 : coder <= 2, 'the coder is known, and suits the samples');
  seen.add(`coder: ${coder}${float ? ' of floats' : ''}`);
  const tools = coder === 2 ? reader.byte() : 0;
  if (first >= 128) {
    check(reader.varint() < 2 ** bitDepth, 'the no-data value is a level');
    seen.add('coder: with no-data');
  }
  if (coder < 2 && !float) return readBands(reader, coder, layout, box, seen);
  if (coder < 2) {
    const word = () => BigInt(reader.word());
    return new BigUint64Array(box.width * box.height * box.bands).map(
      () => word() + (bitDepth === 64 ? word() << 32n : 0n),
    );
  }
  const words = readStack(reader, tools, layout, box, seen, readBands);
  if (float) return BigUint64Array.from(words);
  check(
    words.every((level) => level < 2 ** bitDepth),
    'levels are within the depth',
  );
  return Float64Array.from(words, (level) => level - (signed ? 2 ** (bitDepth - 1) : 0));
}

/** The samples of the tile that fills `box`, or the bits of its floats. The reader stands at the digest. */
export function readTile(reader, layout, box, seen) {
  const digest = reader.word();
  const samples = readSamples(reader, layout, box, seen);
  reader.end('a tile');
  check(digestOf(samples, layout) === digest, "the digest is that of the tile's samples");
  return samples;
}
