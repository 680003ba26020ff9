import { describeValue, RiceletError, requireInteger } from '../core/errors.js';
import { DEFAULT_FRACTION, type Fraction, type SelectionRule } from '../stages/selection.js';

export const MIN_DEPTH = 2;
export const MAX_DEPTH = 32;
export const MAX_BLOCK_SIZE = 65536;
export const MAX_DENOMINATOR = 1_000_000;
/** With the paper's four cheap rules, as many as a chart can keep apart. */
export const MAX_FRACTIONS = 16;

export const CSV_TABLES = ['selection', 'rlt', 'subbands', 'codes'] as const;
export type CsvTable = (typeof CSV_TABLES)[number];

export interface ExperimentOptions {
  /** The dynamic ranges N to quantize LL3 to. Default 2 to 10. */
  depths?: readonly number[];
  /** Values in a block. Default 16. */
  blockSize?: number;
  /** Values of f to try in the simple rule, besides 49/128, 1/2 and 0. */
  fractions?: readonly Fraction[];
}

export interface Rule {
  /** Its key in results and its column in CSV, such as `simple_f_half`. */
  id: string;
  /** Such as "simple, f = 1/2". */
  label: string;
  select: SelectionRule;
  f?: Fraction;
}

export interface Settings {
  depths: number[];
  blockSize: number;
  /** `exhaustive` first. */
  rules: Rule[];
}

export function requireArray<T>(name: string, value: readonly T[], min: number, max = 2 ** 32): readonly T[] {
  if (!Array.isArray(value)) {
    throw new RiceletError('INVALID_ARGUMENT', `${name} must be an array, but is ${describeValue(value)}.`);
  }
  if (value.length < min || value.length > max) {
    const wanted = value.length < min ? `at least ${min}` : `at most ${max}`;
    throw new RiceletError('INVALID_ARGUMENT', `${name} must hold ${wanted}, but holds ${value.length}.`);
  }
  return value;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

function simpleRule(fraction: Fraction, id?: string): Rule {
  const below = requireInteger('The denominator of f', fraction?.denominator, 1, MAX_DENOMINATOR);
  const above = requireInteger('The numerator of f', fraction.numerator, 0, below);
  const divisor = greatestCommonDivisor(above, below);
  const f = { numerator: above / divisor, denominator: below / divisor };
  const text = f.denominator === 1 ? `${f.numerator}` : `${f.numerator}/${f.denominator}`;
  return {
    id: id ?? `simple_f_${text.replace('/', '_')}`,
    label: `simple, f = ${text}`,
    select: 'simple',
    f,
  };
}

/** Checks the options and fills in those of the paper's section V. */
export function resolveSettings(options: ExperimentOptions = {}): Settings {
  const { depths = [2, 3, 4, 5, 6, 7, 8, 9, 10], blockSize = 16, fractions = [] } = options;
  const rules: Rule[] = [
    { id: 'exhaustive', label: 'exhaustive', select: 'exhaustive' },
    { id: 'geometric', label: 'geometric', select: 'geometric' },
    simpleRule(DEFAULT_FRACTION, 'simple'),
    simpleRule({ numerator: 1, denominator: 2 }, 'simple_f_half'),
    simpleRule({ numerator: 0, denominator: 1 }, 'simple_f_zero'),
    ...requireArray('fractions', fractions, 0, MAX_FRACTIONS).map((fraction) => simpleRule(fraction)),
  ];
  return {
    depths: [...new Set(requireArray('depths', depths, 1))]
      .map((depth) => requireInteger('A depth N', depth, MIN_DEPTH, MAX_DEPTH))
      .sort((a, b) => a - b),
    blockSize: requireInteger('blockSize', blockSize, 1, MAX_BLOCK_SIZE),
    rules: rules.filter((rule, index) => index === rules.findIndex(({ label }) => label === rule.label)),
  };
}
