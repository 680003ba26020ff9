// Fenwick, "Additive Variable Length Codes for the Integers", section VII.
import type { BitReader } from '../core/bits/bit-reader.js';
import type { BitWriter } from '../core/bits/bit-writer.js';
import { requireInteger } from '../core/errors.js';
import { requireList } from './arguments.js';
import { checkedCode, type IntegerCode, NO_CODEWORD } from './code.js';
import { eliasGammaPrime, gammaLength } from './elias.js';

/** The sieve takes time in the square of the basis, which poor seeds make half as long as the range. */
export const MAX_ADDITIVE_VALUE = 2 ** 16;

/** Two positions in a basis, counted from 0, the smaller first. */
export type Pair = readonly [number, number];

/** A pair is sent as γ′ of its first index, counted from 1, and γ′ of one more than the distance. */
export function pairLength(i: number, j: number): number {
  return gammaLength(i + 1) + gammaLength(j - i + 1);
}

export function writePair(writer: BitWriter, [i, j]: Pair): void {
  eliasGammaPrime.encode(writer, i + 1);
  eliasGammaPrime.encode(writer, j - i + 1);
}

export function readPairSum(reader: BitReader, basis: ArrayLike<number>): number {
  const i = eliasGammaPrime.decode(reader) - 1;
  const j = i + eliasGammaPrime.decode(reader) - 1;
  return j < basis.length ? basis[i] + basis[j] : NO_CODEWORD;
}

export interface AdditiveCode extends IntegerCode {
  /** Every value up to `max` is the sum of two of these. */
  readonly basis: readonly number[];
}

/** Each seed, and each value that is no sum yet, joins the basis. Every sum keeps its shortest pair. */
function sieve(seeds: Set<number>, max: number): { basis: number[]; pairOf: (value: number) => Pair } {
  const basis: number[] = [];
  const lengths = new Uint8Array(max + 1);
  // The two terms of `pairLength`, looked up for speed.
  const fieldLengths = new Uint8Array(max + 1);
  const smaller = new Uint32Array(max + 1);
  const larger = new Uint32Array(max + 1);
  for (let value = 0; value <= max; value++) {
    if (lengths[value] > 0 && !seeds.has(value)) continue;
    const j = basis.push(value) - 1;
    fieldLengths[j] = gammaLength(j + 1);
    for (let i = 0; i <= j && basis[i] + value <= max; i++) {
      const sum = basis[i] + value;
      const length = fieldLengths[i] + fieldLengths[j - i];
      if (lengths[sum] > 0 && lengths[sum] <= length) continue;
      lengths[sum] = length;
      smaller[sum] = i;
      larger[sum] = j;
    }
  }
  return { basis, pairOf: (value) => [smaller[value], larger[value]] };
}

/** The additive code for 0 to `max` whose basis the sieve grows from `seeds`. */
export function additiveCode(seeds: readonly number[], max: number): AdditiveCode {
  requireInteger('The largest value of an additive code', max, 1, MAX_ADDITIVE_VALUE);
  for (const seed of requireList('The seeds', seeds, 0)) requireInteger('A seed', seed, 0, max);
  const { basis, pairOf } = sieve(new Set(seeds), max);
  const code = checkedCode({
    name: `additive(${seeds.join(', ')})`,
    min: 0,
    max,
    length: (value) => pairLength(...pairOf(value)),
    encode: (writer, value) => writePair(writer, pairOf(value)),
    decode: (reader) => readPairSum(reader, basis),
  });
  return { ...code, basis: Object.freeze(basis) };
}
