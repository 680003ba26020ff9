// A band's subbands as docs/rlt-format.md defines them, written with the readable stages.
// The kernel is what ships; the tests hold it to these bytes.
import { bitLength } from '../../core/bits/integers.js';
import { UNCODED } from '../../stages/gpo2.js';
import { fold, mapDifferences } from '../../stages/mapping.js';
import { quantize, signedWidth } from '../../stages/quantizer.js';
import { type SelectionRule, selectOption } from '../../stages/selection.js';
import { extractSubband, type Plane, SUBBANDS } from '../../stages/wavelet/plane.js';

const MAX_QUANTIZED_DEPTH = 16;

/** From the least significant bit of each byte up. */
function packBits(bits: number[]): number[] {
  const bytes: number[] = new Array(Math.ceil(bits.length / 8)).fill(0);
  bits.forEach((bit, index) => {
    bytes[index >> 3] |= bit << (index & 7);
  });
  return bytes;
}

function packFields(values: number[], width: number): number[] {
  return packBits(values.flatMap((value) => Array.from({ length: width }, (_, bit) => (value >>> bit) & 1)));
}

function unary(value: number): number[] {
  return [...new Array(value).fill(0), 1];
}

function remainderBytes(block: number[], bits: number): number[] {
  if (bits <= 8) return packFields(block, bits);
  return [
    ...packFields(block, 8),
    ...remainderBytes(
      block.map((value) => value >>> 8),
      bits - 8,
    ),
  ];
}

function blocksOf(values: Uint32Array, { width, height }: Plane): number[][] {
  const across = Math.ceil(width / 4);
  return Array.from({ length: across * Math.ceil(height / 4) }, (_, block) =>
    Array.from({ length: 16 }, (_, index) => {
      const [x, y] = [4 * (block % across) + (index % 4), 4 * Math.floor(block / across) + (index >> 2)];
      return x < width && y < height ? values[y * width + x] : 0;
    }),
  );
}

function encodeBlocks(values: Uint32Array, subband: Plane, rule: SelectionRule): number[] {
  const depth = bitLength(values.reduce((largest, value) => Math.max(largest, value), 0));
  if (depth === 0) return [0];
  const blocks = blocksOf(values, subband);
  const options = blocks.map((block) => {
    if (block.every((value) => value === 0)) return 0;
    const k = selectOption(block, depth, rule);
    return k === UNCODED ? depth : k + 1;
  });
  const across = Math.ceil(subband.width / 4);
  const identifiers = options.flatMap((option, block) => {
    const left = block % across > 0 ? options[block - 1] : undefined;
    const above = block >= across ? options[block - across] : (left ?? 0);
    return unary(fold(option - (((left ?? above) + above + 1) >> 1)));
  });
  const hasQuotients = options.map((option) => option > 0 && option < depth);
  const quotients = blocks.flatMap((block, at) =>
    hasQuotients[at] ? block.flatMap((value) => unary(value >>> (options[at] - 1))) : [],
  );
  const remainders = blocks.flatMap((block, at) =>
    remainderBytes(block, options[at] - Number(hasQuotients[at])),
  );
  const stream = packBits([...identifiers, ...quotients]);
  return [depth, ...packFields([stream.length], 24), ...stream, ...remainders];
}

function encodeLowPass(subband: Plane, rule: SelectionRule): number[] {
  const depth = signedWidth(subband.values);
  const shift = Math.max(depth - MAX_QUANTIZED_DEPTH, 0);
  const { quantized, lowBits } = quantize(subband.values, shift);
  return [
    depth,
    ...packFields([...lowBits], shift),
    ...encodeBlocks(mapDifferences(quantized, depth - shift), subband, rule),
  ];
}

/** Σ c·sign(r) / Σ |r| over every other row, in 32nds. */
function estimateWeight({ values, width }: Plane, reference: Plane): number {
  let [agreement, magnitude] = [0, 0];
  reference.values.forEach((known, index) => {
    if (Math.floor(index / width) % 2 === 1) return;
    agreement += Math.sign(known) * values[index];
    magnitude += Math.abs(known);
  });
  return magnitude === 0 ? 0 : Math.max(-128, Math.min(127, Math.floor((32 * agreement) / magnitude + 0.5)));
}

/** `reference` is the coefficients of the band before, if that was transformed. */
export function encodeSubbands(coefficients: Plane, rule: SelectionRule, reference?: Plane): Uint8Array {
  const subbands = SUBBANDS.map((name) => {
    const encode = (plane: Plane): number[] =>
      name === 'LL3'
        ? encodeLowPass(plane, rule)
        : encodeBlocks(Uint32Array.from(plane.values, fold), plane, rule);
    const subband = extractSubband(coefficients, name);
    const plain = encode(subband);
    const sampled = name === 'LL3' ? 'HL3' : name;
    const weight = reference
      ? estimateWeight(extractSubband(coefficients, sampled), extractSubband(reference, sampled))
      : 0;
    if (!reference || weight === 0) return plain;
    const known = extractSubband(reference, name).values;
    const values = subband.values.map(
      (value, index) => value - ((Math.imul(weight, known[index]) + 16) >> 5),
    );
    const predicted = [255, weight & 255, ...encode({ ...subband, values })];
    return predicted.length < plain.length ? predicted : plain;
  });
  return Uint8Array.from(subbands.flat());
}
