// A segment's data as CCSDS 122.0-B-2 states it, written with the readable stages and strings of bits.
// The kernel is what ships; the tests hold it to these bits.
import { bitLength, signedBitLength } from '../../core/bits/integers.js';
import { UNCODED } from '../../stages/gpo2.js';
import { mapDifference } from '../../stages/mapping.js';
import { selectOption, standardHeuristicOption } from '../../stages/selection.js';
import { type Plane, type SubbandName, subbandRectangle } from '../../stages/wavelet/plane.js';
import { CODE_OPTIONS, codewordOf, uncodedOption } from './code-tables.js';
import { bitShiftOf, type Part2, type Part3, type Part4 } from './header.js';
import { type Coefficient, type Family, stageWords, type Word } from './readable-stages.js';

export interface Block {
  dc: Coefficient;
  families: Family[];
  /** BitDepthAC_Block (equation 13). */
  acDepth: number;
}

/** Tables 4-1 and 4-2, with the weights of 3.9. */
export function blocksOf(coefficients: Plane, format: Part4): Block[] {
  const at = (name: string, row: number, column: number): Coefficient => {
    const { x, y } = subbandRectangle(coefficients, name as SubbandName);
    const shift = bitShiftOf(format, name as SubbandName);
    return { value: coefficients.values[(y + row) * coefficients.width + x + column] << shift, shift };
  };
  const square = <T>(row: number, column: number, each: (row: number, column: number) => T): T[] =>
    [0, 1, 2, 3].map((n) => each(2 * row + (n >> 1), 2 * column + (n & 1)));
  return Array.from({ length: coefficients.values.length / 64 }, (_, block) => {
    const [r, c] = [Math.floor(block / (coefficients.width / 8)), block % (coefficients.width / 8)];
    const families = ['HL', 'LH', 'HH'].map((name) => ({
      parent: at(`${name}3`, r, c),
      children: square(r, c, (row, column) => at(`${name}2`, row, column)),
      grandchildren: square(r, c, (top, left) =>
        square(top, left, (row, column) => at(`${name}1`, row, column)),
      ),
    }));
    const all = families.flatMap(({ parent, children, grandchildren }) => [
      parent,
      ...children,
      ...grandchildren.flat(),
    ]);
    return {
      dc: at('LL3', r, c),
      families,
      acDepth: bitLength(Math.max(...all.map(({ value }) => Math.abs(value)))),
    };
  });
}

function binary(value: number, bits: number): string {
  return bits === 0 ? '' : (value >>> 0).toString(2).padStart(32, '0').slice(-bits);
}

function gagglesOf<T>(items: T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / 16) }, (_, gaggle) =>
    items.slice(16 * gaggle, 16 * gaggle + 16),
  );
}

/** 4.3.2, for values of `depth` bits from `min` up. */
function sequenceBits(values: number[], depth: number, min: number, optimum: boolean): string {
  if (depth === 1) return values.map((value) => value & 1).join('');
  const mapped = values.map((value, m) =>
    mapDifference(value, values[m - 1] ?? value, min, min + 2 ** depth - 1),
  );
  const gaggles = gagglesOf(mapped).map((gaggle, number) => {
    const deltas = number === 0 ? gaggle.slice(1) : gaggle;
    const sum = deltas.reduce((total, delta) => total + delta, 0);
    const k = optimum
      ? selectOption(deltas, depth, 'exhaustive')
      : standardHeuristicOption(sum, deltas.length, depth);
    const firstParts = k === UNCODED ? [] : deltas.map((delta) => `${'0'.repeat(delta >> k)}1`);
    const secondParts = deltas.map((delta) => binary(delta, k === UNCODED ? depth : k));
    return [
      binary(k, bitLength(depth - 1)),
      number === 0 ? binary(values[0], depth) : '',
      ...firstParts,
      ...secondParts,
    ].join('');
  });
  return gaggles.join('');
}

/** Table 4-8. */
function dcQuantization(dcDepth: number, acDepth: number): number {
  const half = 1 + Math.floor(acDepth / 2);
  if (dcDepth <= 3) return 0;
  if (dcDepth - half <= 1) return dcDepth - 3;
  return dcDepth - half > 10 ? dcDepth - 10 : half;
}

/** 4.5.3.3: a gaggle's bits for each of stages 1 to 4. */
function gaggleBits(gaggle: Block[], plane: number): string[] {
  const blocks = gaggle
    .filter(({ acDepth }) => acDepth > plane)
    .map(({ families }) => stageWords(families, plane));
  const codeword = ({ bits, kind }: Word, option: number): string =>
    codewordOf(kind ?? 'plain', bits.length, Number.parseInt(bits, 2), option) as string;
  const options = CODE_OPTIONS.map((coded, length) => {
    const words = blocks.flat(2).filter(({ bits, kind }) => kind && length >= 2 && bits.length === length);
    const candidates = [uncodedOption(length), ...coded.keys()];
    const costs = candidates.map((option) => words.map((word) => codeword(word, option)).join('').length);
    return candidates[costs.indexOf(Math.min(...costs))];
  });
  const announced = new Set<number>();
  const write = (word: Word): string => {
    const { length } = word.bits;
    if (!word.kind || length < 2) return word.bits;
    const identifier = announced.has(length) ? '' : binary(options[length], length === 2 ? 1 : 2);
    announced.add(length);
    return identifier + codeword(word, options[length]);
  };
  return [0, 1, 2, 3].map((stage) => blocks.flatMap((stages) => stages[stage].map(write)).join(''));
}

/** Everything after the header, up to the quality limit (figure 4-2). */
export function segmentBits(
  blocks: Block[],
  limits: Part2,
  { optDcSelect, optAcSelect }: Part3,
): { bitDepthDc: number; bitDepthAc: number; bits: string } {
  const bitDepthDc = Math.max(...blocks.map(({ dc }) => signedBitLength(dc.value)));
  const bitDepthAc = Math.max(...blocks.map(({ acDepth }) => acDepth));
  const dcShift = blocks[0].dc.shift;
  const q = Math.max(dcQuantization(bitDepthDc, bitDepthAc), dcShift);
  const depth = Math.max(bitDepthDc - q, 1);
  const dcPlane = (plane: number): string =>
    plane < q && plane >= dcShift ? blocks.map(({ dc }) => (dc.value >> plane) & 1).join('') : '';

  let bits = sequenceBits(
    blocks.map(({ dc }) => dc.value >> q),
    depth,
    -(2 ** (depth - 1)),
    optDcSelect,
  );
  for (let plane = q - 1; plane >= bitDepthAc; plane--) bits += dcPlane(plane);
  const lastPlane = limits.dcStop ? Infinity : limits.bitPlaneStop;
  if (lastPlane < bitDepthAc)
    bits += sequenceBits(
      blocks.map(({ acDepth }) => acDepth),
      bitLength(bitDepthAc),
      0,
      optAcSelect,
    );
  for (let plane = bitDepthAc - 1; plane >= lastPlane; plane--) {
    const gaggles = gagglesOf(blocks).map((gaggle) => gaggleBits(gaggle, plane));
    bits += dcPlane(plane);
    for (let stage = 0; stage < (plane === lastPlane ? limits.stageStop : 4); stage++)
      bits += gaggles.map((stages) => stages[stage]).join('');
  }
  return { bitDepthDc, bitDepthAc, bits };
}
