// What the rules do to real .rlt files: size, encoding speed, and where the bits go.

import type { Image } from '../core/image.js';
import { compressWithWavelet } from '../formats/rlt/survey.js';
import { SELECTION_RULES, type SelectionRule } from '../stages/selection.js';
import type { SubbandName } from '../stages/wavelet/plane.js';
import { sumOf } from './sums.js';
import { timeInTurns } from './timing.js';

export interface FileResult {
  /** Of the samples alone: a source file's metadata is left out. */
  bytes: number;
  bitsPerSample: number;
  /** The fastest of several encodings, on one thread. */
  seconds: number;
  /** The median of the last of them. It is close to `seconds` on a quiet machine. */
  typicalSeconds?: number;
  megasamplesPerSecond: number;
}

export interface SubbandResult {
  name: SubbandName;
  coefficients: number;
  /** In the simple rule's file, option identifiers included. */
  bits: number;
  /** Zero-order, of each band on its own, summed over the coefficients. */
  entropyBits: number;
  /** `bits` a coefficient. */
  rate: number;
  /** `entropyBits` a coefficient. */
  entropy: number;
}

export interface RltResult {
  rules: Record<SelectionRule, FileResult>;
  subbands: SubbandResult[];
  /** The rest of the simple rule's file: container, and tiles that are constant or stored as they are. */
  otherBits: number;
}

function byRule<T>(resultFor: (rule: SelectionRule) => T): Record<SelectionRule, T> {
  return Object.fromEntries(SELECTION_RULES.map((rule) => [rule, resultFor(rule)])) as Record<
    SelectionRule,
    T
  >;
}

function fileResult(samples: number, bytes: number, seconds: number, typicalSeconds: number): FileResult {
  return {
    bytes,
    bitsPerSample: (8 * bytes) / samples,
    seconds,
    typicalSeconds,
    megasamplesPerSecond: samples / seconds / 1e6,
  };
}

export function subbandResult(counts: Omit<SubbandResult, 'rate' | 'entropy'>): SubbandResult {
  const { coefficients, bits, entropyBits } = counts;
  return { ...counts, rate: bits / coefficients, entropy: entropyBits / coefficients };
}

export function encodeUnderEachRule(image: Image): { rules: RltResult['rules']; simpleFile: Uint8Array } {
  const files = byRule((select) => compressWithWavelet(image, select));
  const timings = timeInTurns(SELECTION_RULES.map((select) => () => compressWithWavelet(image, select)));
  const rules = byRule((rule) => {
    const { best, typical } = timings[SELECTION_RULES.indexOf(rule)];
    return fileResult(image.samples.length, files[rule].length, best / 1000, typical / 1000);
  });
  return { rules, simpleFile: files.simple };
}

/** `samples` is the total of all the images. */
export function poolRltResults(results: readonly RltResult[], samples: number): RltResult {
  return {
    rules: byRule((rule) =>
      fileResult(
        samples,
        sumOf(results, ({ rules }) => rules[rule].bytes),
        sumOf(results, ({ rules }) => rules[rule].seconds),
        sumOf(results, ({ rules }) => rules[rule].typicalSeconds ?? rules[rule].seconds),
      ),
    ),
    subbands: results[0].subbands.map(({ name }, index) =>
      subbandResult({
        name,
        coefficients: sumOf(results, ({ subbands }) => subbands[index].coefficients),
        bits: sumOf(results, ({ subbands }) => subbands[index].bits),
        entropyBits: sumOf(results, ({ subbands }) => subbands[index].entropyBits),
      }),
    ),
    otherBits: sumOf(results, (result) => result.otherBits),
  };
}
